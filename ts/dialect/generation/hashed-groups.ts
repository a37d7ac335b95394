/**
 * SQLite groups rows by sorting them all. This has the addon total most of them in a hash table first:
 *
 *     SELECT key, sum(part) FROM (
 *       SELECT key, part FROM (the rows) WHERE NOT fm_absorb(key, part)
 *       UNION ALL SELECT key, part FROM fm_absorbed
 *     ) GROUP BY key
 *
 * The addon may decline any row, as it does once its table is full, so the result never depends on what it takes.
 */
import { type Context, namelessColumns, outputTerms } from '../binding/context.js';
import { isSame } from '../binding/grouping.js';
import * as terms from '../binding/terms.js';
import type { AggregateName, QueryPlan, SelectPlan, Term } from '../binding/terms.js';

/** The columns of `fm_absorbed`. */
const MOST_COLUMNS = 32;

type Aggregate = Term & { kind: 'aggregate' };

/** In the order in which `fm_absorb` takes them: what is added up, what the least is kept of, and the greatest. */
const FOLDS: readonly (readonly AggregateName[])[] = [
  ['count', 'sum', 'fm_sum'],
  ['min', 'fm_minimum'],
  ['max', 'fm_maximum'],
];

/** An index gives the groups in order, with no sort to spare. */
function isIndexed({ origin }: Term): boolean {
  if (!origin) return false;
  const { field, occurrence } = origin;
  return (
    typeof field === 'string' || Boolean(occurrence.table?.indexes.some(({ fields }) => fields.includes(field.id)))
  );
}

/** The aggregates and subqueries in a term, outside its keys. */
function gatheringParts(term: Term, keys: readonly Term[]): Term[] {
  if (keys.some((key) => isSame(key, term))) return [];
  const gathers = term.kind === 'aggregate' || term.kind === 'subquery';
  return gathers ? [term] : term.operands.flatMap((operand) => gatheringParts(operand, keys));
}

/** Whether partial totals add up to it. The addon would take bytes for a wide number. */
function isFoldable(term: Term): term is Aggregate {
  if (term.kind !== 'aggregate' || term.distinct || term.window || terms.isRandom(term)) return false;
  return FOLDS.flat().includes(term.name) && term.type.kind !== 'bytes' && term.type.kind !== 'container';
}

/** Each once. Gives nothing if one is not foldable, or there are more than `most`. */
function foldables(parts: readonly Term[], most: number): Aggregate[] | undefined {
  const found: Aggregate[] = [];
  for (const part of parts) {
    if (found.some((known) => isSame(known, part))) continue;
    if (!isFoldable(part) || found.push(part) > most) return undefined;
  }
  return found;
}

/** What one row gives to the total. */
function partOf({ name, operands: [value] }: Aggregate): Term {
  return name !== 'count' ? value! : value ? terms.isNotNull(value) : terms.constant(1);
}

function withPartialTotals(context: Context, select: SelectPlan, keys: readonly Term[]): SelectPlan {
  const { items, having, orderBy } = select;
  const results = [...items, ...(having ? [having] : []), ...(orderBy ?? []).map(({ term }) => term)];
  const isUnfit = (key: Term): boolean => key.kind === 'constant' || isIndexed(key) || terms.isRandom(key);
  if (keys.length > MOST_COLUMNS || keys.some(isUnfit)) return select;
  const found = foldables(
    results.flatMap((term) => gatheringParts(term, keys)),
    MOST_COLUMNS - keys.length,
  );
  if (!found) return select;

  const folds = FOLDS.map((names) => found.filter(({ name }) => names.includes(name)));
  const aggregates = folds.flat();
  const given = [...keys, ...aggregates.map(partOf)];
  const columns = namelessColumns(given);
  // The OFFSET keeps SQLite from moving `fm_absorb` in among the conditions that choose the rows.
  const all = { limit: terms.constant(-1), offset: terms.constant(0) };
  const rows = context.deriveSelect({ kind: 'select', items: given, from: select.from, where: select.where, ...all });
  const counts = [keys, ...folds.slice(0, -1)].map(({ length }) => terms.constant(length));
  const isDeclined = terms.not(terms.builtin('fm_absorb', terms.TRUTH, ...counts, ...rows.terms));
  const alias = context.newAlias();
  const left: SelectPlan = { kind: 'select', items: rows.terms, from: rows.from, where: isDeclined };
  const right: SelectPlan = {
    kind: 'select',
    items: outputTerms(alias, columns),
    from: { kind: 'common', name: 'fm_absorbed', alias },
  };
  const parts = context.derive({ plan: { kind: 'compound', operator: 'UNION ALL', left, right }, columns });

  function fromParts(term: Term): Term {
    const key = keys.findIndex((candidate) => isSame(candidate, term));
    if (key >= 0) return terms.retyped(parts.terms[key]!, term.type);
    if (term.kind !== 'aggregate') return { ...term, operands: term.operands.map(fromParts) };
    const part = parts.terms[keys.length + aggregates.findIndex((known) => isSame(known, term))]!;
    return terms.aggregate(term.name === 'count' ? 'sum' : term.name, term.type, part);
  }
  return {
    ...select,
    items: items.map(fromParts),
    from: parts.from,
    where: undefined,
    groupBy: parts.terms.slice(0, keys.length),
    having: having && fromParts(having),
    orderBy: orderBy?.map((key) => ({ ...key, term: fromParts(key.term) })),
  };
}

/** A statement has one hash table, which goes to its outermost GROUP BY. */
export function hashGroups(context: Context, query: QueryPlan): QueryPlan {
  if (query.kind === 'with') return { ...query, body: hashGroups(context, query.body) };
  if (query.kind === 'compound') return query;
  const { from, groupBy } = query;
  if (from && groupBy) return withPartialTotals(context, query, groupBy);
  return from?.kind === 'derived' ? { ...query, from: { ...from, query: hashGroups(context, from.query) } } : query;
}
