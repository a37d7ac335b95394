/** The parts of a workbook that its sheets depend on. */
import path from 'node:path';
import { ExportError } from '../export-error.js';
import { parseWholeXml, type XmlListener } from '../xml/xml-events.js';
import type { Archive } from './archive.js';
import { builtInFormat, customFormat, type NumberFormat } from './number-formats.js';

/** Cells refer to shared text by number, so all of it is held in memory. */
const MAX_SHARED_TEXT_BYTES = 1024 ** 3;

export interface Sheet {
  readonly name: string;
  readonly part: string;
  readonly hidden: boolean;
}

export interface Workbook {
  readonly sheets: readonly Sheet[];
  readonly strings: readonly string[];
  /** By a cell's style number. */
  readonly formats: readonly NumberFormat[];
  readonly from1904: boolean;
}

interface Relationship {
  readonly id: string;
  readonly type: string;
  readonly part: string;
}

export function unescapeText(text: string): string {
  return text.replace(/_x([\da-f]{4})_/gi, (_, hex: string) => String.fromCharCode(parseInt(hex, 16)));
}

/** Joins the runs of a string, without the phonetic guides that Japanese Excel adds. */
export class RichText implements XmlListener {
  #text = '';
  #phonetic = false;

  open(name: string): void {
    if (name === 'rPh') this.#phonetic = true;
  }

  close(name: string, text: string): void {
    if (name === 'rPh') this.#phonetic = false;
    else if (name === 't' && !this.#phonetic) this.#text += unescapeText(text);
  }

  take(): string {
    const text = this.#text;
    this.#text = '';
    return text;
  }
}

export async function readRelationships(archive: Archive, owner: string): Promise<Relationship[]> {
  const { dir, base } = path.posix.parse(owner);
  const listing = path.posix.join(dir, '_rels', `${base}.rels`);
  const found: Relationship[] = [];
  if (archive.sizeOf(listing) === undefined) return found;
  await parseWholeXml(archive.read(listing), {
    open(name, { Id: id = '', Type: type = '', Target: target = '' }) {
      const part = path.posix.resolve('/', dir, target).slice(1);
      if (name === 'Relationship') found.push({ id, type: path.posix.basename(type), part });
    },
  });
  return found;
}

async function readStrings(archive: Archive, part?: string): Promise<string[]> {
  const strings: string[] = [];
  const size = part === undefined ? undefined : archive.sizeOf(part);
  if (part === undefined || size === undefined) return strings;
  if (size > MAX_SHARED_TEXT_BYTES) throw new ExportError('The workbook has over 1 GiB of text. Save it as CSV.');
  const rich = new RichText();
  await parseWholeXml(archive.read(part), {
    open: (name) => rich.open(name),
    close: (name, text) => (name === 'si' ? strings.push(rich.take()) : rich.close(name, text)),
  });
  return strings;
}

async function readFormats(archive: Archive, part?: string): Promise<NumberFormat[]> {
  const formats: NumberFormat[] = [];
  if (part === undefined) return formats;
  const custom = new Map<string, NumberFormat>();
  let inCellStyles = false;
  await parseWholeXml(archive.read(part), {
    open(name, { numFmtId: id = '0', formatCode = '', quotePrefix = '0' }) {
      if (name === 'numFmt') custom.set(id, customFormat(formatCode));
      else if (name === 'cellXfs') inCellStyles = true;
      else if (name === 'xf' && inCellStyles) {
        // An apostrophe typed before a value makes it text, whatever the format.
        const isQuoted = quotePrefix === '1' || quotePrefix === 'true';
        const format = custom.get(id) ?? builtInFormat(Number(id));
        formats.push(isQuoted && format.kind === 'number' ? { kind: 'text' } : format);
      }
    },
    close: (name) => (inCellStyles &&= name !== 'cellXfs'),
  });
  return formats;
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main = (await readRelationships(archive, '')).find(({ type }) => type === 'officeDocument')?.part;
  const related = main?.endsWith('.xml') ? await readRelationships(archive, main) : [];
  if (main === undefined || !related.some(({ type }) => type === 'worksheet')) {
    throw new ExportError('This zip archive is no .xlsx workbook. Unpack it, or save the sheet as .xlsx or CSV.');
  }
  const sheets: Sheet[] = [];
  let from1904 = false;
  await parseWholeXml(archive.read(main), {
    open(element, attributes) {
      if (element === 'workbookPr') from1904 ||= attributes.date1904 === '1' || attributes.date1904 === 'true';
      if (element !== 'sheet') return;
      const { name = '', state = 'visible' } = attributes;
      const reference = Object.entries(attributes).find(([key]) => key.endsWith(':id'))?.[1];
      const part = related.find(({ id, type }) => id === reference && type === 'worksheet')?.part;
      if (part !== undefined) sheets.push({ name, part, hidden: state !== 'visible' });
    },
  });
  const partOf = (wanted: string): string | undefined => related.find(({ type }) => type === wanted)?.part;
  const strings = await readStrings(archive, partOf('sharedStrings'));
  return { sheets, strings, formats: await readFormats(archive, partOf('styles')), from1904 };
}
