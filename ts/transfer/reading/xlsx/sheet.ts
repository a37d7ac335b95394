/** Reads one sheet of an .xlsx workbook. */
import { advice, option } from '../../advice.js';
import { ExportError, shown } from '../export-error.js';
import type { ExportOptions } from '../export-options.js';
import { isBlank, type Progress, type RawRow, type RawTable, type RawValue } from '../raw-table.js';
import { type Attributes, parseXml, type XmlListener } from '../xml/xml-events.js';
import { Archive } from './archive.js';
import { formattedValue } from './number-formats.js';
import { columnNumber, readTotalsRows, type TotalsRow } from './tables.js';
import { readWorkbook, RichText, type Sheet, unescapeText, type Workbook } from './workbook.js';

class SheetListener implements XmlListener {
  readonly rows: RawRow[] = [];
  readonly #inline = new RichText();
  #row = 0;
  #column = 0;
  #cells: RawValue[] = [];
  #cell: Attributes = {};
  #stored = '';
  #formula = false;

  constructor(
    readonly workbook: Workbook,
    readonly skip: number,
    readonly totals: readonly TotalsRow[] = [],
  ) {}

  open(name: string, attributes: Attributes): void {
    if (name === 'c') [this.#cell, this.#stored, this.#formula] = [attributes, '', false];
    else if (name === 'f') this.#formula = true;
    else if (name === 'row') [this.#row, this.#column, this.#cells] = [Number(attributes.r) || this.#row + 1, 0, []];
    else this.#inline.open(name);
  }

  close(name: string, text: string): void {
    if (name === 'v') this.#stored = text;
    else if (name === 'c' && this.#row > this.skip) {
      this.#addCell();
    } else if (name === 'c') this.#inline.take();
    else if (name === 'row') this.rows.push({ place: `Row ${this.#row}`, line: this.#row, cells: this.#cells });
    else this.#inline.close(name, text);
  }

  /** Empty cells that only have a style may reach the sheet's last column, and must not widen the row. */
  #addCell(): void {
    this.#column = columnNumber(this.#cell.r ?? '') ?? this.#column + 1;
    const value = this.#value();
    if (value === '' || this.#isTotal()) return;
    while (this.#cells.length < this.#column) this.#cells.push('');
    this.#cells[this.#column - 1] = value;
  }

  #isTotal(): boolean {
    return this.totals.some(
      ({ row, firstColumn, lastColumn }) =>
        row === this.#row && this.#column >= firstColumn && this.#column <= lastColumn,
    );
  }

  #value(): RawValue {
    const { t: type = 'n', s: style = '0', r: reference = `in row ${this.#row}` } = this.#cell;
    const stored = this.#stored;
    const format = this.workbook.formats[Number(style)] ?? { kind: 'number' };
    const textValue = (text: string): RawValue =>
      format.kind === 'text' && text !== '' ? { kind: 'text', text } : text;
    if (type === 'inlineStr') return textValue(this.#inline.take());
    if (type === 'str') return textValue(unescapeText(stored));
    if (stored === '' && this.#formula && !this.#isTotal()) {
      throw new ExportError(`Cell ${reference} has a formula but no result. Open the workbook and save it again.`);
    }
    if (stored === '' || type === 'e') return stored;
    if (type === 'b') return { kind: 'number', text: stored === '0' || stored === 'false' ? '0' : '1' };
    if (type === 'd') return format.kind === 'date' ? stored.replace(/T00:00:00(\.0+)?Z?$/, '') : stored;
    if (type !== 's') return formattedValue(stored.trim(), format, this.workbook.from1904);
    const shared = this.workbook.strings[Number(stored)];
    if (shared === undefined)
      throw new ExportError(`The workbook is damaged: the text of cell ${reference} is missing.`);
    return textValue(shared);
  }
}

async function* readRows(
  path: string,
  sheet: Sheet,
  listener: SheetListener,
  onProgress?: Progress,
): AsyncGenerator<RawRow[]> {
  const archive = await Archive.open(path);
  try {
    yield* parseXml(archive.read(sheet.part, onProgress), listener, () => listener.rows.splice(0));
  } finally {
    archive.close();
  }
}

async function hasValues(rows: AsyncIterable<RawRow[]>): Promise<boolean> {
  try {
    for await (const batch of rows) if (batch.some(({ cells }) => !cells.every(isBlank))) return true;
    return false;
  } catch (error) {
    // A fault in a sheet matters only if that sheet is chosen.
    if (error instanceof ExportError) return true;
    throw error;
  }
}

async function chooseSheet(path: string, workbook: Workbook, wanted?: string): Promise<Sheet> {
  const { sheets } = workbook;
  const names = (listed: readonly Sheet[]): string => listed.map(({ name }) => shown(name)).join(', ');
  if (wanted !== undefined) {
    const sheet = sheets.find(({ name }) => name.toLowerCase() === wanted.toLowerCase()) ?? sheets[Number(wanted) - 1];
    if (!sheet) throw new ExportError(`There is no sheet ${shown(wanted)}. The workbook has ${names(sheets)}.`);
    return sheet;
  }
  const filled: Sheet[] = [];
  for (const sheet of sheets) {
    if (!sheet.hidden && (await hasValues(readRows(path, sheet, new SheetListener(workbook, 0))))) filled.push(sheet);
  }
  if (filled.length > 1) {
    const problem = `The workbook has data in ${names(filled)}.`;
    const choices = filled.map(({ name }) => ({ value: name, outcome: name }));
    throw new ExportError(advice`${problem} Choose one with ${option('sheet')}.`, {
      problem,
      option: 'sheet',
      choices,
    });
  }
  if (!filled[0]) throw new ExportError('No visible sheet of the workbook has any data.');
  return filled[0];
}

export async function openSheet(path: string, options: ExportOptions): Promise<RawTable> {
  const archive = await Archive.open(path);
  try {
    const workbook = await readWorkbook(archive);
    const sheet = await chooseSheet(path, workbook, options.sheet);
    const totals = await readTotalsRows(archive, sheet);
    return {
      name: options.sheet === undefined ? undefined : sheet.name,
      grid: true,
      notes: totals.map(({ row }) => `Row ${row} is the totals row of a table, and was left out.`),
      read: (onProgress) => readRows(path, sheet, new SheetListener(workbook, options.skip ?? 0, totals), onProgress),
    };
  } finally {
    archive.close();
  }
}
