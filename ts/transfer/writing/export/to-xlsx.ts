/** An export as one workbook, with a sheet for each table, and links to the containers in a folder beside it. */
import fs from 'node:fs';
import path from 'node:path';
import { countOf } from '../../../model/counts.js';
import { quoteName } from '../../../model/schema.js';
import type { Value } from '../../../protocol/values.js';
import { mapRows, shownText } from '../result.js';
import { type Cell, MAX_CELL_CHARACTERS, MAX_LINKS, MAX_ROWS, serialOf, Sheet } from '../xlsx/sheet.js';
import { Workbook } from '../xlsx/workbook.js';
import { type ExportJob, fileStems, type FormatWriter, type SaveFile } from './job.js';
import { mayBeRounded } from './survey.js';
import type { ExportTable } from './tables.js';

const CHANGES = {
  saved: "saved as files, being longer than a cell's 32,767 characters",
  rounded: 'with more than the 15 digits that a spreadsheet keeps',
  text: 'written as text, which a spreadsheet would otherwise alter',
};

/** Makes cells of a table's rows, and counts those that a sheet cannot hold as they are. */
class Cells {
  readonly #changes: Map<keyof typeof CHANGES, number>[];
  #rowCount = 0;

  constructor(
    private readonly table: ExportTable,
    private readonly save: SaveFile,
  ) {
    this.#changes = table.columns.map(() => new Map<keyof typeof CHANGES, number>());
  }

  get notes(): string[] {
    const { name, columns } = this.table;
    return this.#changes.flatMap((changes, at) =>
      Array.from(changes, ([change, count]) => {
        return `${quoteName(name)}.${quoteName(columns[at]!.name)} has ${countOf(count, 'value')} ${CHANGES[change]}.`;
      }),
    );
  }

  of(row: readonly Value[]): Cell[] {
    this.#rowCount++;
    return row.map((value, at) => (value === null ? '' : this.#cell(shownText(value), at)));
  }

  #cell(text: string, at: number): Cell {
    const { name, kind } = this.table.columns[at]!;
    if (kind === 'container') return { text, as: 'link' };
    if (kind === 'text' ? text.length <= MAX_CELL_CHARACTERS : serialOf(text, kind) !== undefined) return text;
    const change = kind === 'text' ? 'saved' : kind === 'number' && mayBeRounded(text) ? 'rounded' : 'text';
    this.#changes[at]!.set(change, (this.#changes[at]!.get(change) ?? 0) + 1);
    if (change === 'saved') return { text: this.save(`${name}-${this.#rowCount}.txt`, Buffer.from(text)), as: 'link' };
    return change === 'rounded' ? { text, as: 'number' } : text;
  }
}

async function addTable(job: ExportJob, workbook: Workbook, table: ExportTable, save: SaveFile): Promise<void> {
  const cells = new Cells(table, save);
  const rows = mapRows(job.rowsWithPaths(table, save), (row) => cells.of(row));
  let next = rows.next();
  function* sheetRows(): Generator<Cell[]> {
    for (let count = 1; count < MAX_ROWS && !next.done; count++, next = rows.next()) yield next.value;
  }
  const names = table.columns.map(({ name }) => name);
  const kinds = table.columns.map(({ kind }) => kind);
  const sheets: string[] = [];
  do {
    const sheet = new Sheet(names, kinds);
    sheets.push(quoteName(await workbook.add(table.name, sheet, sheetRows())));
    if (sheet.links.length === MAX_LINKS)
      job.notes.push(`A sheet holds 65,530 links, so any later paths in ${sheets.at(-1)} are plain text.`);
  } while (!next.done);
  if (sheets.join() !== quoteName(table.name))
    job.notes.push(
      `The table ${quoteName(table.name)} is in the sheet${sheets.length > 1 ? 's' : ''} ${sheets.join(', ')}.`,
    );
  job.notes.push(...cells.notes);
}

export const toXlsx: FormatWriter = async (job, name) => {
  const workbook = new Workbook(fs.createWriteStream(job.draft.claimFile(name)));
  const folder = `${path.parse(name).name}_files`;
  try {
    for (const [at, stem] of fileStems(job.tables).entries())
      await addTable(job, workbook, job.tables[at]!, job.fileSaver(folder, stem));
    // A workbook must have a sheet.
    if (job.tables.length === 0) await workbook.add('Sheet1', new Sheet([''], ['text'], false), []);
    await workbook.finish();
  } catch (error) {
    await workbook.abandon();
    throw error;
  }
};
