/** From tokens to a tree, through Ohm. */
import { createRequire } from 'node:module';
import type * as ohm from 'ohm-js';
import { RecentlyUsed } from '../../model/recently-used.js';
import { ACTIONS } from './actions.js';
import { Condenser, type Piece } from './condenser.js';
import { type Node, outlineOf } from '../../model/ohm-outline.js';
import { build, whileReading } from './reading.js';
import type { SqlText } from './scanner.js';
import { Alphabet, type CompiledGrammar } from './symbols.js';
import { type Failure, syntaxError } from './syntax-errors.js';
import type { Expression, Query, Statement } from './tree.js';

export interface Parsed<Tree> {
  readonly tree: Tree;
  readonly parameterCount: number;
}

interface FailedMatch {
  getRightmostFailurePosition(): number;
  getRightmostFailures(): Failure[];
}

function load(): { alphabet: Alphabet; grammar: ohm.Grammar } {
  const { makeRecipe } = createRequire(import.meta.url)('ohm-js') as { makeRecipe: (recipe: unknown) => ohm.Grammar };
  const { keywords, recipe } = createRequire(import.meta.url)('../grammar.json') as CompiledGrammar;
  return { alphabet: new Alphabet(keywords), grammar: makeRecipe(recipe) };
}

let loaded: ReturnType<typeof load> | undefined;

/** Loading takes a while, so a thread that has nothing to do yet can do it early. */
export function loadParser(): ReturnType<typeof load> {
  return (loaded ??= load());
}

/** In symbols. */
const BUDGET = 40_000;

/** Statements that differ only in their names and literals have the same symbols. */
const outlines = new RecentlyUsed<Node>(BUDGET);

function outline(sqlText: SqlText, pieces: readonly Piece[], rule: string): Node {
  const { alphabet, grammar } = loadParser();
  const symbols = pieces.map(({ symbol }) => alphabet.character(symbol)).join('');
  const known = outlines.get(rule + symbols);
  if (known) return known;
  const match = grammar.match(symbols, rule);
  if (match.failed()) {
    const failed = match as unknown as FailedMatch;
    throw syntaxError(sqlText, pieces, failed.getRightmostFailurePosition(), failed.getRightmostFailures(), alphabet);
  }
  const root = outlineOf(match, ACTIONS);
  outlines.set(rule + symbols, root, symbols.length);
  return root;
}

function parse<Tree>(sqlText: SqlText, rule: string): Parsed<Tree> {
  const { pieces, parameterCount } = new Condenser(sqlText);
  const root = outline(sqlText, pieces, rule);
  return { tree: whileReading({ sqlText, pieces, actions: ACTIONS }, () => build<Tree>(root)), parameterCount };
}

export function parseStatement(sqlText: SqlText): Parsed<Statement> {
  return parse(sqlText, 'statement');
}

export function parseExpression(sqlText: SqlText): Expression {
  return parse<Expression>(sqlText, 'expression').tree;
}

export function parseQuery(sqlText: SqlText): Query {
  return parse<Query>(sqlText, 'query').tree;
}
