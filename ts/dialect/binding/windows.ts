/** Binds OVER: a window's partition, order and frame. */
import { nameKey, quoteName } from '../../model/schema.js';
import type { Call, Expression, NamedWindow, SortKey, WindowDefinition } from '../syntax/tree.js';
import { sortable } from './comparisons.js';
import type { Scope } from './context.js';
import { bindValue } from './expressions.js';
import { bindFrame } from './frames.js';
import * as terms from './terms.js';
import type { AggregateName, FramePlan, SortTerm, Term, TermType } from './terms.js';
import { settle } from './types.js';

/** All windows that a statement writes share this, and differ in their layouts. */
const WRITTEN: terms.Window = {};

interface Clauses {
  readonly window?: terms.Window;
  readonly partition: readonly Term[];
  readonly order: readonly SortTerm[];
  readonly frame?: FramePlan;
}

type Over = (name: AggregateName, type: TermType, ...values: Term[]) => Term;

export interface BoundWindow {
  /** Whether rows leave its frame again. */
  readonly slides: boolean;
  readonly over: Over;
  /** Over the rows up to the current one and its peers, whatever the frame. */
  readonly overEarlier: Over;
  readonly overPartition: Over;
}

export function laidOut(name: AggregateName, type: TermType, values: readonly Term[], clauses: Clauses): Term {
  const { window, partition, order, frame } = clauses;
  const directions = order.map(({ descending, nulls }) => ({ descending, nulls }));
  const layout = { partitionKeys: partition.length, order: directions, frame };
  return terms.term({ kind: 'aggregate', name, window, layout }, type, [
    ...values,
    ...partition,
    ...order.map(({ term }) => term),
  ]);
}

/** Numbers the rows that have the same `values`. */
export const repeatNumber = (values: readonly Term[]): Term =>
  laidOut('row_number', terms.INTEGER, [], { window: WRITTEN, partition: values, order: [] });

/** Gives the scope of a window function's arguments and keys, in which the query's aggregates may stand. */
export function windowScope(scope: Scope, { name, at }: Call): Scope {
  const { block, clause } = scope.parts;
  if (block && (clause === 'the select list' || clause === 'ORDER BY'))
    return scope.with({ aliases: undefined, clause: 'another window function' });
  const detail = `${name} with OVER cannot stand in ${clause}. Select it in a subquery, and use that column.`;
  throw scope.error('misplacedAggregate', at, detail);
}

function bindKey(scope: Scope, key: Expression): Term {
  const value = settle(scope, bindValue(scope, key));
  if (value.type.kind !== 'container' && value.type.kind !== 'bytes') return value;
  throw scope.error('incomparable', key.at, 'A container cannot be compared. CAST(x AS VARCHAR) gives its file name.');
}

export function bindOrder(scope: Scope, keys: readonly SortKey[]): SortTerm[] {
  return keys.map(({ value, descending, nulls }) => ({ term: sortable(bindKey(scope, value)), descending, nulls }));
}

/** A named window may build only on those before it. */
function resolved(scope: Scope, window: WindowDefinition, named: readonly NamedWindow[]): WindowDefinition {
  const { base, partition, order, frame } = window;
  if (!base) return window;
  const position = named.findLastIndex(({ name }) => nameKey(name.text) === nameKey(base.text));
  if (position < 0)
    throw scope.error('badStatement', base.at, `There is no window ${quoteName(base.text)}. Define it in WINDOW.`);
  const inherited = resolved(scope, named[position]!.window, named.slice(0, position));
  if (partition ?? (order && inherited.order) ?? ((order ?? frame) && inherited.frame))
    throw scope.error(
      'badStatement',
      base.at,
      `A window that builds on ${quoteName(base.text)} can only add an ORDER BY or a frame that it lacks.`,
    );
  return { partition: inherited.partition, order: order ?? inherited.order, frame: frame ?? inherited.frame };
}

export function bindWindow(scope: Scope, call: Call): BoundWindow {
  const definition = resolved(scope, call.over!, scope.parts.block!.windows ?? []);
  const partition = (definition.partition ?? []).map((key) => bindKey(scope, key));
  const keys = definition.order ?? [];
  const framed =
    definition.frame &&
    bindFrame(
      scope,
      definition.frame,
      keys.map(({ value }) => bindKey(scope, value)),
    );
  const order = framed?.key ? [{ ...keys[0]!, term: framed.key }] : bindOrder(scope, keys);
  const overClauses =
    (clauses: Omit<Clauses, 'partition'>): Over =>
    (name, type, ...values) => {
      const term = laidOut(name, type, values, { ...clauses, partition, window: WRITTEN });
      if (!term.operands.some(terms.hasWindow)) return term;
      throw scope.error('misplacedAggregate', call.at, 'A summary field cannot stand in a window function.');
    };
  const start = definition.frame?.start;
  return {
    slides: start !== undefined && (start.side !== 'PRECEDING' || start.distance !== undefined),
    over: overClauses({ order, frame: framed?.frame }),
    overEarlier: overClauses({ order }),
    overPartition: overClauses({ order: [] }),
  };
}
