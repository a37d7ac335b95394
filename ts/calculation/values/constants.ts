/** Mathematical constants to any precision that a formula can ask for, worked out on first use. */
import { type Decimal, fromBig, MOST_PLACES, tenTo, withPlaces } from './decimal.js';

const DECIMALS = MOST_PLACES + 50;

/** The sum of sign^k / ((2k + 1) n^(2k + 1)): atan(1/n) for a sign of -1, and atanh(1/n) for 1. */
function inverseTangent(n: bigint, sign: bigint): bigint {
  let sum = 0n;
  let power = tenTo(DECIMALS) / n;
  for (let odd = 1n; power !== 0n; odd += 2n) {
    sum += power / odd;
    power /= sign * n * n;
  }
  return sum;
}

const ln2 = (): bigint => 2n * inverseTangent(3n, 1n);
const ln10 = (): bigint => 3n * ln2() + 2n * inverseTangent(9n, 1n);

const SERIES = {
  pi: () => 16n * inverseTangent(5n, -1n) - 4n * inverseTangent(239n, -1n),
  ln2,
  ln10,
  inverseLn2: () => tenTo(2 * DECIMALS) / ln2(),
  inverseLn10: () => tenTo(2 * DECIMALS) / ln10(),
};

export type ConstantName = keyof typeof SERIES;

const known = new Map<ConstantName, Decimal>();

export function constant(name: ConstantName, places: number, guard: number): Decimal {
  let number = known.get(name);
  if (!number) {
    number = fromBig(SERIES[name](), DECIMALS);
    known.set(name, number);
  }
  return withPlaces(number, places, guard);
}
