/** What each aggregate means, in the aggregates that SQLite and the addon have. */
import type { Summary } from '../../model/schema.js';
import { fixed } from './context.js';
import * as terms from './terms.js';
import { type AggregateName, constant, INTEGER, NUMBER, routine, type Term, type TermType } from './terms.js';
import { lengthOf } from './types.js';

/** How one call gathers rows: its DISTINCT, FILTER, ORDER BY and OVER. */
export interface Gathering {
  readonly distinct?: boolean;
  /** Whether rows leave the window's frame again. */
  readonly slides?: boolean;
  /** Whether the values were asked for from the greatest down. */
  readonly descending?: boolean;
  gather(name: AggregateName, type: TermType, ...values: Term[]): Term;
}

export interface AggregateEntry {
  /** `ordered` is any type but a container, and `printed` one that becomes text. */
  readonly takes: 'anything' | 'ordered' | 'number' | 'condition' | 'printed';
  /** A percentile takes its fraction as the argument, and its values from WITHIN GROUP. A list takes a separator. */
  readonly form?: 'percentile' | 'list';
  readonly refusesDistinct?: boolean;
  lower(rows: Gathering, value: Term, option?: Term): Term;
}

const count = (rows: Gathering, value: Term): Term => rows.gather('count', INTEGER, value);

function sum(rows: Gathering, value: Term): Term {
  // SQLite's own sum is exact for integers, and 32-bit ones cannot overflow it.
  const isSmall = value.type.range === 'bit' || value.type.range === 'int32';
  return isSmall ? rows.gather('sum', terms.NARROW, value) : rows.gather('fm_sum', NUMBER, value);
}

const extreme =
  (which: 'min' | 'max'): AggregateEntry['lower'] =>
  (rows, value) => {
    const { type } = value;
    if (!terms.isWide(type)) return rows.gather(which, type, value);
    if (rows.slides) return rows.gather('fm_ranked', type, value, constant(Number(which === 'max')));
    return rows.gather(which === 'min' ? 'fm_minimum' : 'fm_maximum', type, value);
  };

const times = (left: Term, right: Term): Term => routine('multiply', NUMBER, left, right);

/** The sums are exact, so subtracting them loses nothing, as it would with doubles. */
function spread(result: 'variance' | 'deviation', of: 'sample' | 'population'): AggregateEntry {
  function lower(rows: Gathering, value: Term): Term {
    const size = count(rows, value);
    const total = sum(rows, value);
    const excess = routine('subtract', NUMBER, times(size, sum(rows, times(value, value))), times(total, total));
    const freedom = of === 'sample' ? terms.infix('-', INTEGER, size, constant(1)) : size;
    const divisor = terms.builtin('nullif', NUMBER, times(size, freedom), constant(0));
    return result === 'variance'
      ? routine('divide', NUMBER, excess, divisor)
      : routine('rootOfQuotient', terms.NARROW, excess, divisor);
  }
  return { takes: 'number', refusesDistinct: true, lower };
}

const list = (separator?: string): AggregateEntry => ({
  takes: 'printed',
  form: 'list',
  lower(rows, value, given = fixed(separator ?? null, terms.TEXT)) {
    const type = { kind: 'text', length: Math.max(lengthOf(terms.TEXT), lengthOf(value.type)) } as const;
    return rows.gather(rows.distinct ? 'fm_joinedDistinct' : 'fm_joined', type, value, given);
  },
});

const every: AggregateEntry = { takes: 'condition', lower: extreme('min') };
const some: AggregateEntry = { takes: 'condition', lower: extreme('max') };

export const FILEMAKER_AGGREGATES = {
  COUNT: { takes: 'anything', lower: count },
  SUM: { takes: 'number', lower: sum },
  AVG: { takes: 'number', lower: (rows, value) => routine('divide', NUMBER, sum(rows, value), count(rows, value)) },
  MIN: { takes: 'ordered', lower: extreme('min') },
  MAX: { takes: 'ordered', lower: extreme('max') },
  EVERY: every,
  SOME: some,
} satisfies Record<string, AggregateEntry>;

export const AGGREGATES: Readonly<Record<string, AggregateEntry>> = {
  ...FILEMAKER_AGGREGATES,
  BOOL_AND: every,
  BOOL_OR: some,
  STRING_AGG: list(','),
  GROUP_CONCAT: list(','),
  LISTAGG: list(),
  VAR_SAMP: spread('variance', 'sample'),
  VARIANCE: spread('variance', 'sample'),
  VAR: spread('variance', 'sample'),
  VAR_POP: spread('variance', 'population'),
  VARP: spread('variance', 'population'),
  STDDEV_SAMP: spread('deviation', 'sample'),
  STDDEV: spread('deviation', 'sample'),
  STDEV: spread('deviation', 'sample'),
  STDDEV_POP: spread('deviation', 'population'),
  STDEVP: spread('deviation', 'population'),
  MEDIAN: {
    takes: 'number',
    refusesDistinct: true,
    lower: (rows, value) => rows.gather('fm_interpolated', NUMBER, value, fixed(0.5, terms.NARROW)),
  },
  PERCENTILE_CONT: {
    takes: 'number',
    form: 'percentile',
    refusesDistinct: true,
    lower: (rows, value, fraction) =>
      rows.gather(
        'fm_interpolated',
        NUMBER,
        value,
        rows.descending ? routine('subtract', NUMBER, constant(1), fraction!) : fraction!,
      ),
  },
  PERCENTILE_DISC: {
    takes: 'ordered',
    form: 'percentile',
    refusesDistinct: true,
    lower: (rows, value, fraction) =>
      rows.gather(rows.descending ? 'fm_rankedFromTop' : 'fm_ranked', value.type, value, fraction!),
  },
};

export type SqlAggregate = Exclude<Summary['aggregate'], 'LIST'>;

/** The aggregate of a summary field. */
export function summaryOf(name: SqlAggregate, value: Term, window?: terms.Window): Term {
  const gather: Gathering['gather'] = (plain, type, ...values) =>
    terms.term({ kind: 'aggregate', name: plain, window }, type, values);
  return FILEMAKER_AGGREGATES[name].lower({ gather }, value);
}
