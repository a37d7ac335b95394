/** The functions that exist only over a window. */
import type { Call } from '../syntax/tree.js';
import { checkCount } from './calls.js';
import type { Scope } from './context.js';
import { bindValue } from './expressions.js';
import * as terms from './terms.js';
import { constant, infix, INTEGER, NUMBER, routine, type Term } from './terms.js';
import { expect, settle, unify } from './types.js';
import { bindWindow, type BoundWindow, windowScope } from './windows.js';

interface WindowFunction {
  readonly fewest: number;
  readonly most: number;
  lower(window: BoundWindow, values: Term[], scope: Scope, call: Call): Term;
}

const ranking = (lower: (window: BoundWindow) => Term): WindowFunction => ({ fewest: 0, most: 0, lower });

const checked = (scope: Scope, { name, at }: Call, check: 'rowCount' | 'rowPlace', value: Term): Term =>
  routine(check, terms.NARROW, expect(scope, value, 'number', 'argumentType', at, name));

const neighbour = (name: 'lag' | 'lead'): WindowFunction => ({
  fewest: 1,
  most: 3,
  lower(window, [value, distance, otherwise = terms.NULL], scope, call) {
    const { type, values } = unify(scope, [value!, otherwise], call.at, call.name);
    const rows = distance ? checked(scope, call, 'rowCount', distance) : constant(1);
    return window.overEarlier(name, type, values[0]!, rows, values[1]!);
  },
});

const inFrame = (name: 'first_value' | 'last_value' | 'nth_value', count: number): WindowFunction => ({
  fewest: count,
  most: count,
  lower(window, [given, ...places], scope, call) {
    const value = settle(scope, given!);
    return window.over(name, value.type, value, ...places.map((place) => checked(scope, call, 'rowPlace', place)));
  },
});

const lessOne = (count: Term): Term => infix('-', INTEGER, count, constant(1));

/** The shares are quotients like any other, and not SQLite's doubles. */
export const WINDOW_FUNCTIONS: Readonly<Record<string, WindowFunction>> = {
  ROW_NUMBER: ranking((window) => window.overEarlier('row_number', INTEGER)),
  RANK: ranking((window) => window.overEarlier('rank', INTEGER)),
  DENSE_RANK: ranking((window) => window.overEarlier('dense_rank', INTEGER)),
  PERCENT_RANK: ranking((window) => {
    const others = routine('greatest', INTEGER, lessOne(window.overPartition('count', INTEGER)), constant(1));
    return routine('divide', NUMBER, lessOne(window.overEarlier('rank', INTEGER)), others);
  }),
  CUME_DIST: ranking((window) =>
    routine('divide', NUMBER, window.overEarlier('count', INTEGER), window.overPartition('count', INTEGER)),
  ),
  NTILE: {
    fewest: 1,
    most: 1,
    lower: (window, [count], scope, call) =>
      window.overEarlier('ntile', INTEGER, checked(scope, call, 'rowPlace', count!)),
  },
  LAG: neighbour('lag'),
  LEAD: neighbour('lead'),
  FIRST_VALUE: inFrame('first_value', 1),
  LAST_VALUE: inFrame('last_value', 1),
  NTH_VALUE: inFrame('nth_value', 2),
};

export function bindWindowFunction(outer: Scope, call: Call, entry: WindowFunction): Term {
  const { name, at } = call;
  outer.sqlText.extension(at, `the function ${name}`, 'noSuchFunction');
  if (!call.over) throw outer.error('syntax', at, `${name} needs a window, as in OVER (PARTITION BY a ORDER BY b).`);
  const scope = windowScope(outer, call);
  checkCount(scope, call, entry.fewest, entry.most);
  const values = call.arguments.map((argument) => bindValue(scope, argument));
  return entry.lower(bindWindow(scope, call), values, scope, call);
}
