/** Sums such as `? - 30` and `? + ?`, whose parameters take their types from where the sum stands. */
import { isMoment } from '../../model/values/moments.js';
import type { Expression, ExpressionOf } from '../syntax/tree.js';
import { arithmetic } from './arithmetic.js';
import type { Scope } from './context.js';
import { bindValue } from './expressions.js';
import { withLongDigits } from './long-numbers.js';
import type { Term, TermKind } from './terms.js';
import { adopt, givenKind, isUntyped, loosened } from './types.js';

function isOpenSum(node: Expression): node is ExpressionOf<'arithmetic'> {
  if (node.kind !== 'arithmetic' || (node.operator !== '+' && node.operator !== '-')) return false;
  const sides = [node.left, node.right];
  return (
    !sides.some(({ kind }) => kind === 'interval') && sides.some((side) => side.kind === 'parameter' || isOpenSum(side))
  );
}

/** A parameter that is run with a date or a time keeps that type, as `? - ?` may count the days between two. */
function adoptWanted(scope: Scope, value: Term, wanted: TermKind): Term {
  const given = givenKind(scope, value);
  return adopt(scope, value, loosened({ kind: given && isMoment(given) ? given : wanted }));
}

/** As `bindValue`, for a place that takes a value of the kind `wanted`. */
export function bindWanted(scope: Scope, node: Expression, wanted: TermKind): Term {
  if (!(wanted === 'number' || wanted === 'text' || isMoment(wanted)) || !isOpenSum(node))
    return bindValue(scope, node);
  const aggregates = scope.parts.block?.aggregates;
  let left = isOpenSum(node.left) ? bindWanted(scope, node.left, wanted) : bindValue(scope, node.left);
  let right = bindValue(scope, node.right);
  if (scope.parts.block?.aggregates !== aggregates)
    scope.sqlText.extension(node.at, 'an aggregate inside an expression', 'misplacedAggregate');
  const isCount = ({ type }: Term): boolean => isMoment(wanted) && type.kind === 'number';
  if (left.kind === 'pending' && (isUntyped(right) || isCount(right))) left = adoptWanted(scope, left, wanted);
  else if (right.kind === 'pending' && isCount(left) && node.operator === '+')
    right = adoptWanted(scope, right, wanted);
  return withLongDigits(arithmetic(scope, node.operator, left, right, node.at));
}

/** Binds two values that are to be compared. An open sum is bound last, to suit the other. */
export function bindCompared(scope: Scope, leftNode: Expression, rightNode: Expression): [Term, Term] {
  if (isOpenSum(leftNode) && !isOpenSum(rightNode)) {
    const right = bindValue(scope, rightNode);
    return [bindWanted(scope, leftNode, right.type.kind), right];
  }
  const left = bindValue(scope, leftNode);
  return [left, bindWanted(scope, rightNode, left.type.kind)];
}
