/** Finds the wide numbers that a client was given as a certain double. */
import { formatNumber, fromReal, nextReal, type NumberCell, toReal } from './numbers.js';

/** The number that a client sends back after reading this one as a double. Long whole numbers never merge. */
export function asRead(cell: NumberCell): NumberCell {
  const real = toReal(cell);
  return typeof cell === 'object' && cell.includes('.') && Number.isFinite(real) ? fromReal(real) : cell;
}

/** The next double above (1) or below (-1). Every number that is read as `double` lies between the two. */
export function besideDouble(double: NumberCell, direction: 1 | -1): NumberCell {
  const next = nextReal(toReal(double), direction);
  return Number.isFinite(next) ? fromReal(next) : double;
}

const wholeLength = (digits: string): number => `${digits}.`.indexOf('.');

/**
 * Wide numbers are stored as their digits, so an index holds those that are read as `double` in two runs: edges 0 to 1
 * bound those of lesser size, and 2 to 3 those of greater. The runs are far apart when a power of ten lies between.
 */
export function wideEdge(double: NumberCell, edge: number): Buffer {
  const size = Math.abs(toReal(double));
  const below = size === 0 ? 0 : besideDouble(size, -1);
  const bounds = edge < 2 ? [below, fromReal(size)] : [fromReal(size), besideDouble(size, 1)];
  const [low, high] = bounds.map(formatNumber) as [string, string];
  // A colon sorts after every digit. Where the run would pass a power of ten, it ends with the numbers below it.
  const end = wholeLength(low) === wholeLength(high) ? high : `${'9'.repeat(wholeLength(low))}:`;
  return Buffer.from(`${toReal(double) < 0 ? '-' : ''}${edge % 2 === 0 ? low : end}`, 'latin1');
}
