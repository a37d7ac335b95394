/** Sends a result to standard output or a file, as fast as the other end takes it. */
import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { replaceFile } from '../../transfer/writing/replace-file.js';
import { inChunks, type Result } from '../../transfer/writing/result.js';
import type { TextOptions } from '../../transfer/writing/text-formats.js';
import { isBrokenPipe } from '../failures.js';
import { fittedTable } from './fitted-table.js';
import { TEXT_FORMATS, type TextFormat } from './text-formats.js';

export type OutputFormat = TextFormat | 'xlsx';

export interface OutputOptions extends TextOptions {
  readonly format: OutputFormat;
  readonly output?: string;
  /** Excel takes a CSV file for UTF-8 only if it has a byte order mark. */
  readonly bom?: boolean;
  /** Cuts a table to a terminal of this width. */
  readonly fitWidth?: number;
}

function* chunksOf(result: Result, format: TextFormat, options: OutputOptions): Generator<string> {
  if (options.bom) yield '\ufeff';
  // A fitted table is not joined in chunks, so that the first rows show while the rest are counted.
  if (options.fitWidth !== undefined) yield* fittedTable(result, options.fitWidth);
  else yield* inChunks(TEXT_FORMATS[format](result, options));
}

async function print(chunks: Iterable<string>): Promise<void> {
  for (const chunk of chunks) {
    const error = await new Promise((done) => process.stdout.write(chunk, done));
    if (isBrokenPipe(error) || process.stdout.destroyed) return;
  }
}

export async function writeResult(result: Result, options: OutputOptions): Promise<void> {
  const { format, output } = options;
  if (format === 'xlsx') {
    const { writeXlsx } = await import('../../transfer/writing/xlsx/workbook.js');
    if (output === undefined) return writeXlsx(result, process.stdout, options.header);
    return replaceFile(output, (draft) => writeXlsx(result, fs.createWriteStream(draft), options.header));
  }
  if (output === undefined) return print(chunksOf(result, format, options));
  return replaceFile(output, (draft) => pipeline(chunksOf(result, format, options), fs.createWriteStream(draft)));
}
