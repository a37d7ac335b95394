/**
 * Turns tokens into the symbols that Ohm reads. A list of constants becomes one symbol however long it is, and nesting
 * is measured here, because Ohm's time, memory and stack grow with both.
 */
import { LIMITS } from '../../model/limits.js';
import type { MomentKind } from '../../model/values/moments.js';
import { type SqlText, tooLong } from './scanner.js';
import type { Expression, Parameter } from './tree.js';

export interface Piece {
  readonly symbol: string;
  readonly first: number;
  readonly last: number;
  readonly constant?: Expression;
  /** For `<list>`: one row after IN, and any number after VALUES. */
  readonly rows?: readonly (readonly Expression[])[];
}

const MOMENT_WORDS = new Map<string, MomentKind>(
  Object.entries({ DATE: 'date', TIME: 'time', TIMESTAMP: 'timestamp' }),
);
const MOMENT_ESCAPES = new Map<string, MomentKind>(Object.entries({ D: 'date', T: 'time', TS: 'timestamp' }));
const ENDS_VALUES = new Set(['SELECT', 'ON', 'RETURNING']);
const OPENERS = new Set(['(', '{', '[', 'CASE']);
const CLOSERS = new Set([')', '}', ']', 'END']);

function symbolOf(sqlText: SqlText, at: number): string {
  const kind = sqlText.tokens[at]?.kind;
  if (kind !== 'word') return kind === 'punctuation' ? sqlText.spelling(at) : `<${kind}>`;
  // Some letters outside ASCII have a capital inside it, and must not spell a keyword.
  const word = sqlText.spelling(at);
  return /^\w+$/.test(word) ? word.toUpperCase() : word;
}

export class Condenser {
  readonly pieces: Piece[] = [];
  private readonly symbols: string[] = [];
  private readonly parameters = new Map<number, Parameter>();
  parameterCount = 0;

  constructor(private readonly sqlText: SqlText) {
    this.numberParameters();
    let depth = 0;
    let inValues = false;
    for (let at = 0; at < sqlText.tokens.length;) {
      const previous = this.pieces.at(-1)?.symbol;
      const startsRow: boolean = inValues && depth === 0 && (previous === 'VALUES' || previous === ',');
      const list: Piece | undefined = previous === 'IN' || startsRow ? this.listAt(at, startsRow) : undefined;
      const piece: Piece = list ?? this.constantAt(at) ?? { symbol: this.symbolAt(at), first: at, last: at };
      inValues ||= piece.symbol === 'VALUES' && this.pieces[0]?.symbol === 'INSERT' && previous !== 'INTO';
      inValues &&= !(ENDS_VALUES.has(piece.symbol) && depth === 0);
      if (OPENERS.has(piece.symbol) && ++depth > LIMITS.nesting)
        throw sqlText.error('tooComplex', at, `Parentheses and CASE can nest ${LIMITS.nesting} deep at most.`);
      if (CLOSERS.has(piece.symbol) && depth > 0) depth--;
      if (this.pieces.push(piece) > LIMITS.parsedTokens)
        throw tooLong(LIMITS.parsedTokens, 'words and signs outside its lists of constants');
      at = piece.last + 1;
    }
  }

  /** A name that is used twice is one parameter. */
  private numberParameters(): void {
    const named = new Map<string, number>();
    this.sqlText.tokens.forEach(({ kind }, at) => {
      if (kind !== 'parameter') return;
      const name = this.sqlText.spelling(at).toUpperCase();
      if (name === '?' ? named.size > 0 : this.parameterCount > named.size)
        throw this.sqlText.error('mixedParameters', at, 'Use either ? or :name for all the parameters of a statement.');
      const index = named.get(name) ?? this.parameterCount++;
      if (name !== '?') named.set(name, index);
      this.parameters.set(at, { kind: 'parameter', at, index });
    });
  }

  private symbolAt(at: number): string {
    return (this.symbols[at] ??= symbolOf(this.sqlText, at));
  }

  private constantAt(at: number): Piece | undefined {
    const piece = (symbol: string, constant: Expression, last = at): Piece => ({ symbol, first: at, last, constant });
    const symbol = this.symbolAt(at);
    if (symbol === '<number>' || symbol === '<text>') return piece(symbol, { kind: 'literal', at });
    if (symbol === '<binary>' || symbol === '<braced>') return piece('<other constant>', { kind: 'literal', at });
    if (symbol === '<parameter>') return piece(symbol, this.parameters.get(at)!);
    if (symbol === 'NULL') return piece(symbol, { kind: 'null', at });
    if (symbol === 'DEFAULT') return piece(symbol, { kind: 'default', at });
    if (symbol === 'TRUE' || symbol === 'FALSE') return piece(symbol, { kind: 'truth', at, value: symbol === 'TRUE' });
    const escaped = symbol === '{';
    const moment = escaped ? MOMENT_ESCAPES.get(this.symbolAt(at + 1)) : MOMENT_WORDS.get(symbol);
    const textAt = escaped ? at + 2 : at + 1;
    if (!moment || this.symbolAt(textAt) !== '<text>' || (escaped && this.symbolAt(at + 3) !== '}')) return undefined;
    return piece('<other constant>', { kind: 'literal', at: textAt, moment }, escaped ? at + 3 : textAt);
  }

  private rowAt(start: number): { values: Expression[]; last: number } | undefined {
    const values: Expression[] = [];
    for (let at = start; this.symbolAt(at) === (at === start ? '(' : ',');) {
      const negative = this.symbolAt(at + 1) === '-' && this.symbolAt(at + 2) === '<number>';
      const piece = this.constantAt(negative ? at + 2 : at + 1);
      if (!piece?.constant) return undefined;
      values.push(negative ? { kind: 'literal', at: piece.first, negative } : piece.constant);
      at = piece.last + 1;
      if (this.symbolAt(at) === ')') return { values, last: at };
    }
    return undefined;
  }

  private listAt(first: number, several: boolean): Piece | undefined {
    const rows: Expression[][] = [];
    let last = first;
    for (let row = this.rowAt(first); row;) {
      rows.push(row.values);
      last = row.last;
      if (!several || this.symbolAt(last + 1) !== ',') break;
      row = this.rowAt(this.symbolAt(last + 2) === 'VALUES' ? last + 3 : last + 2);
    }
    return rows.length > 0 ? { symbol: '<list>', first, last, rows } : undefined;
  }
}
