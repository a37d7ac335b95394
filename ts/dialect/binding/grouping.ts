/** Checks that a grouped query reads no column that varies within a group. SQLite would pick any row's value. */
import { quoteName } from '../../model/schema.js';
import type { Scope } from './context.js';
import { childrenOf, type Term } from './terms.js';

/** Whether two terms always have the same value. */
export function isSame(left: Term, right: Term): boolean {
  if (left === right) return true;
  if (left.weight !== right.weight || left.operands.length !== right.operands.length) return false;
  return hasSameHead(left, right) && left.operands.every((operand, at) => isSame(operand, right.operands[at]!));
}

/** The position of the first known term that is the same, or -1. */
export const placeAmong = (known: readonly Term[], term: Term): number =>
  known.findIndex((other) => isSame(other, term));

function hasSameHead(left: Term, right: Term): boolean {
  switch (left.kind) {
    case 'column':
      return right.kind === 'column' && left.alias === right.alias && left.column === right.column;
    case 'slot':
      return right.kind === 'slot' && left.identity() === right.identity();
    case 'constant':
      return right.kind === 'constant' && left.value === right.value;
    case 'routine':
    case 'builtin':
      return right.kind === left.kind && left.name === right.name;
    case 'infix':
      return right.kind === 'infix' && left.operator === right.operator;
    case 'aggregate':
      return (
        right.kind === 'aggregate' &&
        left.name === right.name &&
        left.distinct === right.distinct &&
        left.window === right.window &&
        JSON.stringify(left.layout) === JSON.stringify(right.layout)
      );
    case 'subquery':
      return right.kind === 'subquery' && left.query === right.query;
    default:
      return left.kind === right.kind;
  }
}

/** The first column of this query that `term` reads other than through `keys`. */
function looseColumn(scope: Scope, term: Term, keys: readonly Term[], inAggregates: boolean): Term | undefined {
  if (placeAmong(keys, term) >= 0) return undefined;
  if (term.kind === 'column') return scope.parts.relations.some(({ alias }) => alias === term.alias) ? term : undefined;
  if (term.kind === 'aggregate' && !term.window && !inAggregates) return undefined;
  for (const child of childrenOf(term)) {
    // An aggregate in a subquery is that subquery's own, and does not gather this query's rows.
    const loose = looseColumn(
      scope,
      child,
      keys,
      inAggregates || (term.kind === 'subquery' && !term.operands.includes(child)),
    );
    if (loose) return loose;
  }
  return undefined;
}

function refuseLoose(scope: Scope, values: readonly Term[], keys: readonly Term[], at: number, remedy: string): void {
  for (const value of values) {
    const loose = looseColumn(scope, value, keys, false);
    if (loose?.kind === 'column')
      throw scope.error('ungrouped', loose.at ?? at, `${quoteName(loose.label ?? '')} ${remedy}.`);
  }
}

export function checkGrouped(scope: Scope, values: readonly Term[], keys: readonly Term[], at: number): void {
  refuseLoose(scope, values, keys, at, 'must be in GROUP BY, or inside an aggregate such as MAX');
}

export function checkDistinctOrder(scope: Scope, order: readonly Term[], items: readonly Term[], at: number): void {
  refuseLoose(scope, order, items, at, 'must be in the select list, for SELECT DISTINCT to sort by it');
}
