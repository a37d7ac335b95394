/** OFFSET, FETCH FIRST, LIMIT and TOP. */
import { toDecimal } from '../../model/values/numbers.js';
import type { Literal, Parameter, RowLimit } from '../syntax/tree.js';
import type { Scope } from './context.js';
import { bindValue } from './expressions.js';
import { literalSlot, readNumber } from './literals.js';
import * as terms from './terms.js';
import { constant, infix, NARROW, NUMBER, routine, type SelectPlan, type SortTerm, type Term, TRUTH } from './terms.js';
import { adopt } from './types.js';

type Rule = Pick<RowLimit, 'percent'> & { readonly clause: RowLimit['clause'] | 'OFFSET' };

function bindCount(scope: Scope, count: Literal | Parameter, { clause, percent }: Rule): Term {
  if (count.kind === 'parameter') {
    const value = adopt(scope, bindValue(scope, count), percent ? NARROW : terms.INTEGER);
    return percent ? value : routine('rowCount', NARROW, value);
  }
  return literalSlot(scope, count, percent ? NUMBER : NARROW, (sqlText) => {
    const number = readNumber(sqlText, count);
    const exact = toDecimal(number);
    if ((clause === 'FETCH' ? exact.gt(0) : exact.gte(0)) && (percent || exact.isInteger()))
      return percent ? number : Math.min(exact.toNumber(), Number.MAX_SAFE_INTEGER);
    const least = clause === 'FETCH' ? 'above 0' : 'from 0 up';
    const detail = `${clause} takes a ${percent ? '' : 'whole '}number ${least}.`;
    throw sqlText.error(clause === 'OFFSET' ? 'badOffset' : 'badFetchCount', count.at, detail);
  });
}

/** PERCENT and WITH TIES need each row's place among all the rows. `keyCount` of the sort keys are the user's. */
function byRank(
  scope: Scope,
  plan: SelectPlan,
  keyCount: number,
  limit: RowLimit,
  count: Term,
  offset: Term,
): SelectPlan {
  const { context } = scope;
  const width = plan.items.length;
  const keys = plan.orderBy ?? [];
  const rows = context.deriveSelect({
    ...plan,
    items: [...plan.items, ...keys.map(({ term }) => term)],
    orderBy: undefined,
  });
  const order = keys.map((key, at): SortTerm => ({ ...key, term: rows.terms[width + at]! }));
  const over = (name: terms.AggregateName, window: terms.Window): Term =>
    terms.term({ kind: 'aggregate', name, window }, NARROW);
  const places = [over('row_number', { order }), over('rank', { order: order.slice(0, keyCount) }), over('count', {})];
  const ranked = context.deriveSelect({
    kind: 'select',
    items: [...rows.terms.slice(0, width), ...places],
    from: rows.from,
  });
  const [position, rank, total] = ranked.terms.slice(width) as [Term, Term, Term];

  const share = routine('divide', NUMBER, routine('multiply', NUMBER, total, count), constant(100));
  const kept = limit.percent ? routine('narrowFloor', NARROW, routine('ceiling', NUMBER, share)) : count;
  const isBeforeEnd = infix('<=', TRUTH, limit.ties ? rank : position, infix('+', NARROW, offset, kept));
  const where = terms.chain('AND', [
    infix('>', TRUTH, position, offset),
    infix('>', TRUTH, kept, constant(0)),
    isBeforeEnd,
  ]);
  return {
    kind: 'select',
    items: ranked.terms.slice(0, width),
    from: ranked.from,
    where,
    orderBy: [{ term: position }],
  };
}

export function paged(
  scope: Scope,
  plan: SelectPlan,
  keyCount: number | undefined,
  limit: RowLimit | undefined,
  skipped: Literal | Parameter | undefined,
): SelectPlan {
  const offset = skipped && bindCount(scope, skipped, { clause: 'OFFSET' });
  if (!limit) return offset ? { ...plan, offset, limit: constant(-1) } : plan;
  if (limit.ties && keyCount === undefined)
    throw scope.error('tiesWithoutOrder', limit.at, 'WITH TIES needs an ORDER BY.');
  const count = limit.count ? bindCount(scope, limit.count, limit) : constant(1);
  if (!limit.percent && !limit.ties) return { ...plan, offset, limit: count };
  return byRank(scope, plan, keyCount ?? 0, limit, count, offset ?? constant(0));
}
