/** Reads .csv, .tab and .mer files, and whatever else has one record to a line. */
import { CsvError, parse } from 'csv-parse';
import { advice, option } from '../../advice.js';
import { ExportError } from '../export-error.js';
import type { ExportOptions } from '../export-options.js';
import { MAX_ROW_CHARACTERS, type Progress, type RawCell, type RawRow, type RawTable } from '../raw-table.js';
import { type Dialect, findDialect, parserOptions } from './dialect.js';
import { countLineEnds, openTextFile, readText, type TextFile } from './text-file.js';

const SAMPLE_CHARACTERS = 64 * 1024;
const REPETITION_SEPARATOR = '\x1d';
/** What FileMaker writes for a line break within a value. */
const LINE_BREAK = '\v';
/** The end-of-file mark of DOS. */
const END_MARK = '\x1a';
/** Control characters that text does not have, three or more of them. */
const BINARY = /(?:[\x01-\x08\x0e-\x19][^\x01-\x08\x0e-\x19]*){3}/;
/** FileMaker's record with no values, unlike a blank line or a spreadsheet's row of commas. */
const EMPTY_RECORD = /^(""([,;]"")*|\t+)[\r\n]*$/;

interface Parsed {
  readonly record: readonly string[];
  readonly raw: string;
}

async function* afterLines(chunks: AsyncIterable<string>, lines: number): AsyncGenerator<string> {
  let afterReturn = false;
  for await (let text of chunks) {
    if (afterReturn && text.startsWith('\n')) text = text.slice(1);
    afterReturn = false;
    for (let end; lines > 0 && (end = /\r\n?|\n/.exec(text)); lines--) {
      text = text.slice(end.index + end[0].length);
      afterReturn = text === '' && end[0] === '\r';
    }
    if (lines === 0) yield text;
  }
}

async function readSample(file: TextFile, skip: number): Promise<string> {
  let sample = '';
  for await (const text of afterLines(readText(file), skip)) {
    sample += text;
    const end = Math.max(sample.lastIndexOf('\n'), sample.lastIndexOf('\r'));
    if (sample.length >= SAMPLE_CHARACTERS) return end > 0 ? sample.slice(0, end + 1) : sample;
  }
  return sample;
}

function cellOf(text: string): RawCell {
  // Programs write ="01067" to keep a spreadsheet from making a number of it.
  if (text.startsWith('="') && /^="[^"]*"$/.test(text)) return text.slice(2, -1);
  if (!/[\v\r\x1d]/.test(text)) return text;
  const value = text.replaceAll('\r\n', '\n').replaceAll(LINE_BREAK, '\r');
  return value.includes(REPETITION_SEPARATOR) ? value.split(REPETITION_SEPARATOR) : value;
}

function unclosedQuote(line: number): ExportError {
  return new ExportError(
    advice`Line ${line} opens a quote and does not close it. If quotes are data, use ${option('quotes', false)}.`,
  );
}

/** The parser takes the quotes of `"1" ` and ` "1"` for data. `raw` shows whether they were written as such. */
function withoutPadding(text: string, raw: string): string {
  const [, before, inner] = /^( *)"(.*)"[ \t]*$/s.exec(text) ?? [];
  if (inner === undefined || raw.includes(`"${text.replaceAll('"', '""')}"`)) return text;
  if (!before) return raw.includes(`"${inner.replaceAll('"', '""')}"`) ? inner : text;
  return /^([^"]|"")*$/.test(inner) ? inner.replaceAll('""', '"') : text;
}

interface Reading {
  readonly file: TextFile;
  readonly dialect: Dialect;
  readonly skip: number;
  readonly fromFileMaker: boolean;
  readonly onZeroByte: (line: number) => void;
}

async function* readRows(
  { file, dialect, skip, fromFileMaker, onZeroByte }: Reading,
  onProgress?: Progress,
): AsyncGenerator<RawRow[]> {
  let line = skip + 1;
  const rowOf = ({ record: fields, raw }: Parsed): RawRow => {
    const isPadded = dialect.quotes && /"[ \t]| "/.test(raw);
    let record = isPadded ? fields.map((text) => withoutPadding(text, raw)) : fields;
    let lineEnds = 1;
    for (const text of record) {
      if (!/[\r\n]/.test(text)) continue;
      // A stray quote is forgiven within a line. Across lines it would swallow records.
      if (!raw.includes(`"${text.replaceAll('"', '""')}"`)) throw unclosedQuote(line);
      lineEnds += countLineEnds(text);
    }
    if (raw.includes('\0')) {
      if (BINARY.test(raw)) throw new ExportError(`Line ${line} has binary data, so this is not a text export.`);
      onZeroByte(line);
      record = record.map((text) => text.replaceAll('\0', ''));
    }
    const cells = raw === END_MARK ? [] : record.map(cellOf);
    const row = { place: `Line ${line}`, line, cells, isRecord: fromFileMaker && EMPTY_RECORD.test(raw) };
    line += lineEnds;
    return row;
  };
  const parser = parse({ ...parserOptions(dialect), raw: true, max_record_size: MAX_ROW_CHARACTERS });
  // Records are taken as they are parsed: a stream drops those that it holds when a later one fails.
  const parsed: Parsed[] = [];
  parser.push = (record: Parsed | null) => record === null || parsed.push(record) > 0;
  parser.on('error', () => {});
  const feed = async (text?: string): Promise<RawRow[]> => {
    const error = await new Promise((done) => (text === undefined ? parser.end(done) : parser.write(text, done)));
    const rows = parsed.splice(0).map(rowOf);
    if (error instanceof CsvError && error.code === 'CSV_QUOTE_NOT_CLOSED') throw unclosedQuote(line);
    if (error instanceof CsvError && error.code === 'CSV_MAX_RECORD_SIZE') {
      throw new ExportError(`The record on line ${line} is longer than 64 MiB. Does it leave a quote open?`);
    }
    if (error instanceof Error) throw error;
    return rows;
  };
  for await (const text of afterLines(readText(file, onProgress), skip)) yield await feed(text);
  yield await feed();
}

/** FileMaker ends records with a lone CR, has marks of its own within values, and quotes all text unless in a .tab. */
function isFileMakers(sample: string, { delimiter }: Dialect, format: ExportOptions['format']): boolean {
  const hasMarks = /[\v\x1d]/.test(sample);
  if (!hasMarks && (!sample.includes('\r') || sample.includes('\n'))) return false;
  if (format === 'tab' || format === 'mer' || (delimiter === '\t' && hasMarks)) return true;
  const firstLine = /^.*/.exec(sample)![0];
  return firstLine.includes('"') && /^[-\d.,;]*$/.test(firstLine.replace(/"[^"]*"/g, ''));
}

export async function openDelimited(path: string, options: ExportOptions): Promise<RawTable> {
  const file = await openTextFile(path, options.encoding);
  let skip = options.skip ?? 0;
  let sample = await readSample(file, skip);
  const excelHint = /^"?sep=(.)"?[\r\n]/i.exec(sample)?.[1];
  if (excelHint) sample = await readSample(file, ++skip);
  const notes = [...file.notes];
  const dialect = findDialect(sample, { ...options, delimiter: options.delimiter ?? excelHint }, notes);
  const fromFileMaker = isFileMakers(sample, dialect, options.format);
  const seemsHeaderless = options.format === 'tab' || /[\v\x1d]/.test(sample);
  let hasZeroBytes = false;
  const onZeroByte = (line: number): void => {
    if (!hasZeroBytes) notes.push(`Left out the zero bytes (NUL) in the values. The first is on line ${line}.`);
    hasZeroBytes = true;
  };
  return {
    header: options.format === 'mer' ? 'always' : fromFileMaker ? 'none' : seemsHeaderless ? 'unlikely' : undefined,
    likelyDecimal: dialect.delimiter === ',' ? 'point' : undefined,
    notes,
    read: (onProgress) => readRows({ file, dialect, skip, fromFileMaker, onZeroByte }, onProgress),
  };
}
