/** Picks the reader for a file: by what it begins with, and only then by its name. */
import iconv from 'iconv-lite';
import fs from 'node:fs';
import path from 'node:path';
import { ExportError } from './export-error.js';
import type { ExportOptions, FileFormat } from './export-options.js';
import type { RawTable } from './raw-table.js';
import { markedEncoding, readHead } from './text/text-file.js';

const REFUSALS: readonly (readonly [RegExp, string])[] = [
  [
    /^\x00\x01\x00\x00\x00\x02\x00\x01.{0,8}HBAM/s,
    'is a FileMaker file, not an export. Query it directly, or use `fmsql convert`.',
  ],
  [/^SQLite format 3\0/, 'is a database, not an export. The order is: fmsql import DB FILE'],
  [/^\xd0\xcf\x11\xe0/, 'is an old .xls workbook or an encrypted one. Save it as .xlsx without a password, or as CSV.'],
  [/^\x1f\x8b/, 'is compressed with gzip. Unpack it first.'],
  [/^%PDF-/, 'is a PDF. Export the records as CSV, Excel or XML instead.'],
];

function detectFormat(file: string): FileFormat {
  const head = readHead(file);
  const bytes = head.toString('latin1');
  const refusal = REFUSALS.find(([start]) => start.test(bytes))?.[1];
  if (refusal) throw new ExportError(`${file} ${refusal}`);
  if (bytes.startsWith('PK\x03\x04')) return 'xlsx';
  const text = iconv.decode(head, markedEncoding(head) ?? 'utf-8');
  const extension = path.extname(file).toLowerCase();
  if (/^\s*<(\?xml|!DOCTYPE|html|FMPXMLRESULT|fmresultset)/i.test(text) || extension === '.xml') return 'xml';
  return extension === '.tab' ? 'tab' : extension === '.mer' ? 'mer' : 'csv';
}

async function openByFormat(file: string, options: ExportOptions): Promise<RawTable> {
  const status = fs.statSync(file);
  if (!status.isFile()) throw new ExportError(`${file} is not a plain file. An import reads its file twice.`);
  if (status.size === 0) throw new ExportError(`${file} is empty.`);
  const format = options.format ?? detectFormat(file);
  if (format === 'xlsx') return (await import('./xlsx/sheet.js')).openSheet(file, options);
  if (format === 'xml') return (await import('./xml/filemaker-xml.js')).openFileMakerXml(file, options);
  return (await import('./text/delimited.js')).openDelimited(file, { ...options, format });
}

export async function openRawTable(file: string, options: ExportOptions): Promise<RawTable> {
  const table = await openByFormat(file, options);
  if (!options.omitLines) return table;
  if (table.columns) throw new ExportError('--omit-line does not apply to XML.');
  const omitted = new Set<number | undefined>(options.omitLines);
  return {
    ...table,
    async *read(onProgress) {
      for await (const rows of table.read(onProgress)) yield rows.filter(({ line }) => !omitted.has(line));
    },
  };
}
