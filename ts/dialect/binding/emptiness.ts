/** Comparisons with the literal `''`. Empty text is NULL, so in FileMaker none of them matches a row. */
import type { Comparator } from '../syntax/tree.js';
import type { Scope } from './context.js';
import { infix, isNotNull, MIRRORED, NULL, type Term, TRUTH } from './terms.js';
import { settle } from './types.js';

const TRAP = "A comparison with '' matches no row in FileMaker, as empty text is NULL. Use IS NULL or IS NOT NULL.";

/** With `Dialect=FileMaker` the answer is no, and the statement warns. */
export function standsForEmpty(scope: Scope, term: Term): boolean {
  if (term.kind !== 'slot' || term.origin || !term.isEmptyText?.()) return false;
  if (scope.sqlText.strict) scope.context.warn(0, TRAP);
  return !scope.sqlText.strict;
}

/** The empty value is the least of all. Gives nothing unless one side is `''`. */
export function emptinessTest(scope: Scope, operator: Comparator, left: Term, right: Term): Term | undefined {
  if (standsForEmpty(scope, right)) return comparedWithEmpty(operator, settle(scope, left));
  return standsForEmpty(scope, left) ? comparedWithEmpty(MIRRORED[operator], settle(scope, right)) : undefined;
}

function comparedWithEmpty(operator: Comparator, value: Term): Term {
  const isEmpty = infix('IS', TRUTH, value, NULL);
  if (operator === '=' || operator === '<=') return isEmpty;
  if (operator === '<>' || operator === '>') return isNotNull(value);
  // These are always true or always false. They still name the value, which must be one that can stand here.
  return infix(operator === '>=' ? 'IS NOT' : 'IS', TRUTH, isEmpty, NULL);
}
