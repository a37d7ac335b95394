/** The formats that a terminal can show. */
import { mapRows, type Result, shownText } from '../../transfer/writing/result.js';
import { csv, json, type TextOptions } from '../../transfer/writing/text-formats.js';
import { alignedLines, oneLine, widthOf } from './aligned-lines.js';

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

/** One record at a time, with a line for each field. A value's own lines stand under one another. */
function* record({ names, rows }: Result): Generator<string> {
  const labels = names.map(oneLine);
  const width = Math.max(...labels.map(widthOf));
  const padded = labels.map((label) => label + ' '.repeat(width - widthOf(label)));
  let number = 0;
  for (const row of rows) {
    yield `${number > 0 ? '\n' : ''}Record ${++number}\n`;
    for (const [at, value] of row.entries()) {
      const lines = shownText(value)
        .split(/\r\n?|\n/)
        .map(oneLine);
      yield `${`  ${padded[at]}  ${lines.join(`\n${' '.repeat(width + 4)}`)}`.trimEnd()}\n`;
    }
  }
}

export const TEXT_FORMATS = { table, record, csv, json };

export type TextFormat = keyof typeof TEXT_FORMATS;
