/** The aggregates that must remember their values. Plans call each as `fm_NAME`. */
import { SqlError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import type { Cell } from '../../model/values/cells.js';
import { fromDecimal, type NumberCell, toDecimal } from '../../model/values/numbers.js';
import { checkTextLength, makeRoomForText } from '../../model/values/text.js';
import { countWork } from '../../model/workload.js';
import { compareCells, type Ordered } from './ordering.js';

/**
 * Gathers one group, or one window's frame. It is not told of a row whose first argument is NULL. `add` and `remove`
 * give the change in its memory, in bytes, which counts against the statement's budget.
 */
export interface Accumulator {
  add(...cells: never[]): number;
  /** Takes out the row that was added first, as a frame slides on. */
  remove(...cells: never[]): number;
  result(): Cell;
}

const MOST_VALUES = LIMITS.valuesInPercentile;

/** What V8 takes for a value in a list that grows by half. */
function bytesOf(value: Ordered): number {
  if (typeof value === 'string') return 48 + 2 * value.length;
  return typeof value === 'object' ? 256 + value.length : 20;
}

/** For the two nodes that join a row's text to the rest, and its two lengths. */
const BYTES_A_JOINT = 96;

function compareAndCount(left: Ordered, right: Ordered): number {
  countWork(typeof left === 'number' ? 1 : 50);
  return compareCells(left, right);
}

type Picker = (sorted: readonly Ordered[], fraction: NumberCell) => Cell;

/** A group is sorted once, at its end. A frame is read after each row, and so is kept sorted. */
class Percentile implements Accumulator {
  private readonly values: Ordered[] = [];
  private isSorted = false;
  private fraction: NumberCell | null = null;

  constructor(private readonly pick: Picker) {}

  add(value: Ordered, fraction: NumberCell | null): number {
    if (this.values.length >= MOST_VALUES)
      throw new SqlError(
        'tooLarge',
        `A median or percentile takes at most ${MOST_VALUES.toLocaleString('en')} values. Use smaller groups.`,
      );
    this.fraction = fraction;
    if (this.isSorted) this.values.splice(this.placeAfter(value), 0, value);
    else this.values.push(value);
    return bytesOf(value);
  }

  remove(value: Ordered): number {
    this.sort();
    this.values.splice(this.placeAfter(value) - 1, 1);
    return -bytesOf(value);
  }

  result(): Cell {
    const { values, fraction } = this;
    if (values.length === 0 || fraction === null) return null;
    if (compareCells(fraction, 0) < 0 || compareCells(fraction, 1) > 0)
      throw new SqlError('outOfRange', 'A percentile is a fraction from 0 to 1, such as 0.9.');
    this.sort();
    return this.pick(values, fraction);
  }

  private sort(): void {
    if (!this.isSorted) this.values.sort(compareAndCount);
    this.isSorted = true;
  }

  private placeAfter(value: Ordered): number {
    let low = 0;
    for (let high = this.values.length; low < high;) {
      const middle = (low + high) >>> 1;
      if (compareCells(this.values[middle]!, value) <= 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}

const interpolated: Picker = (sorted, fraction) => {
  const place = toDecimal(fraction).times(sorted.length - 1);
  const [below, above] = [place.floor(), place.ceil()].map((at) => toDecimal(sorted[at.toNumber()] as NumberCell));
  return fromDecimal(above!.minus(below!).times(place.mod(1)).plus(below!));
};

function rankOf(count: number, fraction: NumberCell): number {
  return Math.max(
    fraction === 0 || fraction === 1 ? count * fraction : toDecimal(fraction).times(count).ceil().toNumber(),
    1,
  );
}

/** A separator stands before its own row's text. */
class Joiner implements Accumulator {
  private joined = '';
  /** The lengths of each row's separator and text. Those before `oldest` have left the frame. */
  private readonly lengths: number[] = [];
  private oldest = 0;

  constructor(private readonly seen?: Set<string>) {}

  add(text: string, separator: string | null): number {
    if (this.seen && this.seen.size === this.seen.add(text).size) return 0;
    const before = this.joined === '' ? '' : (separator ?? '');
    checkTextLength(this.joined.length + before.length + text.length);
    this.joined += before + text;
    this.lengths.push(before.length, text.length);
    return BYTES_A_JOINT + (this.seen ? 2 : 1) * bytesOf(text) + 2 * before.length;
  }

  remove(text: string): number {
    const { lengths, oldest } = this;
    const freed = BYTES_A_JOINT + bytesOf(text) + 2 * lengths[oldest]!;
    this.joined = this.joined.slice(lengths[oldest + 1]! + (lengths[oldest + 2] ?? 0));
    this.oldest += 2;
    if (this.oldest > lengths.length / 2) this.oldest -= lengths.splice(0, this.oldest).length;
    return -freed;
  }

  result(): Cell {
    makeRoomForText(this.joined.length);
    return this.joined;
  }
}

export const ACCUMULATORS: Readonly<Record<string, () => Accumulator>> = {
  interpolated: () => new Percentile(interpolated),
  ranked: () => new Percentile((sorted, fraction) => sorted[rankOf(sorted.length, fraction) - 1]!),
  rankedFromTop: () => new Percentile((sorted, fraction) => sorted.at(-rankOf(sorted.length, fraction))!),
  joined: () => new Joiner(),
  joinedDistinct: () => new Joiner(new Set()),
};
