/** Reads an export in two passes: one to learn its columns from all of their values, and one to yield its rows. */
import path from 'node:path';
import { advice, type Note, option } from '../advice.js';
import { describeColumn, type ExportColumn, nameColumns } from './columns.js';
import { ExportError } from './export-error.js';
import type { ExportOptions } from './export-options.js';
import { openRawTable } from './formats.js';
import { findLayout, type Layout } from './layout.js';
import { MAX_COLUMNS, type RawRow, type RawTable, type ValueKind, valuesOf } from './raw-table.js';
import { countIrregular, describeIrregularities, type Irregularities, readRecords } from './records.js';
import { isFinalTotal, isSubtotal } from './totals.js';
import { columnReader } from './values/column-reader.js';
import { ColumnSurvey } from './values/column-survey.js';
import { Speller } from './values/speller.js';

export interface ExportRow {
  readonly place: string;
  /** One for each repetition of each column that was asked for: text, or ISO or plain decimal forms. */
  readonly values: (string | null)[];
  readonly recordId?: number;
  readonly modId?: number;
}

export interface Export {
  readonly columns: readonly ExportColumn[];
  /** Whether the names come from the file or the user, and are not just f1, f2 and so on. */
  readonly named: boolean;
  /** Every row has a record id, and no two have the same. */
  readonly hasRecordIds: boolean;
  /** What was assumed or left out, for the user to see. `read` adds to them. */
  readonly notes: readonly Note[];
  /** Reads the given columns as the given kinds. It throws at once where that would take a guess. */
  read(wanted: readonly { column: number; kind: ValueKind }[]): AsyncIterable<readonly ExportRow[]>;
}

export interface ExportFile {
  /** The table's name if the file has one, or else the file's. */
  readonly name: string;
  /** `knownNames` are the fields of the table that will take the rows: a row of those names is a header. */
  survey(knownNames?: readonly string[]): Promise<Export>;
}

/** A sorted export has its ids in any order, and one that was pieced together may repeat them. */
class RecordIds {
  #ids: number[] | undefined = [];

  add({ recordId }: RawRow): void {
    if (recordId) this.#ids?.push(recordId);
    else this.#ids = undefined;
  }

  get distinct(): boolean {
    return (
      this.#ids !== undefined &&
      Float64Array.from(this.#ids)
        .sort()
        .every((id, at, ids) => id !== ids[at - 1])
    );
  }
}

interface Findings {
  readonly surveys: readonly ColumnSurvey[];
  readonly rowCount: number;
  readonly hasRecordIds: boolean;
  readonly notes: readonly Note[];
}

async function surveyValues(
  table: RawTable,
  layout: Layout,
  options: ExportOptions,
  speller: Speller,
): Promise<Findings> {
  const stated = { number: options.decimal, date: options.dateOrder ?? table.dateOrder };
  const surveys: ColumnSurvey[] = [];
  const widenTo = (width: number): void => {
    if (width > MAX_COLUMNS)
      throw new ExportError(advice`The file has more than ${MAX_COLUMNS} columns. See ${option('delimiter')}.`);
    while (surveys.length < width) surveys.push(new ColumnSurvey(speller, stated));
  };
  widenTo(layout.width);
  const irregularities: Irregularities = {};
  const ids = new RecordIds();
  let rowCount = 0;
  let last: RawRow | undefined;
  const onProgress = (done: number, total: number): void => options.onProgress?.('survey', done, total);
  for await (const rows of readRecords(table, layout, onProgress, irregularities)) {
    for (const row of rows) {
      if (table.grid) widenTo(row.cells.length);
      surveys.forEach((survey, at) => survey.add(row.cells[at] ?? '', row.place));
      ids.add(row);
      if (!table.columns && isSubtotal(row)) countIrregular(irregularities, 'total', row);
      last = row;
    }
    rowCount += rows.length;
  }
  if (!table.columns && last && !isSubtotal(last) && isFinalTotal(last, surveys, rowCount))
    countIrregular(irregularities, 'total', last);
  return { surveys, rowCount, hasRecordIds: ids.distinct, notes: describeIrregularities(irregularities) };
}

async function survey(table: RawTable, options: ExportOptions, knownNames: readonly string[]): Promise<Export> {
  const speller = new Speller(options);
  const layout: Layout = table.columns
    ? { leadingRows: 0, header: table.columns.map(({ name }) => name), width: table.columns.length, notes: [] }
    : await findLayout(table, options, speller, knownNames);
  const { surveys, rowCount, hasRecordIds, ...found } = await surveyValues(table, layout, options, speller);
  const notes = [...table.notes, ...layout.notes, ...found.notes];

  // A margin, or a delimiter at the end of each line, makes a column with neither a name nor a value.
  const isColumn = (at: number): boolean =>
    (layout.header ? !!layout.header[at] : at < layout.width) || surveys[at]!.filled > 0;
  const positions = [...surveys.keys()].filter(isColumn);
  if (options.columns && options.columns.length !== positions.length) {
    throw new ExportError(
      advice`${option('columns')} gives ${options.columns.length} names, but the file has ${positions.length} columns.`,
    );
  }
  const labels = positions.map((at, nth) => ({
    label: options.columns?.[nth] ?? layout.header?.[at] ?? '',
    position: nth + 1,
  }));
  const names = nameColumns(labels, notes);
  const columns = positions.map((at, nth) => describeColumn(names[nth]!, surveys[at]!, table.columns?.[at]));
  const typedColumns = positions.filter((_, nth) => columns[nth]!.kind !== 'text').map((at) => surveys[at]!);
  const context = {
    typedColumns,
    // Where dates have dots, 1.234 is often a thousand and more.
    likelyDecimal: surveys.some(({ hasDottedDates }) => hasDottedDates) ? undefined : table.likelyDecimal,
    firstYearGiven: options.firstYear !== undefined,
    notes,
  };

  async function* convert(valuesIn: (row: RawRow) => ExportRow['values']): AsyncGenerator<ExportRow[]> {
    let count = 0;
    for await (const rows of readRecords(table, layout, (done, total) => options.onProgress?.('rows', done, total))) {
      count += rows.length;
      yield rows.map((row) => ({ place: row.place, values: valuesIn(row), recordId: row.recordId, modId: row.modId }));
    }
    if (count !== rowCount) throw new ExportError('The file changed while it was read. Try again once it is complete.');
  }

  const read: Export['read'] = (wanted) => {
    const readers = wanted.map(({ column, kind }) => {
      const { name, repetitions } = columns[column]!;
      const at = positions[column]!;
      return { at, repetitions, readValue: columnReader(name, kind, surveys[at]!, context) };
    });
    return convert(({ cells, place }) => {
      const values: ExportRow['values'] = [];
      for (const { at, repetitions, readValue } of readers) {
        const given = valuesOf(cells[at]);
        for (let nth = 0; nth < repetitions; nth++) values.push(readValue(given[nth] ?? '', place));
      }
      return values;
    });
  };
  return { columns, named: (options.columns ?? layout.header) !== undefined, hasRecordIds, notes, read };
}

export async function openExport(file: string, options: ExportOptions = {}): Promise<ExportFile> {
  const table = await openRawTable(file, options);
  return {
    name: table.name ?? path.parse(file).name.replace(/\.(fmpxmlresult|fmresultset)$/i, ''),
    survey: (knownNames = []) => survey(table, options, knownNames),
  };
}
