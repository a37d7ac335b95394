import stringWidth from 'string-width';
import { printable } from '../failures.js';

/** Widths come from the first rows, so that a result of any size streams. */
const MEASURED_ROWS = 1000;
/** A longer value is printed whole, and pushes the rest of its own line aside. */
const MAX_PADDED_WIDTH = 80;

export interface AlignedColumn {
  readonly name: string;
  readonly right?: boolean;
}

export const oneLine = (text: string): string => printable(text).replaceAll('\n', '\\n');
export const widthOf = (text: string): number => (/^[ -~]*$/.test(text) ? text.length : stringWidth(text));

/** A heading, a rule, and one line for each row. */
export function* alignedLines(columns: readonly AlignedColumn[], rows: Iterable<readonly string[]>): Generator<string> {
  const names = columns.map(({ name }) => oneLine(name));
  const widths = names.map(widthOf);
  const pad = (cell: string, at: number): string => {
    const space = ' '.repeat(Math.max(0, widths[at]! - widthOf(cell)));
    return columns[at]!.right ? space + cell : cell + space;
  };
  const line = (cells: readonly string[]): string => cells.map(pad).join('  ').trimEnd();
  const opening = (measured: string[][]): string[] =>
    [names, widths.map((width) => '-'.repeat(width)), ...measured].map(line);

  let measured: string[][] | undefined = [];
  for (const row of rows) {
    const cells = row.map(oneLine);
    if (!measured) {
      yield line(cells);
      continue;
    }
    cells.forEach((cell, at) => (widths[at] = Math.max(widths[at]!, Math.min(widthOf(cell), MAX_PADDED_WIDTH))));
    if (measured.push(cells) < MEASURED_ROWS) continue;
    yield* opening(measured);
    measured = undefined;
  }
  if (measured) yield* opening(measured);
}
