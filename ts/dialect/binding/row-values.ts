/** Compares rows of values, as in `(a, b) < (1, 2)` and `(a, b) IN (SELECT …)`. */
import type { Comparator, Expression, ExpressionOf } from '../syntax/tree.js';
import { align, compare } from './comparisons.js';
import type { Scope } from './context.js';
import { bindSubquery, bindValue } from './expressions.js';
import { sharing } from './shared-values.js';
import * as terms from './terms.js';
import { chain, type Term } from './terms.js';

function checkWidths(scope: Scope, left: number, right: number, at: number): void {
  if (left !== right)
    throw scope.error('incomparable', at, `Cannot compare a row of ${left} values with one of ${right}.`);
}

function bindRow(scope: Scope, row: Expression): Term[] {
  if (row.kind !== 'subquery') return (row.kind === 'row' ? row.values : [row]).map((value) => bindValue(scope, value));
  throw scope.error('unsupported', row.at, 'A row of values is compared with a subquery only by IN and NOT IN.');
}

/** The first pair that differs decides an order. */
function compared(scope: Scope, operator: Comparator, left: readonly Term[], right: readonly Term[], at: number): Term {
  checkWidths(scope, left.length, right.length, at);
  const pair = (test: Comparator, position: number): Term =>
    compare(scope, test, left[position]!, right[position]!, at);
  if (operator === '=' || operator === '<>')
    return chain(
      operator === '=' ? 'AND' : 'OR',
      left.map((_, position) => pair(operator, position)),
    );
  const strictly = operator.startsWith('<') ? '<' : '>';
  const orLater = (later: Term, ours: Term, theirs: Term): Term =>
    chain('OR', [
      compare(scope, strictly, ours, theirs, at),
      chain('AND', [compare(scope, '=', ours, theirs, at), later]),
    ]);
  return left
    .slice(0, -1)
    .reduceRight(
      (later, value, position) =>
        sharing(scope, value, right, (ours) =>
          sharing(scope, right[position]!, left, (theirs) => orLater(later, ours, theirs)),
        ),
      pair(operator, left.length - 1),
    );
}

export function compareRows(scope: Scope, { operator, left, right, at }: ExpressionOf<'comparison'>): Term {
  return compared(scope, operator, bindRow(scope, left), bindRow(scope, right), at);
}

export function compareRowWithSet(scope: Scope, { operator, all, left, set, at }: ExpressionOf<'quantified'>): Term {
  const row = bindRow(scope, left);
  if (set.kind === 'values')
    return chain(
      all ? 'AND' : 'OR',
      set.values.map((other) => compared(scope, operator, row, bindRow(scope, other), at)),
    );
  if (operator !== (all ? '<>' : '='))
    throw scope.error('unsupported', at, 'A row of values is compared with a subquery only by IN and NOT IN.');
  const { from, terms: columns } = scope.context.derive(bindSubquery(scope, set.query));
  checkWidths(scope, row.length, columns.length, at);
  const pairs = row.map((value, position) => align(scope, value, columns[position]!, at));
  const sought = terms.builtin('row', terms.BYTES, ...pairs.map(([value]) => value));
  const found = terms.subquery(
    'in',
    terms.TRUTH,
    { kind: 'select', items: pairs.map(([, column]) => column), from },
    sought,
  );
  return all ? terms.not(found) : found;
}
