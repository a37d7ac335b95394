/** Rewrites the outer joins that cannot be laid out flat, which SQLite runs slowly, into ones that can. */
import type { Context } from '../binding/context.js';
import * as terms from '../binding/terms.js';
import type { FromPlan, QueryPlan, SelectPlan, Term } from '../binding/terms.js';
import { sidesOfEquality } from './conditions.js';
import { columnKey, columnsOf, itemsOf, mapOutputs, split, substitute, within } from './trees.js';

type Joined = FromPlan & { kind: 'join' };

/** Past this, a second copy of each side of a FULL join would cost too much to plan. */
const HEAVIEST_COPIED = 500;

/** Each FULL join doubles those within it. */
const MOST_FULL_JOINS = 6;

const fullJoinsOf = (from: FromPlan | undefined): number =>
  from?.kind === 'join' ? Number(from.side === 'FULL') + fullJoinsOf(from.left) + fullJoinsOf(from.right) : 0;

const fullJoinsIn = (node: Term | QueryPlan): number =>
  within(node).reduce((sum, part) => sum + fullJoinsIn(part), node.kind === 'select' ? fullJoinsOf(node.from) : 0);

const aliasesOf = (from: FromPlan): Set<string> => new Set(itemsOf(from).map(({ alias }) => alias));

/** The outermost part of a FROM that must become a table of its own. */
function awkwardPart(from: FromPlan): Joined | undefined {
  if (from.kind !== 'join') return undefined;
  if (from.side === 'FULL') return from;
  const optional = from.side === 'LEFT' ? from.right : from.side === 'RIGHT' ? from.left : undefined;
  return optional?.kind === 'join' ? optional : (awkwardPart(from.left) ?? awkwardPart(from.right));
}

/** A FULL join is a LEFT one, and then the rows of the right side that match none. */
function fullJoin(from: Joined, items: readonly Term[]): QueryPlan | undefined {
  const matched: SelectPlan = { kind: 'select', items, from: { ...from, side: 'LEFT' } };
  const whole = terms.subquery('exists', terms.TRUTH, matched);
  if (whole.weight > HEAVIEST_COPIED || fullJoinsIn(matched) >= MOST_FULL_JOINS) return undefined;
  if (terms.isRandom(whole) || !split(from.on).some(sidesOfEquality)) return undefined;
  const left = aliasesOf(from.left);
  const isLeft = (item: Term): boolean => item.kind === 'column' && left.has(item.alias);
  const matches = { kind: 'select', items: [terms.constant(1)], from: from.left, where: from.on } as const;
  const unmatched: SelectPlan = {
    kind: 'select',
    items: items.map((item) => (isLeft(item) ? terms.constant(null, item.type) : item)),
    from: from.right,
    where: terms.not(terms.subquery('exists', terms.TRUTH, matches)),
  };
  return { kind: 'compound', operator: 'UNION ALL', left: matched, right: unmatched };
}

/** Gives nothing where no part can be rewritten. The result may have more such parts. */
export function withSimplerOuterJoin(context: Context, select: SelectPlan): SelectPlan | undefined {
  const part = select.from && awkwardPart(select.from);
  if (!part) return undefined;
  const aliases = aliasesOf(part);
  const replaced = (from: FromPlan, other: FromPlan, change: (term: Term) => Term): FromPlan => {
    if (from === part || from.kind !== 'join') return from === part ? other : from;
    const [left, right] = [replaced(from.left, other, change), replaced(from.right, other, change)];
    return { ...from, left, right, on: from.on && change(from.on) };
  };
  const outside = { ...select, from: replaced(select.from, { kind: 'common', alias: '', name: '' }, (term) => term) };
  const columns = columnsOf(within(outside)).filter(({ alias }) => aliases.has(alias));
  const items = columns.length > 0 ? columns : [terms.constant(1)];
  const plan: QueryPlan | undefined =
    part.side === 'FULL' ? fullJoin(part, items) : { kind: 'select', items, from: part };
  if (!plan) return undefined;
  const table = context.derive({ plan, columns: items.map(({ type }) => ({ name: '', type })) });
  const places = new Map(columns.map((column, at) => [columnKey(column), table.terms[at]]));
  const change = (term: Term): Term =>
    substitute(term, aliases, (inner) => (inner.kind === 'column' ? places.get(columnKey(inner)) : undefined));
  return {
    ...mapOutputs(select, change),
    from: replaced(select.from, table.from, change),
    where: select.where && change(select.where),
  };
}
