/** A result as an .xlsx workbook of one sheet. Text is never written as a formula. */
import { Readable, type Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import yazl from 'yazl';
import { UserError } from '../../model/errors.js';
import type { FieldKind } from '../../model/schema.js';
import { inChunks, type Result, shownText } from './result.js';

/** Excel's limits. */
const MAX_ROWS = 1_048_576;
const MAX_COLUMNS = 16_384;
const MAX_CELL_CHARACTERS = 32_767;
const MAX_DIGITS = 15;

const DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n';
const SCHEMAS = 'http://schemas.openxmlformats.org';
const MAIN = `${SCHEMAS}/spreadsheetml/2006/main`;
const RELATIONS = `${SCHEMAS}/officeDocument/2006/relationships`;
const MEDIA_TYPE = 'application/vnd.openxmlformats';

/** A style's place in this list is its number. Format 49 is Text, which keeps an edited cell from being run. */
const STYLES = { number: 0, text: 49, heading: 49, date: 164, time: 165, timestamp: 166 };
const styleNumber = (style: keyof typeof STYLES): number => Object.keys(STYLES).indexOf(style);

function relationships(...targets: (readonly [type: string, target: string])[]): string {
  const each = targets.map(
    ([type, to], at) => `<Relationship Id="rId${at + 1}" Type="${RELATIONS}/${type}" Target="${to}"/>`,
  );
  return `<Relationships xmlns="${SCHEMAS}/package/2006/relationships">${each.join('')}</Relationships>`;
}

const FIXED_PARTS = {
  '[Content_Types].xml': `<Types xmlns="${SCHEMAS}/package/2006/content-types">
    <Default Extension="rels" ContentType="${MEDIA_TYPE}-package.relationships+xml"/>
    <Override PartName="/xl/workbook.xml" ContentType="${MEDIA_TYPE}-officedocument.spreadsheetml.sheet.main+xml"/>
    <Override PartName="/xl/sheet1.xml" ContentType="${MEDIA_TYPE}-officedocument.spreadsheetml.worksheet+xml"/>
    <Override PartName="/xl/styles.xml" ContentType="${MEDIA_TYPE}-officedocument.spreadsheetml.styles+xml"/></Types>`,
  '_rels/.rels': relationships(['officeDocument', 'xl/workbook.xml']),
  'xl/_rels/workbook.xml.rels': relationships(['worksheet', 'sheet1.xml'], ['styles', 'styles.xml']),
  'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${RELATIONS}">
    <sheets><sheet name="Result" sheetId="1" r:id="rId1"/></sheets></workbook>`,
  'xl/styles.xml': `<styleSheet xmlns="${MAIN}">
    <numFmts count="3"><numFmt numFmtId="164" formatCode="yyyy-mm-dd"/><numFmt numFmtId="165" formatCode="[h]:mm:ss"/>
      <numFmt numFmtId="166" formatCode="yyyy-mm-dd hh:mm:ss"/></numFmts>
    <fonts count="2"><font><sz val="11"/><name val="Calibri"/></font>
      <font><b/><sz val="11"/><name val="Calibri"/></font></fonts>
    <fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>
    </fills>
    <borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>
    <cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>
    <cellXfs count="${Object.keys(STYLES).length}">${Object.entries(STYLES).map(cellStyle).join('')}</cellXfs>
    <cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`,
};

function cellStyle([style, format]: [string, number]): string {
  const font = style === 'heading' ? 1 : 0;
  const rest = 'fillId="0" borderId="0" xfId="0" applyNumberFormat="1" applyFont="1"';
  return `<xf numFmtId="${format}" fontId="${font}" ${rest}/>`;
}

function columnLetters(at: number): string {
  return (at >= 26 ? columnLetters(Math.floor(at / 26) - 1) : '') + String.fromCharCode(65 + (at % 26));
}

/** XML cannot hold most control characters, so workbooks have an escape of their own. */
function escapeText(text: string): string {
  const escape = (character: string): string =>
    `_x${character.charCodeAt(0).toString(16).toUpperCase().padStart(4, '0')}_`;
  return text
    .replace(/_(?=x[\da-f]{4}_)|[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/gi, escape)
    .replace(/[&<>\r]/g, (character) => `&#${character.charCodeAt(0)};`);
}

function daysIn(time: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = time.split(':').map(Number);
  return (hours * 3600 + minutes * 60 + seconds) / 86_400;
}

/** Nothing for a value that a spreadsheet would alter: a wide number, an early date, microseconds, a negative time. */
function serialOf(text: string, kind: FieldKind): string | number | undefined {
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

function cell(reference: string, text: string, kind: FieldKind | 'heading'): string {
  if (text === '') return '';
  const serial = kind === 'heading' ? undefined : serialOf(text, kind);
  if (serial !== undefined && kind !== 'container')
    return `<c r="${reference}" s="${styleNumber(kind)}"><v>${serial}</v></c>`;
  if (text.length > MAX_CELL_CHARACTERS) {
    throw new UserError(`Cell ${reference} would pass Excel's 32,767 characters. Use CSV or JSON, or LEFT().`);
  }
  const style = styleNumber(kind === 'heading' ? kind : 'text');
  return `<c r="${reference}" s="${style}" t="inlineStr"><is><t xml:space="preserve">${escapeText(text)}</t></is></c>`;
}

function* sheet({ names, kinds, rows }: Result, header: boolean): Generator<string> {
  if (names.length > MAX_COLUMNS) throw new UserError('A sheet holds 16,384 columns. Use CSV or JSON.');
  const letters = names.map((_, at) => columnLetters(at));
  const widths = names.map((name, at) => {
    const width = Math.max(name.length + 2, kinds[at] === 'timestamp' || kinds[at] === 'text' ? 20 : 12);
    return `<col min="${at + 1}" max="${at + 1}" width="${width}" customWidth="1"/>`;
  });
  yield `${DECLARATION}<worksheet xmlns="${MAIN}"><cols>${widths.join('')}</cols><sheetData>`;
  let number = 0;
  const row = (texts: readonly string[], style?: 'heading'): string => {
    if (++number > MAX_ROWS) throw new UserError('A sheet holds 1,048,576 rows. Use CSV or JSON, or narrow the query.');
    const cells = texts.map((text, at) => cell(letters[at]! + number, text, style ?? kinds[at]!));
    return `<row r="${number}">${cells.join('')}</row>`;
  };
  if (header) yield row(names, 'heading');
  for (const values of rows) yield row(values.map(shownText));
  yield '</sheetData></worksheet>';
}

export async function writeXlsx(result: Result, output: Writable, header = true): Promise<void> {
  const zip = new yazl.ZipFile();
  const archive = zip.outputStream as Readable;
  for (const [name, xml] of Object.entries(FIXED_PARTS)) zip.addBuffer(Buffer.from(DECLARATION + xml), name);
  const rows = Readable.from(inChunks(sheet(result, header)), { objectMode: false });
  rows.on('error', (error) => archive.destroy(error));
  zip.addReadStream(rows, 'xl/sheet1.xml');
  zip.end();
  await pipeline(archive, output);
}
