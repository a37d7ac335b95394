/** What both parsers read, and the loop that spares them all recursion. */
import { findFunction } from '../functions/table.js';
import type { Formula } from './tree.js';

/** The class of a token, as the one character that grammar.ohm knows it by. */
export type PieceClass = 'v' | 'n' | 'L' | 'W' | '*' | '-' | '=' | '!' | ';' | '(' | ')' | '[' | ']';

export interface Piece {
  readonly symbol: PieceClass;
  /** What a value or a name stands for by itself. */
  readonly formula?: Formula;
  readonly operator?: string;
}

const SPELLINGS: Readonly<Record<string, string>> = { '<>': '≠', '<=': '≤', '>=': '≥', '‹': '<', '›': '>' };

export function signPiece(sign: string): Piece {
  if (sign === '¶') return { symbol: 'v', formula: { kind: 'text', text: '\r' } };
  if (';()[]'.includes(sign)) return { symbol: sign as PieceClass };
  const symbol = sign === 'not' ? '!' : sign === '=' ? '=' : sign === '+' || sign === '-' ? '-' : '*';
  return { symbol, operator: SPELLINGS[sign] ?? sign };
}

export function namePiece(formula: Formula): Piece {
  return { symbol: 'n', formula };
}

/** `Let` and `While` have a syntax of their own. Without a parenthesis after them they are names like any other. */
function asCalled(piece: Piece): Piece {
  const name = piece.formula?.kind === 'name' ? findFunction(piece.formula.name)?.name : undefined;
  return name === 'Let' ? { symbol: 'L' } : name === 'While' ? { symbol: 'W' } : piece;
}

/** Parses pieces in which nothing nests, by one of the grammar's two starting rules. */
export type FlatParser = (pieces: readonly Piece[], rule: 'formula' | 'primary') => Formula;

/** Parses each call, parenthesis and repetition as it closes, and leaves a single value in its place. */
export function parseInsideOut(pieces: Iterable<Piece>, parseFlat: FlatParser): Formula {
  const waiting: Piece[] = [];
  /** Where each open bracket's operand starts in `waiting`. A `[ ]` group of arguments is no operand. */
  const starts: (number | undefined)[] = [];
  for (const piece of pieces) {
    const last = waiting.length - 1;
    const followsName = waiting[last]?.symbol === 'n';
    if (piece.symbol === '(' && followsName) waiting[last] = asCalled(waiting[last]!);
    if (piece.symbol === '(') starts.push(followsName ? last : last + 1);
    if (piece.symbol === '[') starts.push(followsName ? last : undefined);
    waiting.push(piece);
    const start = piece.symbol === ')' || piece.symbol === ']' ? starts.pop() : undefined;
    if (start !== undefined) waiting.push({ symbol: 'v', formula: parseFlat(waiting.splice(start), 'primary') });
  }
  const open = starts.findLast((start) => start !== undefined);
  // A bracket that never closes fails here, with the error that suits what is in it.
  if (open !== undefined) parseFlat(waiting.slice(open), 'primary');
  return parseFlat(waiting, 'formula');
}
