/** Totals and their kin, a value at a time, for aggregate functions and for summary fields. */
import type { Locale } from '../../model/schema.js';
import { CHARACTERS_A_STEP, spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import { compareAsNumbers, compareValues } from '../values/comparison.js';
import { asMoment, asText, numberIn } from '../values/conversions.js';
import * as decimal from '../values/decimal.js';
import { Decimal, withPlaces, ZERO } from '../values/decimal.js';
import { splitDate } from '../values/moment-text.js';
import { quotient, squareRoot } from '../values/powers.js';
import { BLANKS, EMPTY, Failure, isEmpty, Moment, sizeOf, type Value } from '../values/value.js';

/** Empty values count for nothing. `result` may be asked for after each value, as a running summary does. */
export interface Accumulator {
  add(value: Value): void;
  result(): Value;
}

/** Skips `?`, and text without digits. */
class Total implements Accumulator {
  protected sum = ZERO;
  protected count = 0;

  constructor(
    private readonly locale: Locale,
    protected readonly places: number,
  ) {}

  add(value: Value): void {
    const number = numberIn(value, this.locale);
    if (number instanceof Decimal) this.addNumber(number);
  }

  result(): Value {
    return this.count === 0 ? BLANKS.number : this.sum;
  }

  protected addNumber(number: Decimal): void {
    this.sum = decimal.add(this.sum, number);
    this.count++;
  }
}

class Average extends Total {
  override result(): Value {
    return this.count === 0 ? BLANKS.number : quotient(withPlaces(this.sum, this.places), new Decimal(this.count));
  }
}

/** A product in which no decimal is cut. */
const exactProduct = (a: Decimal, b: Decimal): Decimal =>
  decimal.fromBig(BigInt(a.units) * BigInt(b.units), a.scale + b.scale, a.scale + b.scale);

class Spread extends Total {
  private squares = ZERO;

  constructor(
    locale: Locale,
    places: number,
    private readonly of: 'sample' | 'population',
    private readonly measure: 'variance' | 'deviation',
  ) {
    super(locale, places);
  }

  override result(): Value {
    if (this.count === 0) return EMPTY;
    // FileMaker gives a lone value no variance even as a population, though it gives it a deviation.
    const isPopulation = this.of === 'population' && (this.count > 1 || this.measure === 'deviation');
    const count = new Decimal(this.count);
    const { units, scale } = decimal.subtract(exactProduct(count, this.squares), exactProduct(this.sum, this.sum));
    const divisor = exactProduct(count, new Decimal(this.count - (isPopulation ? 0 : 1)));
    const variance = quotient(new Decimal(units, scale, this.places), divisor);
    return this.measure === 'variance' || variance instanceof Failure ? variance : squareRoot(variance);
  }

  protected override addNumber(number: Decimal): void {
    super.addNumber(number);
    this.squares = decimal.add(this.squares, exactProduct(number, number));
  }
}

class Count implements Accumulator {
  private count = 0;

  add(value: Value): void {
    if (!isEmpty(value) && !(value instanceof Failure)) this.count++;
  }

  result(): Value {
    return new Decimal(this.count);
  }
}

/** The first of equal values wins, and keeps its type. */
class Extreme implements Accumulator {
  private kept: Value = EMPTY;

  constructor(
    private readonly locale: Locale,
    private readonly direction: 1 | -1,
  ) {}

  add(value: Value): void {
    if (isEmpty(value) || value instanceof Failure) return;
    spend(sizeOf(value) / CHARACTERS_A_STEP);
    if (this.kept === EMPTY || this.order(value) * this.direction > 0) this.kept = value;
  }

  result(): Value {
    return this.kept;
  }

  /** Unlike `<`, this compares a number with text as numbers, and reads a value as the date or time that is kept. */
  private order(value: Value): number {
    const { kept, locale } = this;
    if (kept instanceof Decimal || value instanceof Decimal) return compareAsNumbers(value, kept, locale);
    if (!(kept instanceof Moment)) return compareValues(value, kept, locale);
    const moment = asMoment(value, kept.kind, locale);
    if (moment instanceof Moment) return compareAsNumbers(moment, kept, locale);
    const looksLikeDate = kept.kind === 'date' && typeof value === 'string' && splitDate(value, locale);
    return kept.kind === 'timestamp' || looksLikeDate ? 1 : -1;
  }
}

class List implements Accumulator {
  private text = '';

  constructor(private readonly locale: Locale) {}

  add(value: Value): void {
    if (isEmpty(value)) return;
    this.text += (this.text && '\r') + asText(value, this.locale);
    checkLimit('textCharacters', this.text.length);
  }

  result(): Value {
    return this.text;
  }
}

const MAKERS = {
  total: (locale, places) => new Total(locale, places),
  average: (locale, places) => new Average(locale, places),
  count: () => new Count(),
  minimum: (locale) => new Extreme(locale, -1),
  maximum: (locale) => new Extreme(locale, 1),
  list: (locale) => new List(locale),
  standardDeviation: (locale, places) => new Spread(locale, places, 'sample', 'deviation'),
  populationDeviation: (locale, places) => new Spread(locale, places, 'population', 'deviation'),
  variance: (locale, places) => new Spread(locale, places, 'sample', 'variance'),
  populationVariance: (locale, places) => new Spread(locale, places, 'population', 'variance'),
} satisfies Record<string, (locale: Locale, places: number) => Accumulator>;

export type SummaryOperation = keyof typeof MAKERS;

export function accumulator(operation: SummaryOperation, locale: Locale, places = decimal.DEFAULT_PLACES): Accumulator {
  return MAKERS[operation](locale, places);
}

export function summarize(
  operation: SummaryOperation,
  values: Iterable<Value>,
  locale: Locale,
  places?: number,
): Value {
  const summary = accumulator(operation, locale, places);
  for (const value of values) summary.add(value);
  return summary.result();
}
