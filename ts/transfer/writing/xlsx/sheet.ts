/** Rows as the XML of one sheet. Text is never written as a formula. */
import { UserError } from '../../../model/errors.js';
import type { FieldKind } from '../../../model/schema.js';
import { DECLARATION, escapeText, NAMESPACES, type Style, styleNumber } from './parts.js';

/** Excel's limits. */
export const MAX_ROWS = 1_048_576;
export const MAX_CELL_CHARACTERS = 32_767;
export const MAX_LINKS = 65_530;
const MAX_COLUMNS = 16_384;
const MAX_DIGITS = 15;

/** Widths come from the first rows, or from fewer if they hold this much text. */
const MEASURED = { rows: 1000, characters: 1_000_000 };
const WIDTHS = { least: 8, most: 60 };

const FROZEN_HEADER =
  '<sheetViews><sheetView workbookViewId="0">' +
  '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>';

/** Plain text takes its column's kind. A `link` is a path from the workbook's folder; a `number` may be rounded. */
export type Cell = string | { readonly text: string; readonly as: 'link' | 'number' };

const textOf = (cell: Cell): string => (typeof cell === 'string' ? cell : cell.text);

function columnLetters(at: number): string {
  return (at >= 26 ? columnLetters(Math.floor(at / 26) - 1) : '') + String.fromCharCode(65 + (at % 26));
}

function daysIn(time: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = time.split(':').map(Number);
  return (hours * 3600 + minutes * 60 + seconds) / 86_400;
}

/** Nothing for a value that a spreadsheet would alter: a wide number, an early date, microseconds, a negative time. */
export function serialOf(text: string, kind: FieldKind): string | number | undefined {
  if (kind === 'number') {
    const digits = text.replace(/e.*|\D/gi, '').replace(/^0+|0+$/g, '').length;
    return digits === 0 || (digits <= MAX_DIGITS && Math.abs(Math.log10(Math.abs(Number(text)))) < 307)
      ? text
      : undefined;
  }
  if (kind === 'text' || kind === 'container' || /\.\d{3}0*[1-9]|^-/.test(text)) return undefined;
  if (kind === 'time') return daysIn(text);
  if (text < '1900-03-01') return undefined;
  return (Date.parse(text.slice(0, 10)) - Date.UTC(1899, 11, 30)) / 86_400_000 + daysIn(text.slice(11));
}

function widthOf(text: string): number {
  const start = text.slice(0, WIDTHS.most);
  // East Asian characters and emoji are about twice as wide.
  return start.length + (start.match(/[\u2e80-\ud7a3\uff00-\uff60]/g)?.length ?? 0) + 2;
}

export class Sheet {
  /** The cells that are links, and the paths that they lead to. Complete once the XML is. */
  readonly links: { readonly reference: string; readonly path: string }[] = [];
  readonly #letters: readonly string[];
  #rowCount = 0;

  constructor(
    private readonly names: readonly string[],
    private readonly kinds: readonly FieldKind[],
    private readonly hasHeader = true,
  ) {
    if (names.length > MAX_COLUMNS) throw new UserError('A sheet holds 16,384 columns. Use CSV or JSON.');
    this.#letters = names.map((_, at) => columnLetters(at));
  }

  *xml(rows: Iterable<readonly Cell[]>): Generator<string> {
    let measured: (readonly Cell[])[] | undefined = [];
    let characters = 0;
    for (const row of rows) {
      if (!measured) {
        yield this.#row(row);
        continue;
      }
      for (const cell of row) characters += textOf(cell).length;
      if (measured.push(row) < MEASURED.rows && characters < MEASURED.characters) continue;
      yield* this.#opening(measured);
      measured = undefined;
    }
    if (measured) yield* this.#opening(measured);
    const links = this.links.map(({ reference }, at) => `<hyperlink ref="${reference}" r:id="rId${at + 1}"/>`);
    yield `</sheetData>${links.length > 0 ? `<hyperlinks>${links.join('')}</hyperlinks>` : ''}</worksheet>`;
  }

  *#opening(measured: readonly (readonly Cell[])[]): Generator<string> {
    const columns = this.names.map((name, at) => {
      const widest = Math.max(WIDTHS.least, widthOf(name), ...measured.map((row) => widthOf(textOf(row[at]!))));
      return `<col min="${at + 1}" max="${at + 1}" width="${Math.min(widest, WIDTHS.most)}" customWidth="1"/>`;
    });
    yield `${DECLARATION}<worksheet ${NAMESPACES}>${this.hasHeader ? FROZEN_HEADER : ''}`;
    yield `<cols>${columns.join('')}</cols><sheetData>`;
    if (this.hasHeader) yield this.#row(this.names, 'heading');
    for (const row of measured) yield this.#row(row);
  }

  #row(cells: readonly Cell[], style?: 'heading'): string {
    const number = ++this.#rowCount;
    if (number > MAX_ROWS) throw new UserError('A sheet holds 1,048,576 rows. Use CSV or JSON, or narrow the query.');
    const xml = cells.map((cell, at) => this.#cell(this.#letters[at]! + number, cell, style ?? this.kinds[at]!));
    return `<row r="${number}">${xml.join('')}</row>`;
  }

  #cell(reference: string, cell: Cell, kind: FieldKind | 'heading'): string {
    if (cell === '') return '';
    if (typeof cell !== 'string') {
      if (cell.as === 'number') return numberCell(reference, cell.text, 'number');
      if (this.links.length === MAX_LINKS) return textCell(reference, cell.text, 'text');
      this.links.push({ reference, path: cell.text });
      return textCell(reference, cell.text, 'link');
    }
    if (kind === 'heading' || kind === 'container')
      return textCell(reference, cell, kind === 'heading' ? kind : 'text');
    const serial = serialOf(cell, kind);
    return serial === undefined ? textCell(reference, cell, 'text') : numberCell(reference, serial, kind);
  }
}

function numberCell(reference: string, serial: string | number, style: Style): string {
  return `<c r="${reference}" s="${styleNumber(style)}"><v>${serial}</v></c>`;
}

function textCell(reference: string, text: string, style: Style): string {
  if (text.length > MAX_CELL_CHARACTERS)
    throw new UserError(`Cell ${reference} would pass Excel's 32,767 characters. Use CSV or JSON, or LEFT().`);
  const content = `<is><t xml:space="preserve">${escapeText(text)}</t></is>`;
  return `<c r="${reference}" s="${styleNumber(style)}" t="inlineStr">${content}</c>`;
}
