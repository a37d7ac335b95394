/** What the tree builders ask of an outline's nodes, which know only positions among the symbols. */
import type { Piece } from './condenser.js';
import type { Node } from '../../model/ohm-outline.js';
import type { SqlText } from './scanner.js';
import type { Span } from './tree.js';

export type Actions = Record<string, (this: Node, ...children: Node[]) => unknown>;

interface Reading {
  readonly sqlText: SqlText;
  readonly pieces: readonly Piece[];
  readonly actions: Actions;
}

let current: Reading | undefined;

/** The statement being built is kept here while the actions run, which spares each of them an argument. */
export function whileReading<Result>(reading: Reading, read: () => Result): Result {
  current = reading;
  try {
    return read();
  } finally {
    current = undefined;
  }
}

export const sqlText = (): SqlText => current!.sqlText;

export const pieceOf = (node: Node): Piece => current!.pieces[node.start]!;

export const at = (node: Node): number => pieceOf(node).first;

export function spanOf(node: Node): Span {
  return { first: at(node), last: current!.pieces[node.end - 1]!.last };
}

/** The first keyword or sign of the node. */
export const symbolOf = <Symbol extends string>(node: Node): Symbol => pieceOf(node).symbol as Symbol;

export const build = <Tree>(node: Node): Tree =>
  current!.actions[node.rule]!.apply(node, node.children as Node[]) as Tree;

/** `isPresent` and the two after it take a node that the grammar marks with `?`. */
export const isPresent = (node: Node): boolean => node.children.length > 0;

export const optional = <Tree>(node: Node): Tree | undefined =>
  isPresent(node) ? build(node.children[0]!) : undefined;

export function optionalSymbol<Symbol extends string>(node: Node): Symbol | undefined {
  return isPresent(node) ? symbolOf<Symbol>(node.children[0]!) : undefined;
}

export const each = <Tree>(node: Node): Tree[] => node.children.map((child) => build<Tree>(child));

/** Marks syntax that FileMaker lacks. */
export function extension(node: Node, what: string): void {
  sqlText().extension(at(node), what);
}

/** Gives whether an optional extension is there, and refuses it in the strict dialect. */
export function optionalExtension(node: Node, what: string): boolean {
  if (isPresent(node)) extension(node.children[0]!, what);
  return isPresent(node);
}
