/** The rows of a file that are records: without its title, its header and its empty lines. */
import { ExportError, shown } from './export-error.js';
import { isEmptyRow, type Layout } from './layout.js';
import { isBlank, labelOf, type Progress, type RawRow, type RawTable } from './raw-table.js';

/** Rows that the user should hear of: the first of each sort, and how many. */
export type Irregularities = Partial<Record<'repeatedHeader' | 'short' | 'total', { place: string; count: number }>>;

const TOTAL = /^((grand )?totals?|sum|summe|gesamt|totale?|合計):?$/i;

function repeatsHeader({ cells }: RawRow, header: readonly string[] = []): boolean {
  return header.length > 1 && header.every((label, at) => labelOf(cells[at]) === label);
}

function checkWidth({ cells, place }: RawRow, width: number): void {
  const surplus = cells.length > width ? cells.slice(width).find((cell) => !isBlank(cell)) : undefined;
  if (surplus === undefined) return;
  throw new ExportError(
    `${place} has ${cells.length} fields, but the table has ${width}, which leaves ${shown(labelOf(surplus))} over. ` +
      'A value that holds the delimiter needs quotes. See also --delimiter and --skip.',
  );
}

export async function* readRecords(
  table: RawTable,
  { leadingRows, header, width }: Layout,
  onProgress: Progress,
  irregularities: Irregularities = {},
): AsyncGenerator<readonly RawRow[]> {
  if (table.columns) {
    yield* table.read(onProgress);
    return;
  }
  const count = (sort: keyof Irregularities, { place }: RawRow): void => {
    (irregularities[sort] ??= { place, count: 0 }).count++;
  };
  const named = header ? header.findLastIndex(Boolean) + 1 : width;
  const isRecord = (row: RawRow): boolean => {
    if (isEmptyRow(row) || leadingRows-- > 0) return false;
    if (repeatsHeader(row, header)) {
      count('repeatedHeader', row);
      return false;
    }
    if (table.grid) return true;
    checkWidth(row, width);
    if (row.cells.length < named) count('short', row);
    return true;
  };
  let last: RawRow | undefined;
  for await (const rows of table.read(onProgress)) {
    const records = rows.filter(isRecord);
    last = records.at(-1) ?? last;
    yield records;
  }
  if (last && TOTAL.test(labelOf(last.cells.find((cell) => !isBlank(cell))))) count('total', last);
}

export function describeIrregularities({ repeatedHeader, short, total }: Irregularities): string[] {
  const others = (count: number): string => (count > 1 ? ` So for ${count - 1} more.` : '');
  return [
    repeatedHeader && `${repeatedHeader.place} repeats the header, and was left out.${others(repeatedHeader.count)}`,
    short && `${short.place} has fewer fields than the table. The missing ones are empty.${others(short.count)}`,
    total && `${total.place} looks like a total, and was imported. To leave it out, use --omit-line.`,
  ].filter((note) => note !== undefined);
}
