/** Works out how a text export separates and quotes its fields. */
import { CsvError, type Options, parse } from 'csv-parse/sync';
import { advice, type Note, option } from '../../advice.js';
import type { ExportOptions } from '../export-options.js';
import { spellNumber } from '../values/numbers.js';

export interface Dialect {
  readonly delimiter: string;
  readonly quotes: boolean;
  /** A space follows each delimiter, as when people type a list. */
  readonly spaced: boolean;
}

/** Where two split a file equally well, the earlier is the rarer in data, and so the delimiter. */
const DELIMITERS = ['\t', ';', '|', ','];
const SAMPLE_ROWS = 200;

export function parserOptions({ delimiter, quotes, spaced }: Dialect): Options {
  return {
    delimiter: spaced ? [`${delimiter} `, delimiter] : delimiter,
    quote: quotes ? '"' : null,
    record_delimiter: ['\r\n', '\n', '\r'],
    relax_column_count: true,
    relax_quotes: true,
  };
}

/** The rows up to the first fault, which may be no more than the end of the sample. */
function sampleRows(sample: string, dialect: Dialect, strict = false): { rows: string[][]; wellQuoted: boolean } {
  const rows: string[][] = [];
  const on_record = (row: string[]): string[] => (rows.push(row), row);
  try {
    parse(sample, {
      ...parserOptions(dialect),
      relax_quotes: !strict,
      skip_empty_lines: true,
      to: SAMPLE_ROWS,
      on_record,
    });
    return { rows, wellQuoted: true };
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    return { rows, wellQuoted: error.code === 'CSV_QUOTE_NOT_CLOSED' && rows.length > 10 };
  }
}

export function mostCommon(numbers: readonly number[]): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const number of numbers) counts.set(number, (counts.get(number) ?? 0) + 1);
  const [value = 0, count = 0] = [...counts].sort((a, b) => b[1] - a[1] || b[0] - a[0])[0] ?? [];
  return { value, count };
}

/** The share of rows that the delimiter splits into the same number of fields. */
function evenness(sample: string, delimiter: string): number {
  const dialect = { delimiter, quotes: true, spaced: true };
  const shares = [dialect, ...(delimiter === '\t' ? [{ ...dialect, quotes: false }] : [])].map((tried) => {
    const { rows } = sampleRows(sample, tried);
    const split = rows.map((row) => row.length).filter((length) => length > 1);
    return split.length * 3 < rows.length ? 0 : mostCommon(split).count / (rows.length || 1);
  });
  const wellQuoted = delimiter === '\t' || sampleRows(sample, dialect, true).wellQuoted;
  return Math.max(...shares) * (wellQuoted ? 1 : 0.9);
}

/** A heading, and under it numbers such as 1,5. */
function isColumnOfNumbers(sample: string): boolean {
  const [heading = '', ...lines] = sample.split(/[\r\n]+/, SAMPLE_ROWS).filter((line) => line.trim() !== '');
  return !heading.includes(',') && lines.every((line) => spellNumber(line.trim()));
}

function findDelimiter(sample: string, isTabFile: boolean, notes: Note[]): string {
  const scores = DELIMITERS.map((delimiter) => (sample.includes(delimiter) ? evenness(sample, delimiter) : 0));
  const best = Math.max(...scores);
  if (best === 0) return isTabFile ? '\t' : ',';
  const found = DELIMITERS[scores.indexOf(best)]!;
  // A .tab file with one column may hold any of the others as data.
  if (found === '\t' || (isTabFile && scores[0]! > 0)) return '\t';
  if (!isTabFile && !(found === ',' && isColumnOfNumbers(sample))) return found;
  notes.push(advice`Read the file as one column. If "${found}" separates fields, name it with ${option('delimiter')}.`);
  return '\t';
}

/** FileMaker never quotes in a .tab file, but a spreadsheet that saved it again does, where it must or everywhere. */
function quotesTabs(sample: string, fromFileMaker: boolean): boolean {
  const { rows, wellQuoted } = sampleRows(sample, { delimiter: '\t', quotes: true, spaced: false }, true);
  if (!wellQuoted) return false;
  if (!fromFileMaker || /^"[^"\t]*"(\t"[^"\t]*")+[\r\n]/.test(sample)) return true;
  return rows.some((row) => row.some((cell) => /["\t\r\n]/.test(cell)));
}

function isSpaced(sample: string, delimiter: string): boolean {
  const { rows } = sampleRows(sample, { delimiter, quotes: false, spaced: false });
  const later = rows.flatMap((row) => row.slice(1)).filter((cell) => cell !== '' && !cell.startsWith('"'));
  const spaced = later.filter((cell) => cell.startsWith(' '));
  return rows[0]?.[1]?.startsWith(' ') === true && spaced.length >= later.length * 0.9;
}

export function findDialect(sample: string, options: ExportOptions, notes: Note[]): Dialect {
  const tabFile = options.format === 'tab';
  const delimiter = options.delimiter ?? findDelimiter(sample, tabFile, notes);
  const quotes = options.quotes ?? (delimiter !== '\t' || quotesTabs(sample, tabFile));
  return { delimiter, quotes, spaced: isSpaced(sample, delimiter) };
}
