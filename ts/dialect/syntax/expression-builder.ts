/** Builds the trees of names and expressions. */
import { LIMITS } from '../../model/limits.js';
import { RESERVED_WORDS } from './keywords.js';
import type { Node } from '../../model/ohm-outline.js';
import * as read from './reading.js';
import { at, build, each, extension, isPresent, optional, pieceOf, sqlText, symbolOf } from './reading.js';
import type { Branch, Call, Comparator, Expression, Name, Operator, TypeName, ValueSet } from './tree.js';

const PRECEDENCE: Record<Operator, number> = { '^': 3, '*': 2, '/': 2, '%': 2, '+': 1, '-': 1, '||': 1 };

/** FileMaker reserves these, and yet takes them as values. */
const VALUE_WORDS = /^(ROWID|USER(NAME)?|TODAY|CURRENT_(USER|DATE|TIME(STAMP)?)|CUR(DATE|TIME(STAMP)?))$/;

/** The parts of EXTRACT that are not the function of the same name. */
const EXTRACTED: Partial<Record<string, string>> = {
  WEEK: 'ISO WEEK',
  ISOYEAR: 'ISO YEAR',
  DOW: 'EXTRACT DOW',
  DOY: 'DAYOFYEAR',
};

function nameOf(node: Node): Name {
  const token = at(node);
  const quoted = sqlText().tokens[token]!.kind === 'quoted';
  const text = sqlText().content(token);
  if (text === '') throw sqlText().error('syntax', token, "A name cannot be empty. Empty text is written ''.");
  return { at: token, text, quoted };
}

function checked(name: Name): Name {
  if (!sqlText().strict || name.quoted) return name;
  if (RESERVED_WORDS.has(name.text.toUpperCase()) || !/^[A-Za-z]\w*$/.test(name.text))
    sqlText().extension(name.at, `the name ${name.text} without double quotes`);
  return name;
}

function logical(operator: 'AND' | 'OR', first: Node, rest: Node): Expression {
  if (!isPresent(rest)) return build(first);
  return { kind: 'logical', at: at(first), operator, operands: [build(first), ...each<Expression>(rest)] };
}

/** All operators, `^` too, group from the left. */
function arithmetic(first: Node, operators: Node, operands: Node): Expression {
  if (operators.children.length > LIMITS.operatorChain)
    throw sqlText().error('tooComplex', at(first), `At most ${LIMITS.operatorChain} operators can stand in a row.`);
  let next = 0;
  const operatorAt = (position: number): Operator =>
    symbolOf(operators.children[position]!).replace('**', '^') as Operator;
  const extend = (start: Expression, loosest: number): Expression => {
    let left = start;
    while (next < operators.children.length && PRECEDENCE[operatorAt(next)] >= loosest) {
      const [operator, position] = [operatorAt(next), at(operators.children[next]!)];
      if (operator === '%') sqlText().extension(position, 'the operator %');
      const right = extend(build(operands.children[next++]!), PRECEDENCE[operator] + 1);
      left = { kind: 'arithmetic', at: position, operator, left, right };
    }
    return left;
  };
  return extend(build(first), 1);
}

type Predicate = (left: Expression) => Expression;

function negatable(not: Node, predicate: Predicate): Predicate {
  return isPresent(not) ? (left) => ({ kind: 'not', at: left.at, operand: predicate(left) }) : predicate;
}

const comparatorOf = (node: Node): Comparator => symbolOf(node).replace('!=', '<>') as Comparator;

function specialCall(node: Node, name: string, values: (Expression | undefined)[]): Call {
  return { kind: 'call', at: at(node), name, arguments: values.filter((value) => value !== undefined) };
}

export const EXPRESSION_ACTIONS: read.Actions = {
  name: (token) => checked(nameOf(token)),
  word: (token) => checked(nameOf(token)),
  bareAlias: (token) => checked(nameOf(token)),
  number: at,
  text: at,
  names: (_open, names, _close) => build(names),
  alias_declared: (_as, name) => build(name),
  nonemptyListOf: (first, _commas, rest) => [build(first), ...each(rest)],
  emptyListOf: () => [],

  expression: (first, _or, rest) => logical('OR', first, rest),
  conjunction: (first, _and, rest) => logical('AND', first, rest),
  negation(nots, sum, predicate) {
    if (nots.children.length > 1) extension(nots.children[1]!, 'NOT NOT');
    const value = build<Expression>(sum);
    const operand = optional<Predicate>(predicate)?.(value) ?? value;
    if (!isPresent(nots)) return operand;
    const negated: Expression = { kind: 'not', at: at(this), operand };
    return nots.children.length % 2 === 1 ? negated : { ...negated, operand: negated };
  },

  condition: (_ahead, predicate) => build(predicate),
  specialValue: (_ahead, special) => build(special),

  predicate_comparison:
    (comparator, right): Predicate =>
    (left) => ({
      kind: 'comparison',
      at: at(comparator),
      operator: comparatorOf(comparator),
      left,
      right: build(right),
    }),
  predicate_quantified:
    (comparator, quantifier, set): Predicate =>
    (left) => {
      const [operator, all] = [comparatorOf(comparator), symbolOf(quantifier) === 'ALL'];
      return { kind: 'quantified', at: at(comparator), operator, all, left, set: build(set) };
    },
  predicate_is: (is, not, test) =>
    negatable(not, (operand) => ({ kind: 'is', at: at(is), operand, test: symbolOf(test) })),
  predicate_distinct(is, not, word, _from, other): Predicate {
    extension(word, 'IS DISTINCT FROM');
    return (left) => {
      const [right, place] = [build<Expression>(other), { at: at(is) }];
      const nulls = [left, right].map((operand): Expression => ({ kind: 'is', ...place, operand, test: 'NULL' }));
      const operands: Expression[] = [
        { kind: 'comparison', ...place, operator: '=', left, right },
        { kind: 'logical', ...place, operator: 'AND', operands: nulls },
      ];
      const either: Expression = { kind: 'logical', ...place, operator: 'OR', operands };
      const same: Expression = { kind: 'is', ...place, operand: either, test: 'TRUE' };
      return isPresent(not) ? same : { kind: 'not', ...place, operand: same };
    };
  },
  predicate_in: (not, word, set) =>
    negatable(not, (left) => ({ kind: 'quantified', at: at(word), operator: '=', all: false, left, set: build(set) })),
  predicate_between: (not, word, low, _and, high) =>
    negatable(not, (operand) => ({ kind: 'between', at: at(word), operand, low: build(low), high: build(high) })),
  predicate_like(not, word, pattern, escape) {
    const ignoresCase = symbolOf(word) === 'ILIKE';
    if (ignoresCase) extension(word, 'ILIKE');
    return negatable(not, (operand) => ({
      kind: 'like',
      at: at(word),
      operand,
      pattern: build(pattern),
      escape: optional(escape),
      ignoresCase,
    }));
  },
  predicate_part: (not, word, _of, whole) =>
    negatable(not, (part) => ({ kind: 'partOf', at: at(word), part, whole: build(whole) })),
  set_constants: (list): ValueSet => ({ kind: 'values', values: pieceOf(list).rows![0]! }),
  set_query: (query): ValueSet => ({ kind: 'query', query: build(query) }),
  set_values: (_open, values, _close): ValueSet => ({ kind: 'values', values: build(values) }),
  escape_bare(word, character) {
    extension(word, 'ESCAPE');
    return build(character);
  },
  escape_escaped(open, _word, character, _close) {
    extension(open, '{escape}');
    return build(character);
  },

  sum: arithmetic,
  signed(signs, value): Expression {
    const operand = build<Expression>(value);
    if (!isPresent(signs)) return operand;
    if (signs.children.length > 1) extension(signs.children[1]!, 'two signs in a row');
    const negative = signs.children.filter((sign) => symbolOf(sign) === '-').length % 2 === 1;
    const isPlainNumber = pieceOf(value).symbol === '<number>';
    if (isPlainNumber && negative) return { kind: 'literal', at: operand.at, negative };
    return { kind: 'sign', at: at(this), negative, operand };
  },

  constant: (token) => pieceOf(token).constant,
  parameter: (token) => pieceOf(token).constant,
  column(first, _dot, second, _open, repetition, _close): Expression {
    const nameNode = isPresent(second) ? second.children[0]! : first;
    const name = VALUE_WORDS.test(symbolOf(nameNode)) ? nameOf(nameNode) : build<Name>(nameNode);
    const table = isPresent(second) ? build<Name>(first) : undefined;
    return { kind: 'column', at: at(first), table, name, repetition: optional(repetition) };
  },
  subqueryValue: (query): Expression => ({ kind: 'subquery', at: at(query), query: build(query) }),
  parenthesized(open, list, _close): Expression {
    const values = build<Expression[]>(list);
    if (values.length === 1) return values[0]!;
    extension(open, 'a row of values');
    return { kind: 'row', at: at(open), values };
  },

  call(name, _open, quantifier, values, order, separator, _close, within, filter, over): Call {
    const star = symbolOf(values) === '*';
    const distinct = read.optionalSymbol(quantifier) === 'DISTINCT';
    if (read.optionalExtension(order, 'ORDER BY in a call') && isPresent(within))
      throw sqlText().error('syntax', at(within.children[0]!), 'An aggregate takes only one ORDER BY.');
    return {
      kind: 'call',
      at: at(name),
      name: nameOf(name).text.toUpperCase(),
      arguments: star ? [] : [...build<Expression[]>(values), ...each<Expression>(separator)],
      star,
      distinct,
      order: optional(order) ?? optional(within),
      filter: optional(filter),
      over: optional(over),
    };
  },

  special_case: (word, operand, branches, _else, otherwise, _end): Expression => ({
    kind: 'case',
    at: at(word),
    operand: optional(operand),
    branches: each(branches),
    otherwise: optional(otherwise),
  }),
  when: (_when, when, _then, then): Branch => ({ when: build(when), then: build(then) }),
  special_cast: (word, _open, operand, _as, type, _close): Expression => ({
    kind: 'cast',
    at: at(word),
    operand: build(operand),
    type: build(type),
  }),
  special_test: (word, query): Expression => ({
    kind: symbolOf(word) === 'EXISTS' ? 'exists' : 'unique',
    at: at(word),
    query: build(query),
  }),
  special_escaped(open, _fn, value, _close): Expression {
    extension(open, '{fn}');
    const inner = build<Expression>(value);
    return inner.kind === 'call' ? { ...inner, escaped: true } : inner;
  },
  special_interval(word, amount, unit): Expression {
    const count: Expression = amount.rule === 'text' ? { kind: 'literal', at: at(amount) } : build(amount);
    return { kind: 'interval', at: at(word), amount: count, unit: symbolOf(unit) };
  },
  special_extract: (word, _open, part, _from, value, _close) =>
    specialCall(word, EXTRACTED[symbolOf(part)] ?? symbolOf(part), [build(value)]),
  special_trim(word, _open, side, character, _from, text, _close) {
    const name = `TRIM ${read.optionalSymbol(side) ?? 'BOTH'}`;
    return specialCall(word, name, [build(text), optional(character)]);
  },
  special_substring(word, _open, text, from, start, _for, length, _close) {
    extension(from, 'SUBSTRING with FROM');
    return specialCall(word, 'SUBSTRING', [build(text), build(start), optional(length)]);
  },
  special_position(word, _open, sought, _in, text, _close) {
    extension(word, 'POSITION');
    return specialCall(word, 'LOCATE', [build(sought), build(text)]);
  },

  type(word, second, _open, sizes, _close, zone): TypeName {
    const name = [nameOf(word).text.toUpperCase(), read.optionalSymbol(second)].join(' ').trim();
    if (read.optionalExtension(zone, 'WITHOUT TIME ZONE') && name !== 'TIME' && name !== 'TIMESTAMP')
      throw sqlText().error('syntax', at(word), 'WITHOUT TIME ZONE follows only TIME and TIMESTAMP.');
    return { at: at(word), name, sizes: optional(sizes) ?? [] };
  },
};
