/** SQLite sorts both sides of UNION, EXCEPT and INTERSECT. As a GROUP BY, they can go through a hash table instead. */
import { type Context, namelessColumns } from '../binding/context.js';
import * as terms from '../binding/terms.js';
import type { QueryPlan, SelectPlan, Term } from '../binding/terms.js';

export type Compound = QueryPlan & { kind: 'compound' };

/** A column that is only NULL in one block takes its type from another. */
function itemsOfQuery(query: QueryPlan): readonly Term[] {
  if (query.kind !== 'compound') return query.kind === 'with' ? itemsOfQuery(query.body) : query.items;
  const right = itemsOfQuery(query.right);
  return itemsOfQuery(query.left).map((item, at) => (item.type.kind === 'null' ? right[at]! : item));
}

/** Each row is marked with its side, 0 or 1, and a group is kept by which marks it has. */
export function asGroups(context: Context, compound: Compound): SelectPlan {
  const columns = namelessColumns(itemsOfQuery(compound));
  const [left, right] = [compound.left, compound.right].map((plan, side): SelectPlan => {
    const { from, terms: items } = context.derive({ plan, columns });
    return { kind: 'select', items: [...items, terms.constant(side)], from };
  }) as [SelectPlan, SelectPlan];
  const plan: Compound = { kind: 'compound', operator: 'UNION ALL', left, right };
  const rows = context.derive({ plan, columns: namelessColumns(left.items) });
  const keys = rows.terms.slice(0, -1);
  const mark = (which: 'min' | 'max'): Term => terms.aggregate(which, terms.INTEGER, rows.terms.at(-1)!);
  const isKept = (): Term =>
    compound.operator === 'EXCEPT'
      ? terms.infix('=', terms.TRUTH, mark('max'), terms.constant(0))
      : terms.infix('<', terms.TRUTH, mark('min'), mark('max'));
  const having = compound.operator === 'UNION' ? undefined : isKept();
  return { kind: 'select', items: keys, from: rows.from, groupBy: keys, having };
}
