/** The rows of a file that are records: without its title, its header and its empty lines. */
import { advice, type Note, option } from '../advice.js';
import { ExportError, shown } from './export-error.js';
import { isEmptyRow, type Layout } from './layout.js';
import { isBlank, labelOf, type Progress, type RawRow, type RawTable } from './raw-table.js';

/** Rows that the user should hear of: the first of each sort, and how many. */
export type Irregularities = Partial<
  Record<'repeatedHeader' | 'empty' | 'short' | 'total', { first: RawRow; count: number }>
>;

export function countIrregular(irregularities: Irregularities, sort: keyof Irregularities, row: RawRow): void {
  (irregularities[sort] ??= { first: row, count: 0 }).count++;
}

function repeatsHeader({ cells }: RawRow, header: readonly string[] = []): boolean {
  return header.length > 1 && header.every((label, at) => labelOf(cells[at]) === label);
}

function checkWidth({ cells, place }: RawRow, width: number): void {
  const surplus = cells.length > width ? cells.slice(width).find((cell) => !isBlank(cell)) : undefined;
  if (surplus === undefined) return;
  throw new ExportError(
    advice`${place} has ${cells.length} fields, but the table has ${width}, which leaves ${shown(labelOf(surplus))}
      over. A value that holds the delimiter needs quotes. See also ${option('delimiter')} and ${option('skip')}.`,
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
  const named = header ? header.findLastIndex(Boolean) + 1 : width;
  const isRecord = (row: RawRow): boolean => {
    if (isEmptyRow(row) || leadingRows-- > 0) return false;
    if (repeatsHeader(row, header)) {
      countIrregular(irregularities, 'repeatedHeader', row);
      return false;
    }
    if (row.isRecord) countIrregular(irregularities, 'empty', row);
    if (table.grid) return true;
    checkWidth(row, width);
    if (row.cells.length < named) countIrregular(irregularities, 'short', row);
    return true;
  };
  for await (const rows of table.read(onProgress)) yield rows.filter(isRecord);
}

export function describeIrregularities({ repeatedHeader, empty, short, total }: Irregularities): Note[] {
  const others = (count: number): string => (count > 1 ? ` So for ${count - 1} more.` : '');
  return [
    repeatedHeader &&
      `${repeatedHeader.first.place} repeats the header, and was left out.${others(repeatedHeader.count)}`,
    empty && `${empty.first.place} is a record with no values, and was imported.${others(empty.count)}`,
    short && `${short.first.place} has fewer fields than the table. The missing ones are empty.${others(short.count)}`,
    total &&
      advice`${total.first.place} looks like a total, and was imported. To leave it out, use
        ${option('omitLines', String(total.first.line))}.${others(total.count)}`,
  ].filter((note) => note !== undefined);
}
