/**
 * A value as SQLite holds it. Its kind is known from the plan, and not from the cell:
 *
 * - text is a string, never empty;
 * - a number is as numbers.ts describes;
 * - a date is its day number, and a time or timestamp is microseconds;
 * - a container, and a field's later repetitions, are packed bytes.
 */
export type Cell = null | number | bigint | string | Buffer;

/** An integer cell is a bigint only when a number cannot hold it. */
export type IntegerCell = number | bigint;

export function integerCell(integer: bigint): IntegerCell {
  return Number.isSafeInteger(Number(integer)) ? Number(integer) : integer;
}
