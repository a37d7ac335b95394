/** From an expression's tree to its term. */
import type { Expression, ExpressionOf, Query } from '../syntax/tree.js';
import { isAggregate } from './aggregates.js';
import { addInterval, arithmetic, negative } from './arithmetic.js';
import { bindCall } from './calls.js';
import { cast } from './casts.js';
import { bindColumn } from './columns.js';
import { compare, compareWithQuery, compareWithValues } from './comparisons.js';
import { computed, type Scope } from './context.js';
import { emptinessTest } from './emptiness.js';
import { systemColumn } from './fields.js';
import { bindLiteral } from './literals.js';
import { withLongDigits } from './long-numbers.js';
import { bindCompared, bindWanted } from './open-sums.js';
import { bindQuery } from './queries.js';
import { compareRows, compareRowWithSet } from './row-values.js';
import { sharing } from './shared-values.js';
import { containerContent } from './special-functions.js';
import * as terms from './terms.js';
import { aggregate, chain, constant, infix, retyped, routine, type Term, TRUTH } from './terms.js';
import { resolveTypeName } from './type-names.js';
import { adopt, adoptGiven, describe, expect, unify } from './types.js';

export function bindSubquery(scope: Scope, query: Query): terms.BoundQuery {
  if (scope.parts.keep)
    throw scope.error('badStatement', query.at, `A subquery cannot stand in ${scope.parts.clause}.`);
  return bindQuery(scope, query, 'nested');
}

function oneColumn(scope: Scope, query: Query): terms.BoundQuery {
  const bound = bindSubquery(scope, query);
  if (bound.columns.length === 1) return bound;
  throw scope.error('subqueryColumns', query.at, `This subquery must give one column, not ${bound.columns.length}.`);
}

/** SQLite would take the first of several rows without a word. */
function scalar(scope: Scope, query: Query): Term {
  const bound = oneColumn(scope, query);
  const { type } = bound.columns[0]!;
  if (bound.isSingleRow) return terms.subquery('value', type, bound.plan);
  const all = scope.context.derive(bound);
  const two = scope.context.derive({
    ...bound,
    plan: { kind: 'select', items: all.terms, from: all.from, limit: constant(2) },
  });
  const isSeveral = infix('>', TRUTH, aggregate('count', terms.INTEGER), constant(1));
  const only = terms.caseOf(type, isSeveral, routine('refuseSeveralRows', type), aggregate('max', type, two.terms[0]!));
  return terms.subquery('value', type, { kind: 'select', items: [only], from: two.from });
}

function hasNoDuplicates(scope: Scope, query: Query): Term {
  const { from, terms: groupBy } = scope.context.derive(bindSubquery(scope, query));
  const count = aggregate('count', terms.INTEGER);
  const filters = { where: chain('AND', groupBy.map(terms.isNotNull)), having: infix('>', TRUTH, count, constant(1)) };
  return terms.not(terms.subquery('exists', TRUTH, { kind: 'select', items: [count], from, groupBy, ...filters }));
}

function bindArithmetic(scope: Scope, { operator, left, right, at }: ExpressionOf<'arithmetic'>): Term {
  const [moment, interval] = left.kind === 'interval' && operator === '+' ? [right, left] : [left, right];
  if (operator === '||')
    return arithmetic(scope, operator, bindWanted(scope, left, 'text'), bindWanted(scope, right, 'text'), at);
  if (interval.kind !== 'interval' || (operator !== '+' && operator !== '-'))
    return arithmetic(scope, operator, bindValue(scope, left), bindValue(scope, right), at);
  return addInterval(
    scope,
    bindValue(scope, moment),
    bindValue(scope, interval.amount),
    interval.unit,
    operator === '-',
    at,
  );
}

function bindSign(scope: Scope, { negative: isMinus, operand, at }: ExpressionOf<'sign'>): Term {
  const value = bindValue(scope, operand);
  // Standard SQL's own test suite puts a plus before anything.
  if (!isMinus && value.kind !== 'pending' && !scope.sqlText.strict) return retyped(value, value.type);
  const number = value.type.kind === 'time' ? value : expect(scope, value, 'number', 'incompatibleTypes', at, 'A sign');
  return isMinus ? negative(number) : number;
}

function bindCase(scope: Scope, { branches, otherwise, at }: ExpressionOf<'case'>, subject?: Term): Term {
  const conditions = branches.map(({ when }) =>
    subject ? compare(scope, '=', subject, bindValue(scope, when), when.at) : bindCondition(scope, when),
  );
  const results = [...branches.map(({ then }) => then), ...(otherwise ? [otherwise] : [])];
  const { type, values } = unify(
    scope,
    results.map((result) => bindValue(scope, result)),
    at,
    'CASE',
  );
  if (type.kind === 'null') scope.sqlText.extension(at, 'a CASE whose every result is NULL', 'caseAllNull');
  return terms.term(
    { kind: 'case' },
    type,
    values.flatMap((value, position) => [conditions[position] ?? [], value].flat()),
  );
}

/** See `findsNewRow`. */
function isNewestRow(scope: Scope, { origin }: Term): Term | undefined {
  const [relation, other] = scope.parts.relations;
  const isGenerated = origin?.field === 'ROWID' || (typeof origin?.field === 'object' && origin.field.serial);
  if (!scope.context.options.findsNewRow || !isGenerated || other || relation?.kind !== 'table') return undefined;
  if (origin.nullable || origin.occurrence !== relation.occurrence) return undefined;
  const newest = computed('newest row', terms.INTEGER, (inputs) => inputs.newestRow(relation.table));
  return infix('IS', TRUTH, systemColumn(relation, 'ROWID'), newest);
}

function bindIs(scope: Scope, { operand, test }: ExpressionOf<'is'>): Term {
  if (test === 'NULL') {
    const value = adoptGiven(scope, bindValue(scope, operand), 'text');
    return isNewestRow(scope, value) ?? infix('IS', TRUTH, value, terms.NULL);
  }
  const value = adopt(scope, bindExpression(scope, operand), TRUTH);
  const truth =
    value.type.kind === 'number' ? infix('<>', TRUTH, value, constant(0)) : asCondition(scope, value, operand.at);
  return infix('IS', TRUTH, truth, test === 'UNKNOWN' ? terms.NULL : constant(Number(test === 'TRUE')));
}

function bindTexts(scope: Scope, operands: (Expression | undefined)[], what: string): Term[] {
  const given = operands.filter((operand) => operand !== undefined);
  return given.map((operand) =>
    expect(scope, bindWanted(scope, operand, 'text'), 'text', 'incompatibleTypes', operand.at, what),
  );
}

function bindLike(scope: Scope, { operand, pattern, escape, ignoresCase }: ExpressionOf<'like'>): Term {
  const texts = bindTexts(scope, [operand, pattern, escape], 'LIKE');
  const folded = (text: Term): Term => (ignoresCase ? routine('lower', text.type, text) : text);
  return emptinessTest(scope, '=', texts[0]!, texts[1]!) ?? routine('like', TRUTH, ...texts.map(folded));
}

function bindNode(scope: Scope, node: Expression): Term {
  const { at } = node;
  switch (node.kind) {
    case 'literal':
      return bindLiteral(scope, node);
    case 'null':
      return terms.NULL;
    case 'truth':
      return constant(Number(node.value), TRUTH);
    case 'default':
      throw scope.error('syntax', at, 'DEFAULT stands only for a whole value in INSERT or UPDATE.');
    case 'interval':
      throw scope.error('syntax', at, 'An INTERVAL can only be added to, or taken from, a date, time or timestamp.');
    case 'parameter':
      if (scope.parts.keep) throw scope.error('badStatement', at, `A parameter cannot stand in ${scope.parts.clause}.`);
      return terms.term({ kind: 'pending', index: node.index, at }, { kind: 'pending' });
    case 'column':
      return bindColumn(scope, node);
    case 'call':
      return bindCall(scope, node);
    case 'sign':
      return bindSign(scope, node);
    case 'arithmetic':
      return bindArithmetic(scope, node);
    case 'case':
      if (!node.operand) return bindCase(scope, node);
      return sharing(scope, bindValue(scope, node.operand), [], (subject) => bindCase(scope, node, subject));
    case 'cast': {
      const { type, sizes } = resolveTypeName(scope, node.type);
      return cast(scope, bindExpression(scope, node.operand), node.type.name, type, sizes, at);
    }
    case 'namedFile': {
      const content = containerContent(scope, bindValue(scope, node.content), at);
      return routine('putFile', terms.CONTAINER, content, ...bindTexts(scope, [node.name], 'The name after AS'));
    }
    case 'subquery':
      return scalar(scope, node.query);
    case 'exists':
      return terms.subquery('exists', TRUTH, bindSubquery(scope, node.query).plan);
    case 'unique':
      return hasNoDuplicates(scope, node.query);
    case 'row':
      throw scope.error('syntax', at, 'A row of values can only be compared with another, or sought with IN.');
    case 'comparison':
      if (node.left.kind === 'row' || node.right.kind === 'row') return compareRows(scope, node);
      return compare(scope, node.operator, ...bindCompared(scope, node.left, node.right), at);
    case 'quantified': {
      if (node.left.kind === 'row') return compareRowWithSet(scope, node);
      const { operator, all, set } = node;
      const left = bindValue(scope, node.left);
      if (set.kind === 'query') return compareWithQuery(scope, operator, all, left, oneColumn(scope, set.query), at);
      const values = set.values.map((value) => bindWanted(scope, value, left.type.kind));
      return sharing(scope, left, values, (kept) => compareWithValues(scope, operator, all, kept, values, at));
    }
    case 'between': {
      const [value, low] = bindCompared(scope, node.operand, node.low);
      const high = bindWanted(scope, node.high, value.type.kind);
      return sharing(scope, value, [low, high], (kept) =>
        chain('AND', [compare(scope, '>=', kept, low, at), compare(scope, '<=', kept, high, at)]),
      );
    }
    case 'like':
      return bindLike(scope, node);
    case 'partOf':
      return routine('contains', TRUTH, ...bindTexts(scope, [node.whole, node.part], 'PART OF'));
    case 'is':
      return bindIs(scope, node);
    case 'not':
      return terms.not(bindCondition(scope, node.operand));
    case 'logical':
      return chain(
        node.operator,
        node.operands.map((operand) => bindCondition(scope, operand)),
      );
  }
}

const CALCULATING_KINDS = new Set<Expression['kind']>(['sign', 'arithmetic', 'call', 'case', 'cast']);

/** The result may be a condition, or a parameter that has no type yet. */
export function bindExpression(scope: Scope, node: Expression): Term {
  const before = scope.parts.block?.aggregates;
  const bound = withLongDigits(bindNode(scope, node));
  const wrapsAggregate = scope.parts.block?.aggregates !== before && !(node.kind === 'call' && isAggregate(node));
  if (wrapsAggregate && CALCULATING_KINDS.has(node.kind))
    scope.sqlText.extension(node.at, 'an aggregate inside an expression', 'misplacedAggregate');
  return bound;
}

/** A condition counts as 1 or 0. */
export function bindValue(scope: Scope, node: Expression): Term {
  const bound = bindExpression(scope, node);
  if (bound.type.kind !== 'truth') return bound;
  if (node.kind !== 'truth') scope.sqlText.extension(node.at, 'a condition as a value');
  return retyped(bound, { kind: 'number', range: node.kind === 'truth' ? 'int32' : 'bit' });
}

function asCondition(scope: Scope, value: Term, at: number): Term {
  if (value.type.kind === 'truth') return value;
  const isFlag = value.type.range === 'bit' || value.kind === 'pending' || value.type.kind === 'null';
  if (isFlag && !scope.sqlText.strict) return infix('<>', TRUTH, adopt(scope, value, TRUTH), constant(0));
  throw scope.error(
    'notACondition',
    at,
    `Expected a condition, but this is ${describe(value.type)}. Compare it with something.`,
  );
}

export function bindCondition(scope: Scope, node: Expression): Term {
  return asCondition(scope, bindExpression(scope, node), node.at);
}
