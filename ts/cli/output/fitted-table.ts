/** A result cut to a terminal: its first rows, long text shortened, and the middle columns left out if need be. */
import { countOf } from '../../model/counts.js';
import { type Result, shownText } from '../../transfer/writing/result.js';
import { alignedLines, oneLine, widthOf } from './aligned-lines.js';

const SHOWN_ROWS = 40;
/** Text is shortened to this before any column is left out. */
const LEAST_TEXT_WIDTH = 16;
const GAP = 2;
const ELLIPSIS = '…';

interface Column {
  /** The name, and then the values. */
  readonly cells: readonly string[];
  readonly right: boolean;
  readonly wanted: number;
  width: number;
}

const characters = new Intl.Segmenter();

function cut(text: string, width: number): string {
  if (widthOf(text) <= width) return text;
  let kept = '';
  for (const { segment } of characters.segment(text)) {
    if (widthOf(kept + segment) >= width) break;
    kept += segment;
  }
  return kept + ELLIPSIS;
}

const totalWidth = (columns: readonly Column[]): number => columns.reduce((sum, { width }) => sum + width + GAP, -GAP);

/** Takes columns from the two ends in turn, and gives how many of each fit beside the mark for those between. */
function chooseEnds(columns: readonly Column[], room: number): { left: number; right: number } {
  const ends = { left: 1, right: 0 };
  let used = columns[0]!.width + GAP + ELLIPSIS.length;
  while (ends.left + ends.right < columns.length) {
    const side = ends.right < ends.left ? 'right' : 'left';
    used += GAP + columns.at(side === 'left' ? ends.left : -1 - ends.right)!.width;
    if (used > room) break;
    ends[side]++;
  }
  return ends;
}

function fit(all: readonly Column[], room: number): { columns: Column[]; shown: number } {
  let columns = [...all];
  let shown = all.length;
  if (totalWidth(all) > room && all.length > 1) {
    const { left, right } = chooseEnds(all, room);
    const mark = { cells: all[0]!.cells.map(() => ELLIPSIS), right: false, wanted: 1, width: 1 };
    columns = [...all.slice(0, left), mark, ...all.slice(all.length - right)];
    shown = left + right;
  }
  for (let spare = room - totalWidth(columns); spare > 0; spare--) {
    const [narrowest] = columns.filter(({ width, wanted }) => width < wanted).sort((a, b) => a.width - b.width);
    if (narrowest) narrowest.width++;
  }
  return { columns, shown };
}

export function* fittedTable({ names, kinds, rows }: Result, room: number): Generator<string> {
  const first: string[][] = [];
  let leftOut = { rows: false, columns: 0, text: false };
  const draw = (): string => {
    const all = names.map((name, at): Column => {
      const cells = [oneLine(name), ...first.map((row) => row[at]!)];
      const widths = cells.map(widthOf);
      const wanted = Math.max(...widths);
      // A number or a date is never shortened, since a part of one misleads.
      const least = Math.max(LEAST_TEXT_WIDTH, ...(kinds[at] === 'text' ? [] : widths.slice(1)));
      return { cells, right: kinds[at] === 'number', wanted, width: Math.min(wanted, least) };
    });
    const { columns, shown } = fit(all, room);
    leftOut = { ...leftOut, columns: all.length - shown, text: columns.some(({ width, wanted }) => width < wanted) };
    const line = (at: number): string[] => columns.map(({ cells, width }) => cut(cells[at]!, width));
    const headings = line(0).map((name, at) => ({ name, right: columns[at]!.right }));
    const lines = alignedLines(
      headings,
      first.map((_, at) => line(at + 1)),
    );
    return `${[...lines].join('\n')}\n`;
  };
  for (const row of rows) {
    if (leftOut.rows) continue;
    if (first.length < SHOWN_ROWS) {
      // More than this cannot show, even where most characters are accents.
      first.push(
        row.map((value, at) => oneLine(shownText(value).slice(0, kinds[at] === 'text' ? 8 * room : undefined))),
      );
      continue;
    }
    leftOut.rows = true;
    yield draw();
  }
  if (!leftOut.rows) yield draw();
  const cuts = [
    leftOut.rows && `rows after the first ${SHOWN_ROWS}`,
    leftOut.columns > 0 && countOf(leftOut.columns, 'column'),
    leftOut.text && 'the ends of long texts',
  ].filter(Boolean);
  if (cuts.length > 0) yield `Not shown: ${cuts.join(', ')}.\nTo see all, use .format record or .format full.\n`;
}
