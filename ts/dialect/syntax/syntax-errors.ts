/** Says what Ohm expected, in the user's terms. */
import { excerpt, type SqlError } from '../../model/errors.js';
import { absentConstruct } from './absent-features.js';
import type { Piece } from './condenser.js';
import { CLAUSE_WORDS, STRUCTURAL_WORDS } from './keywords.js';
import type { SqlText } from './scanner.js';
import type { Alphabet } from './symbols.js';

/** The part of Ohm's own type that its declarations leave out. */
export interface Failure {
  readonly type: string;
  readonly text: string;
}

const STARTS_OF_VALUES = new Set(
  `NULL TRUE FALSE DEFAULT NOT CASE CAST EXISTS UNIQUE INTERVAL EXTRACT TRIM SUBSTRING POSITION ( { + - <parameter> TOP
   ALL DISTINCT`.split(/\s+/),
);

function expectations(failures: readonly Failure[], alphabet: Alphabet): string[] {
  const found = failures.flatMap(({ type, text }) => {
    if (type === 'string') return alphabet.symbol(text).replace('<list>', '(');
    return type === 'description' && !text.startsWith('not ') ? text.replace('end of input', 'the end') : [];
  });
  const wantsValue = found.includes('CASE');
  const rest = found.filter((symbol) => !wantsValue || !(STARTS_OF_VALUES.has(symbol) || symbol === 'a name'));
  const shown = rest.map((symbol) => symbol.replace('<parameter>', '?').replace(/^\W+$/, '"$&"'));
  return [...new Set([...(wantsValue ? ['a value'] : []), ...shown.reverse()])];
}

function hint(sqlText: SqlText, found: Piece | undefined, previous: Piece | undefined, expected: string[]): string {
  if (previous?.symbol === ';') return ' Send one statement at a time.';
  if (found?.symbol === '[') return ' Put names in double quotes, not in brackets.';
  if (found?.symbol === '.' && previous) return ' A table has no schema or catalog before its name.';
  const isKeyword = found && (STRUCTURAL_WORDS.has(found.symbol) || CLAUSE_WORDS.has(found.symbol));
  const couldBeName = isKeyword && (expected.includes('a name') || expected.includes('a value'));
  return couldBeName ? ` If ${sqlText.spelling(found.first)} is a name, put it in double quotes.` : '';
}

export function syntaxError(
  sqlText: SqlText,
  pieces: readonly Piece[],
  position: number,
  failures: readonly Failure[],
  alphabet: Alphabet,
): SqlError {
  const found = pieces[position];
  const expected = expectations(failures, alphabet);
  const choices = [expected.slice(0, -1).join(', '), expected.at(-1) ?? 'something else'].filter(Boolean).join(' or ');
  const shown = found ? `found ${excerpt(sqlText.spelling(found.first))}` : 'the statement ends';
  const advice = absentConstruct(pieces, position) ?? hint(sqlText, found, pieces[position - 1], expected);
  const detail = `Expected ${choices}, but ${shown}.${advice}`;
  return sqlText.error('syntax', found?.first ?? sqlText.tokens.length, detail);
}
