/** Binds a window's frame. SQLite is left only integers to measure distances with, so that they are exact. */
import type { Decimal } from 'decimal.js';
import { DAY } from '../../model/values/calendar.js';
import { parseNumber, toDecimal } from '../../model/values/numbers.js';
import type { Expression, Frame, FrameBound } from '../syntax/tree.js';
import { UNITS } from './arithmetic.js';
import type { Scope } from './context.js';
import * as terms from './terms.js';
import type { FramePlan, Term } from './terms.js';

const MILLION = 1e6;
/** Farther than any two cells of a key lie apart, and yet too little to overflow when it is added to one. */
const FARTHEST = '4000000000000000000';

function amountOf(scope: Scope, amount: Expression): Decimal {
  const isConstant = amount.kind === 'literal' && !amount.negative && !amount.moment;
  const number = isConstant ? parseNumber(scope.spelling(amount.at).replace(/^'\s*|\s*'$/g, '')) : undefined;
  if (number !== undefined && !toDecimal(number).isNegative()) return toDecimal(number);
  throw scope.error('badStatement', amount.at, "A frame's distance is a constant from 0 up, as in 3 PRECEDING.");
}

/** In days for a date, in microseconds for a time or a timestamp, and else as it is written. */
function distanceOf(scope: Scope, distance: Expression, key: Term | undefined): Decimal {
  const kind = key?.type.kind ?? 'number';
  if (distance.kind !== 'interval')
    return amountOf(scope, distance).times(kind === 'time' || kind === 'timestamp' ? MILLION : 1);
  const unit = UNITS[distance.unit];
  if (kind === 'number' || 'months' in unit)
    throw scope.error(
      'unsupported',
      distance.at,
      'An INTERVAL in a frame needs RANGE over dates or times, and a unit from DAY to SECOND.',
    );
  return amountOf(scope, distance.amount)
    .times(unit.microseconds)
    .div(kind === 'date' ? DAY : 1);
}

function measuredKey(scope: Scope, { at }: Frame, keys: readonly Term[]): Term {
  const [key, another] = keys;
  if (key && !another && key.type.kind !== 'text' && key.type.kind !== 'null') return key;
  throw scope.error(
    'badStatement',
    at,
    'RANGE with a distance needs an ORDER BY of one number, date, time or timestamp.',
  );
}

/** UNBOUNDED PRECEDING is 0, and UNBOUNDED FOLLOWING 4. */
function placeOf({ side, distance }: FrameBound): number {
  return side === 'CURRENT ROW' ? 2 : 2 + (side === 'PRECEDING' ? -1 : 1) * (distance ? 1 : 2);
}

/** Gives a `key` where the window must be sorted by that, and not by its one key as written. */
export function bindFrame(scope: Scope, frame: Frame, keys: readonly Term[]): { frame: FramePlan; key?: Term } {
  const { unit, start, end, exclusion, at } = frame;
  if (placeOf(start) > Math.min(placeOf(end), 3) || placeOf(end) === 0)
    throw scope.error('badStatement', at, 'This frame ends before it starts. Swap its bounds.');
  const key = unit === 'RANGE' && (start.distance ?? end.distance) ? measuredKey(scope, frame, keys) : undefined;
  const distances = [start, end].map(({ distance }) => distance && distanceOf(scope, distance, key));
  const isWhole =
    ['bit', 'int32', 'int64'].includes(key?.type.range ?? '') && distances.every((each) => each?.isInteger() ?? true);
  const isScaled = key?.type.kind === 'number' && !isWhole;
  const bounds = [start, end].map(({ side }, position) => {
    const distance = distances[position]?.times(isScaled ? MILLION : 1);
    if (distance && !distance.isInteger())
      throw scope.error(
        'badStatement',
        at,
        `This frame's distances ${isScaled ? 'can have at most 6 places' : 'must be whole'}.`,
      );
    return { side, distance: distance?.gt(FARTHEST) ? FARTHEST : distance?.toFixed() };
  });
  return { frame: { unit, bounds, exclusion }, key: isScaled ? terms.routine('millionths', terms.NARROW, key) : key };
}
