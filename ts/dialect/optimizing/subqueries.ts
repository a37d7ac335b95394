/** Rewrites of subqueries. A correlated one's tables are hashed or searched as any join's are, by joins.ts. */
import type { Context } from '../binding/context.js';
import * as terms from '../binding/terms.js';
import { constant, hasSubquery, type QueryPlan, type SelectPlan, type Term, TRUTH } from '../binding/terms.js';
import { building, builtOnce } from './hash-tables.js';
import { isSafe } from './safety.js';
import { allOf, freeColumns, isBulky, isCorrelated, isRowByRow, split, type Subquery } from './trees.js';

/** Past this, three copies of a subquery would cost too much to plan. */
const HEAVIEST_COPIED = 300;

/** EXISTS reads no item, so no hash table need keep one. */
export function withoutItems(query: QueryPlan): QueryPlan {
  return query.kind === 'select' && isRowByRow(query) ? { ...query, items: [constant(1)], orderBy: undefined } : query;
}

const isCorrelatedIn = (term: Term): boolean =>
  term.kind === 'subquery' && term.use === 'in' && isCorrelated(term.query);

/** Turns a correlated IN into EXISTS, so that the value that it seeks becomes a key too. */
export function inAsExists(term: Subquery): Term | undefined {
  const { query, operands } = term;
  const sought = operands[0]!;
  if (query.kind !== 'select' || !isRowByRow(query) || query.items.length > 1) return undefined;
  const value = query.items[0]!;
  const isKept = terms.contains(sought, ({ kind }) => kind === 'kept' || kind === 'aggregate');
  if (term.weight > HEAVIEST_COPIED || terms.isRandom(term) || isKept) return undefined;
  // Only the innermost is copied, or the copies would multiply with each level.
  if (terms.termsOfQuery(query).some((inner) => terms.contains(inner, isCorrelatedIn))) return undefined;
  if (![sought, value].every((side) => isSafe(side) && !hasSubquery(side))) return undefined;
  const exists = (...tests: Term[]): Term =>
    terms.subquery('exists', TRUTH, { ...query, where: allOf([...split(query.where), ...tests]) });
  const isNull = (side: Term): Term => terms.infix('IS', TRUTH, side, terms.NULL);
  const isUnknown = terms.caseOf(TRUTH, isNull(sought), exists(), exists(isNull(value)));
  const isFound = exists(terms.infix('=', TRUTH, value, sought));
  return terms.caseOf(term.type, isFound, constant(1), isUnknown, terms.NULL, constant(0));
}

/** SQLite would sort the values of an IN into an index, where a hash table is several times as quick. */
export function inAsHashed(context: Context, { operands, type }: Subquery, planned: QueryPlan): Term {
  const sought = operands[0]!;
  const values = context.derive({ plan: planned, columns: [{ name: '', type: sought.type }] });
  const rows: SelectPlan = { kind: 'select', items: values.terms, from: values.from };
  context.remarks.add('Seek the values of IN in a hash table that is built once');
  return terms.builtin('fm_isAmong', type, builtOnce(building('fm_hashKeys', [1], rows)), sought);
}

/** Has a correlated subquery run once for each set of the outer values that it reads. */
export function remembered(context: Context, term: Subquery): Term {
  const keys = freeColumns(term);
  const isKeyTooLarge = keys.length > 100 || keys.some(({ type }) => isBulky(type));
  const readsNoTable = term.query.kind === 'select' && !term.query.from;
  const readsGroup = term.operands.some((operand) => !isSafe(operand) || terms.contains(operand, isKeptValue));
  if (readsNoTable || readsGroup || isKeyTooLarge || terms.isRandom(term)) return term;
  context.remarks.add('Run a subquery once for each set of the outer values that it reads');
  return terms.term({ kind: 'remembered' }, term.type, [term, ...keys]);
}

const isKeptValue = ({ kind }: Term): boolean => kind === 'kept';
