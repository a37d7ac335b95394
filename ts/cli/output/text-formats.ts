/** The formats that a terminal can show. */
import { mapRows, type Result, shownText } from '../../transfer/writing/result.js';
import { csv, json, type TextOptions } from '../../transfer/writing/text-formats.js';
import { alignedLines } from './aligned-lines.js';

function* table({ names, kinds, rows }: Result, { header = true }: TextOptions): Generator<string> {
  const columns = names.map((name, at) => ({ name: header ? name : '', right: kinds[at] === 'number' }));
  let toSkip = header ? 0 : 2;
  for (const line of alignedLines(
    columns,
    mapRows(rows, (row) => row.map(shownText)),
  )) {
    if (toSkip-- <= 0) yield `${line}\n`;
  }
}

export const TEXT_FORMATS = { table, csv, json };

export type TextFormat = keyof typeof TEXT_FORMATS;
