/** Makes the nodes of the tree for both parsers, and checks what the grammar leaves open. */
import type { FunctionDefinition } from '../functions/definition.js';
import { findSelector } from '../functions/selectors.js';
import { findFunction } from '../functions/table.js';
import type { Piece } from './pieces.js';
import { BadSyntax } from './syntax-errors.js';
import type { BinaryOperator, Binding, Formula, UnaryOperator } from './tree.js';

/** FileMaker's own limit. */
const MOST_ARGUMENTS = 1000;

/** From the loosest to the tightest. All group from the left. */
const LEVELS = [['or', 'xor'], ['and'], ['=', '≠', '<', '≤', '>', '≥'], ['&'], ['+', '-'], ['*', '/'], ['^']];
const TIGHTNESS = new Map(LEVELS.flatMap((operators, level) => operators.map((operator) => [operator, level])));

/** `operators[n]` stands between `operands[n]` and the next. */
export function buildExpression(operands: readonly Formula[], operators: readonly Piece[]): Formula {
  const done = [operands[0]!];
  const pending: BinaryOperator[] = [];
  const reduceFrom = (tightness: number): void => {
    while (pending.length > 0 && TIGHTNESS.get(pending.at(-1)!)! >= tightness) {
      const right = done.pop()!;
      done.push({ kind: 'binary', operator: pending.pop()!, left: done.pop()!, right });
    }
  };
  operators.forEach(({ operator }, at) => {
    reduceFrom(TIGHTNESS.get(operator!)!);
    pending.push(operator as BinaryOperator);
    done.push(operands[at + 1]!);
  });
  reduceFrom(0);
  return done[0]!;
}

export function buildOperand(prefixes: readonly Piece[], primary: Formula): Formula {
  return prefixes.reduceRight<Formula>(
    (operand, { operator }) => ({ kind: 'unary', operator: operator as UnaryOperator, operand }),
    primary,
  );
}

export function buildBinding(target: Formula, value: Formula): Binding {
  if (target.kind === 'repetition' && target.of.kind === 'variable')
    return { target: target.of, repetition: target.number, value };
  const isName = (target.kind === 'name' && !target.occurrence) || target.kind === 'variable';
  if (isName || (target.kind === 'custom' && target.args.length === 0)) return { target, value };
  throw new BadSyntax('operandExpected');
}

/** An array is a `[ ]` group. */
export type Argument = Formula | Formula[];

function checkCount(count: number, least: number, most: number): void {
  if (count < least) throw new BadSyntax(count === 0 ? 'operandExpected' : 'tooFewArguments');
  if (count > most) throw new BadSyntax('tooManyArguments');
}

function withoutGroups(args: readonly Argument[], fault: 'operandExpected' | 'misplacedList'): Formula[] {
  if (args.some((argument) => Array.isArray(argument))) throw new BadSyntax(fault);
  return args as Formula[];
}

/** After its first argument, `Substitute` takes either one set of parameters or any number of groups of them. */
function flattened({ groupSize, least, most }: FunctionDefinition, args: readonly Argument[]): Formula[] {
  const [first, ...rest] = args;
  if (groupSize === undefined || !Array.isArray(rest[0])) {
    const plain = withoutGroups(args, groupSize === undefined ? 'operandExpected' : 'misplacedList');
    checkCount(plain.length, least, most);
    return plain;
  }
  for (const group of rest) {
    if (!Array.isArray(group)) throw new BadSyntax('misplacedList');
    if (groupSize !== 'any') checkCount(group.length, groupSize, groupSize);
  }
  return [...withoutGroups([first!], 'operandExpected'), ...rest.flat()];
}

function mayBeField(formula: Formula): boolean {
  if (formula.kind === 'call') return findFunction(formula.name)?.mayGiveField === true;
  return !['text', 'number', 'unary', 'binary', 'get'].includes(formula.kind);
}

function buildGet(args: readonly Argument[]): Formula {
  checkCount(args.length, 1, 1);
  const named = withoutGroups(args, 'operandExpected')[0]!;
  if (named.kind === 'unavailable') return named;
  const selector = named.kind === 'name' ? findSelector(named.name) : undefined;
  if (!selector) throw new BadSyntax('unknownSelector');
  return { kind: 'get', selector: selector.name };
}

export function buildCall(callee: Formula, written: readonly Argument[]): Formula {
  if (callee.kind === 'unavailable') return callee;
  checkCount(written.length, 0, MOST_ARGUMENTS);
  if (callee.kind === 'custom') return { ...callee, args: withoutGroups(written, 'operandExpected') };
  if (callee.kind !== 'name' || callee.occurrence) throw new BadSyntax('operatorExpected');
  const definition = findFunction(callee.name);
  if (!definition) return { kind: 'custom', target: callee.name, args: withoutGroups(written, 'operandExpected') };
  if (definition.name === 'Get') return buildGet(written);
  const args = flattened(definition, written);
  const takesField = definition.onField && (!definition.run || args.length === 1);
  if (takesField && !mayBeField(args[0]!)) throw new BadSyntax('fieldExpected');
  if (definition.name === 'Evaluate' && !args.slice(1).every(mayBeField)) throw new BadSyntax('operandExpected');
  return { kind: 'call', name: definition.name, args };
}
