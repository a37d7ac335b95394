/** Picks the reader for a file: by what it begins with, and only then by its name. */
import iconv from 'iconv-lite';
import fs from 'node:fs';
import path from 'node:path';
import { advice, option } from '../advice.js';
import { ExportError } from './export-error.js';
import type { ExportOptions, FileFormat } from './export-options.js';
import { refusalOf } from './foreign-formats.js';
import type { RawTable } from './raw-table.js';
import { markedEncoding, readHead } from './text/text-file.js';

function detectFormat(file: string): FileFormat {
  const head = readHead(file);
  const bytes = head.toString('latin1');
  const text = iconv.decode(head, markedEncoding(head) ?? 'utf-8');
  const extension = path.extname(file).toLowerCase();
  const refusal = refusalOf([bytes, text], extension);
  if (refusal) throw new ExportError(`${file} ${refusal}`);
  if (bytes.startsWith('PK\x03\x04')) return 'xlsx';
  if (/^\s*<(\?xml|!DOCTYPE|FMPXMLRESULT|fmresultset)/i.test(text) || extension === '.xml') return 'xml';
  return extension === '.tab' ? 'tab' : extension === '.mer' ? 'mer' : 'csv';
}

async function openByFormat(file: string, options: ExportOptions): Promise<RawTable> {
  const status = fs.statSync(file);
  if (status.isDirectory()) throw new ExportError(`${file} is a folder. Import its files one at a time.`);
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
  if (table.columns) throw new ExportError(advice`${option('omitLines')} does not apply to XML.`);
  const omitted = new Set<number | undefined>(options.omitLines);
  return {
    ...table,
    async *read(onProgress) {
      for await (const rows of table.read(onProgress)) yield rows.filter(({ line }) => !omitted.has(line));
    },
  };
}
