/** Rewrites of conditions that let them be tested sooner. */
import { isSame } from '../binding/grouping.js';
import * as terms from '../binding/terms.js';
import { hasSubquery, isGrouped, type QueryPlan, type SelectPlan, type Term } from '../binding/terms.js';
import { isFixed, isSafe } from './safety.js';
import { allOf, freeColumns, outputsOf, split, withItems } from './trees.js';

/** Past these, comparing each arm with the others, or copying a condition, costs more than it saves. */
const MOST_ARMS = 100;
const HEAVIEST_COPY = 200;

export function sidesOfEquality(term: Term): readonly [Term, Term] | undefined {
  return term.kind === 'infix' && term.operator === '=' ? (term.operands as [Term, Term]) : undefined;
}

function saySame(left: Term, right: Term): boolean {
  const [ours, theirs] = [sidesOfEquality(left), sidesOfEquality(right)];
  return isSame(left, right) || Boolean(ours && theirs && isSame(ours[0], theirs[1]) && isSame(ours[1], theirs[0]));
}

const aliasesOf = (term: Term): string[] => [...new Set(freeColumns(term).map(({ alias }) => alias))];

/** Conditions that only follow from others, and so narrow the rows no further than those do. */
const implied = new WeakSet<Term>();
export const isImplied = (term: Term): boolean => implied.has(term);

/**
 * Gives conditions that together say what one does. `(j AND a) OR (j AND b)` becomes `j` and `a OR b`. What each arm
 * asks of one table is also asked of that table by itself.
 */
export function factored(condition: Term): Term[] {
  const arms = split(condition, 'OR').map((arm) => split(arm));
  const aliases = arms.length < 2 || arms.length > MOST_ARMS ? [] : aliasesOf(condition);
  if (aliases.length < 2) return [condition];
  const isIn = (arm: readonly Term[], part: Term): boolean => arm.some((other) => saySame(part, other));
  const isLink = (part: Term): boolean => aliasesOf(part).length > 1 && !terms.isRandom(part);
  const common = arms[0]!.filter((part) => isLink(part) && arms.every((arm) => isIn(arm, part)));
  const rests = arms.map((arm) => arm.filter((part) => !isLink(part) || !isIn(common, part)));
  const anyOf = (parts: readonly Term[][]): Term[] =>
    parts.some((arm) => arm.length === 0) ? [] : [terms.chain('OR', parts.map(allOf) as Term[])];
  const rest = common.length > 0 ? anyOf(rests) : [condition];
  if (rest.every((test) => aliasesOf(test).length < 2)) return [...common, ...rest];
  const alone = aliases.flatMap((alias) => {
    const isOwn = (part: Term): boolean => aliasesOf(part).join() === alias && isSafe(part) && !hasSubquery(part);
    return anyOf(rests.map((arm) => arm.filter(isOwn)));
  });
  if (alone.length > 0) implied.add(rest[0]!);
  return [...common, ...alone, ...rest];
}

/** Whether a condition cannot hold where the table has no row. */
export function rejectsNull(test: Term, alias: string): boolean {
  const isOwn = (term: Term | undefined): boolean => term?.kind === 'column' && term.alias === alias;
  const [first, second] = test.operands;
  if (test.kind === 'inList' || (test.kind === 'subquery' && test.use === 'in')) return isOwn(first);
  if (test.kind === 'routine') return test.name === 'like' && isOwn(first);
  if (test.kind !== 'infix') return false;
  if (test.operator === 'IS NOT') return isOwn(first) && second === terms.NULL;
  if (test.operator === 'OR') return test.operands.every((arm) => rejectsNull(arm, alias));
  if (test.operator === 'AND') return test.operands.some((part) => rejectsNull(part, alias));
  return test.operator in terms.MIRRORED && (isOwn(first) || isOwn(second));
}

/** From `a.x = b.x` and `b.x = 5`, gives `a.x = 5` for the columns of one table. `known` are conditions that hold. */
export function constantsFor(alias: string, links: readonly Term[], known: readonly Term[]): Term[] {
  const pairs = (conditions: readonly Term[]): (readonly [Term, Term])[] =>
    conditions.flatMap((condition) => {
      const sides = sidesOfEquality(condition);
      return sides ? [sides, [sides[1], sides[0]] as const] : [];
    });
  const fixed = pairs(known).filter(([column, value]) => column.kind === 'column' && isFixed(value));
  return pairs(links).flatMap(([own, other]) =>
    own.kind === 'column' && own.alias === alias && other.kind === 'column'
      ? fixed.flatMap(([column, value]) => (isSame(column, other) ? terms.infix('=', terms.TRUTH, own, value) : []))
      : [],
  );
}

/** Moves to WHERE what HAVING asks of the keys alone, so that an index can answer it. Access writes such conditions. */
export function withEarlyHaving(select: SelectPlan): SelectPlan {
  const tests = select.groupBy ? split(select.having) : [];
  const early = tests.filter((test) => isSafe(test) && !terms.contains(test, ({ kind }) => kind === 'aggregate'));
  if (early.length === 0) return select;
  const having = allOf(tests.filter((test) => !early.includes(test)));
  return { ...select, where: allOf([...split(select.where), ...early]), having };
}

/** Whether dropping rows by this value leaves the results of the other rows as they are. */
function dividesWindows(select: SelectPlan, value: Term): boolean {
  const divides = (term: Term): boolean => {
    if (term.kind !== 'aggregate' || !term.window) return term.operands.every(divides);
    const end = term.operands.length - (term.layout?.order.length ?? 0);
    return term.operands.slice(end - (term.layout?.partitionKeys ?? 0), end).some((key) => isSame(key, value));
  };
  return outputsOf(select).every(divides);
}

/** Has a derived table's own WHERE test a condition on its columns. Gives nothing where that could change a row. */
export function pushedInto(query: QueryPlan, alias: string, condition: Term): QueryPlan | undefined {
  if (query.kind === 'with') {
    const body = pushedInto(query.body, alias, condition);
    return body && { ...query, body };
  }
  if (query.kind === 'compound') {
    const [left, right] = [query.left, query.right].map((side) => pushedInto(side, alias, condition));
    return left && right && { ...query, left, right };
  }
  if (query.limit || (isGrouped(query) && !query.groupBy)) return undefined;
  const values = freeColumns(condition).map((column) => withItems(column, alias, query.items));
  const isMovable = (value: Term): boolean =>
    !terms.contains(value, ({ kind }) => kind === 'aggregate' || kind === 'subquery') &&
    isSafe(value) &&
    dividesWindows(query, value);
  if (!values.every(isMovable)) return undefined;
  const pushed = withItems(condition, alias, query.items);
  if (pushed.weight > condition.weight + HEAVIEST_COPY) return undefined;
  return { ...query, where: allOf([...split(query.where), pushed]) };
}
