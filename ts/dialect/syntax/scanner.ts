/** The quick first pass. It cuts a statement into tokens, and gives its shape: the text without its literals. */
import { excerpt, type Place, type ProblemName, SqlError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { DEFAULT_TEXT_LENGTH } from '../../model/schema.js';

export type TokenKind =
  | 'word'
  | 'quoted'
  | 'punctuation'
  | 'parameter'
  | 'number'
  | 'text'
  /** `X'1f'` or `B'110'`. */
  | 'binary'
  /** A date, time or timestamp in bare braces, such as `{03/15/2024}`. */
  | 'braced';

export interface Token {
  readonly kind: TokenKind;
  readonly start: number;
  readonly end: number;
}

/** All that a plan may assume of a literal without looking at its value. */
export type LiteralClass =
  | 'integer'
  | 'decimal'
  | 'anyNumber'
  | 'shortText'
  | 'longText'
  | 'hugeText'
  | 'binary'
  | 'date'
  | 'time'
  | 'timestamp';

export const SHORT_TEXT_LENGTH = 255;

const PATTERNS = {
  word: /[\p{L}_][\p{L}\p{M}\p{N}_]*/uy,
  number: /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y,
  braced: /\{\s*-?\d[^{}']{0,60}\}/y,
  parameter: /\?|:[A-Za-z]\w*/y,
  punctuation: /<>|<=|>=|!=|\|\||\*\*|[-+*/%^=<>(),.;[\]{}]/y,
};

const BETWEEN_VALUES =
  'AND|AS|BETWEEN|BY|DISTINCT|ELSE|FROM|GROUP|HAVING|INNER|JOIN|LIKE|NOT|ON|OR|ORDER|SELECT|SET|THEN|UNION|WHEN|WHERE';
const NEVER_ENDS_VALUE = new RegExp(`^([-+*/%^=<>!|(,;[]*|${BETWEEN_VALUES})$`, 'i');
let mayStartValue: RegExp | undefined;

const HINTS: Record<string, string> = {
  '`': 'Put names in double quotes.',
  ':': 'fmsql has no :: casts. Write CAST(x AS type).',
  '~': 'fmsql has no regular expressions. Use LIKE or ILIKE.',
  '&': 'Join text with ||.',
  '#': "Write a date as DATE '2024-03-15', and put a name with # in double quotes.",
  '‘': 'Use straight quotes.',
  '’': 'Use straight quotes.',
  '“': 'Use straight quotes.',
  '”': 'Use straight quotes.',
};

const isDigit = (code: number): boolean => code >= 0x30 && code <= 0x39;

const isAsciiLetter = (code: number): boolean => code === 0x5f || ((code | 0x20) >= 0x61 && (code | 0x20) <= 0x7a);

export class SqlText {
  readonly tokens: Token[] = [];
  /** Statements with the same shape differ only in the values of their literals, token for token. */
  readonly shape: string;

  /** `strict` keeps to FileMaker's own rules. */
  constructor(
    readonly text: string,
    readonly strict: boolean,
  ) {
    if (text.length > LIMITS.statementCharacters) throw tooLong(LIMITS.statementCharacters, 'characters');
    let shape = '';
    let copied = 0;
    for (let at = this.skipBlanks(0); at < text.length;) {
      const token = this.tokenAt(at);
      if (this.tokens.push(token) > LIMITS.statementTokens) throw tooLong(LIMITS.statementTokens, 'words and signs');
      const literalClass = this.classOf(token);
      if (literalClass) {
        shape += `${text.slice(copied, token.start)}\0${literalClass}\0`;
        copied = token.end;
      }
      at = this.skipBlanks(token.end);
    }
    this.shape = shape + text.slice(copied);
  }

  /** The token as it was written. Past the last, there is empty text. */
  spelling(index: number): string {
    const token = this.tokens[index];
    return token ? this.text.slice(token.start, token.end) : '';
  }

  /** A quoted name, a literal's content, or a word, without its quotes or braces. */
  content(index: number): string {
    const spelling = this.spelling(index);
    const kind = this.tokens[index]?.kind;
    if (kind === 'quoted') return spelling.slice(1, -1).replaceAll('""', '"');
    if (kind === 'braced') return spelling.slice(1, -1);
    if (kind !== 'text' && kind !== 'binary') return spelling;
    return spelling.slice(spelling.indexOf("'") + 1, -1).replaceAll("''", "'");
  }

  /** Whether a text token is `''` or `N''`. */
  isEmptyText(index: number): boolean {
    const { start, end } = this.tokens[index]!;
    return end - start === (this.text[start] === "'" ? 2 : 3);
  }

  /** The text from the first of these tokens to the last. */
  between(first: number, last: number): string {
    return this.text.slice(this.tokens[first]?.start, this.tokens[last]?.end);
  }

  classOf({ kind, start, end }: Token): LiteralClass | undefined {
    const length = end - start;
    switch (kind) {
      case 'text':
        return length <= SHORT_TEXT_LENGTH ? 'shortText' : length <= DEFAULT_TEXT_LENGTH ? 'longText' : 'hugeText';
      case 'number': {
        const digits = this.text.slice(start, end);
        return /^\d{1,9}$/.test(digits) ? 'integer' : /^[\d.]{1,15}$/.test(digits) ? 'decimal' : 'anyNumber';
      }
      case 'braced': {
        const content = this.text.slice(start, end);
        return !content.includes(':') ? 'date' : /^\{\s*\d+[-/.]/.test(content) ? 'timestamp' : 'time';
      }
      default:
        return kind === 'binary' ? kind : undefined;
    }
  }

  error(problem: ProblemName, token: number, detail: string): SqlError {
    return new SqlError(problem, detail, this.placeOf(this.tokens[token]?.start ?? this.text.length));
  }

  /** Call it where the statement uses what FileMaker lacks. */
  extension(token: number, what: string, problem: ProblemName = 'syntax'): void {
    if (this.strict)
      throw this.error(problem, token, `FileMaker does not accept ${what}, so Dialect=FileMaker refuses it.`);
  }

  private placeOf(position: number): Place {
    let line = 1;
    let lineStart = 0;
    for (let at = this.text.indexOf('\n'); at >= 0 && at < position; at = this.text.indexOf('\n', at + 1)) {
      line++;
      lineStart = at + 1;
    }
    return { line, offset: position - lineStart };
  }

  private syntaxError(position: number, detail: string): SqlError {
    return new SqlError('syntax', detail, this.placeOf(position));
  }

  private skipBlanks(start: number): number {
    const { text } = this;
    for (let at = start; ;) {
      const code = text.charCodeAt(at);
      if (code === 0x20 || code === 0x0a || code === 0x0d || code === 0x09) at++;
      else if ((code < 0x20 || code > 0x7f) && !this.strict && /\s/.test(text[at]!)) at++;
      else if (code !== 0x2f && code !== 0x2d) return at;
      else if (text.startsWith('/*', at)) {
        const end = text.indexOf('*/', at + 2);
        if (end < 0) throw this.syntaxError(at, 'This comment has no end. Close it with */.');
        at = end + 2;
      } else if (text.startsWith('//', at) || this.isDashComment(at)) at = text.indexOf('\n', at) + 1 || text.length;
      else return at;
    }
  }

  /** In FileMaker `5 --2` is 7, so two dashes start a comment only where they cannot be a minus and a sign. */
  private isDashComment(at: number): boolean {
    if (this.strict || !this.text.startsWith('--', at)) return false;
    const last = this.tokens.length - 1;
    const followsValue = this.spelling(last - 1) === '.' || !NEVER_ENDS_VALUE.test(this.spelling(last));
    mayStartValue ??= new RegExp(`^(?!(${BETWEEN_VALUES})(?![\\p{L}\\p{N}_]))[\\p{L}\\d_.'"(?:{]`, 'iu');
    return !followsValue || !mayStartValue.test(this.text.slice(at + 2, at + 12));
  }

  private tokenAt(start: number): Token {
    const { text } = this;
    const code = text.charCodeAt(start);
    if (code === 0x27) return this.quotedToken('text', start, start);
    if (code === 0x22) return this.quotedToken('quoted', start, start);
    if (text.charCodeAt(start + 1) === 0x27) {
      if ('XxBb'.includes(text[start]!)) return this.quotedToken('binary', start, start + 1);
      if ('Nn'.includes(text[start]!) && !this.strict) return this.quotedToken('text', start, start + 1);
    }
    const wordEnd = isAsciiLetter(code) ? this.asciiWordEnd(start) : undefined;
    if (wordEnd) return { kind: 'word', start, end: wordEnd };
    const token =
      isDigit(code) || (code === 0x2e && isDigit(text.charCodeAt(start + 1)))
        ? this.matchedToken('number', start)
        : ((code === 0x7b ? this.matchedToken('braced', start) : undefined) ??
          this.matchedToken('punctuation', start) ??
          this.matchedToken('parameter', start) ??
          this.matchedToken('word', start));
    if (token) return token;
    const character = String.fromCodePoint(text.codePointAt(start)!);
    const hint = HINTS[character] ?? 'A name that has it needs double quotes.';
    const shown = /\p{C}|\s/u.test(character) ? `U+${code.toString(16).toUpperCase().padStart(4, '0')}` : character;
    throw this.syntaxError(start, `The character ${shown} cannot stand here. ${hint}`);
  }

  /** Spares most words the pattern for all scripts, which is slow to compile. */
  private asciiWordEnd(start: number): number | undefined {
    const { text } = this;
    for (let at = start + 1; ; at++) {
      const code = at < text.length ? text.charCodeAt(at) : 0;
      if (!isAsciiLetter(code) && !isDigit(code)) return code < 0x80 ? at : undefined;
    }
  }

  private matchedToken(kind: keyof typeof PATTERNS, start: number): Token | undefined {
    const pattern = PATTERNS[kind];
    pattern.lastIndex = start;
    if (!pattern.test(this.text)) return undefined;
    const end = pattern.lastIndex;
    const endsInPoint = kind === 'number' && this.text[end - 1] === '.';
    if (endsInPoint && this.strict)
      throw this.syntaxError(end - 1, 'FileMaker does not accept a number that ends in a point.');
    // The rest would be taken for an alias, and the number be wrong.
    if (kind === 'number' && /^(0x[\da-f]|[\d.]+_\d)/i.test(this.text.slice(start, end + 2)))
      throw this.syntaxError(start, "Write a number with digits alone, or in hexadecimal like X'1f'.");
    return { kind, start, end };
  }

  private quotedToken(kind: TokenKind, start: number, quoteAt: number): Token {
    const quote = this.text[quoteAt]!;
    let at = this.text.indexOf(quote, quoteAt + 1);
    while (at >= 0 && this.text[at + 1] === quote) at = this.text.indexOf(quote, at + 2);
    if (at >= 0) return { kind, start, end: at + 1 };
    const begun = excerpt(this.text.slice(start, start + 30));
    throw this.syntaxError(start, `${begun} has no closing ${quote}. Write a ${quote} inside it twice.`);
  }
}

export function tooLong(limit: number, unit: string): SqlError {
  const most = limit.toLocaleString('en');
  return new SqlError('tooComplex', `A statement can have at most ${most} ${unit}. Split it, or use parameters.`);
}
