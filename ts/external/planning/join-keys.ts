/** Finds the values that a linked table's column must have for a row to join, so that only those rows are fetched. */
import { toText } from '../../dialect/binding/casts.js';
import type { Context } from '../../dialect/binding/context.js';
import * as terms from '../../dialect/binding/terms.js';
import type { QueryPlan, Term } from '../../dialect/binding/terms.js';
import { isCorrelated } from '../../dialect/optimizing/trees.js';
import { mostKeys } from '../requests.js';
import { COMPARABLE } from './filters.js';
import { type Column, FORM_KINDS, hasEffects, type LinkedTable, readsOnly, tableOf } from './terms.js';

/** For each table of a select, the conditions that its rows must meet to play a part. */
export type Conditions = ReadonlyMap<string, readonly Term[]>;

interface Candidate {
  readonly column: Term;
  /** The query that gives the keys, in one column. */
  readonly query: QueryPlan;
  readonly isNarrowed: boolean;
}

function partnerRows(context: Context, conditions: Conditions, column: Term, partner: Term): Candidate | [] {
  if (partner.kind !== 'column' || column.kind !== 'column' || partner.alias === column.alias) return [];
  const { alias } = partner;
  const table = tableOf(context, alias);
  const filters = (conditions.get(alias) ?? []).filter((term) => readsOnly(term, alias));
  // Fetching the whole of another link for its keys would cost more than it saves.
  if (!table || (table.link && filters.length === 0)) return [];
  const where = filters.length > 0 ? terms.chain('AND', filters) : undefined;
  const query = { kind: 'select', items: [partner], from: { kind: 'table', alias, table }, where } as const;
  return { column, query, isNarrowed: filters.length > 0 };
}

function candidates(context: Context, conditions: Conditions, term: Term): Candidate[] {
  const [left, right] = term.operands as [Term, Term];
  if (term.kind === 'infix' && term.operator === '=')
    return [partnerRows(context, conditions, left, right), partnerRows(context, conditions, right, left)].flat();
  const isList = term.kind === 'subquery' && term.use === 'in' && !isCorrelated(term.query) && !hasEffects(term);
  return isList ? [{ column: left, query: term.query, isNarrowed: true }] : [];
}

/** `values` gives a JSON array of texts, which stops one past the most that are sent. */
export function joinKeys(
  context: Context,
  conditions: Conditions,
  alias: string,
  { link }: LinkedTable,
): { column: Column; values: Term } | undefined {
  const isOurs = (column: Term): column is Column => {
    const form = column.kind === 'column' && column.alias === alias ? link.columns[column.column]?.form : undefined;
    return form !== undefined && COMPARABLE[link.product].includes(form) && FORM_KINDS[form] === column.type.kind;
  };
  const usable = (conditions.get(alias) ?? [])
    .flatMap((term) => candidates(context, conditions, term))
    .filter(({ column }) => isOurs(column));
  const chosen = usable.find(({ isNarrowed }) => isNarrowed) ?? usable[0];
  if (!chosen) return undefined;
  const type = { kind: chosen.column.type.kind };
  const derive = (plan: QueryPlan): ReturnType<Context['derive']> =>
    context.derive({ plan, columns: [{ name: '', type }] });
  const all = derive(chosen.query);
  const limit = terms.constant(mostKeys(link) + 1);
  const some = derive({
    kind: 'select',
    distinct: true,
    items: all.terms,
    from: all.from,
    where: terms.isNotNull(all.terms[0]!),
    limit,
  });
  const items = [terms.aggregate('json_group_array', terms.TEXT, toText(some.terms[0]!))];
  return {
    column: chosen.column as Column,
    values: terms.subquery('value', terms.TEXT, { kind: 'select', items, from: some.from }),
  };
}
