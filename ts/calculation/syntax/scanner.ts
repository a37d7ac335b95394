/** From a formula's text to its pieces. */
import { countWork, requireMemory } from '../../model/workload.js';
import { checkLimit } from '../limits.js';
import { MOST_PLACES } from '../values/decimal.js';
import { narrowed } from '../values/formats.js';
import { EXPONENT_BOUND } from '../values/number-text.js';
import { namePiece, type Piece, signPiece } from './pieces.js';
import { QUOTES, SIGN_CHARACTERS } from './quoting.js';
import { BadSyntax } from './syntax-errors.js';

const SPACES = String.raw`\t-\r \u00A0\u2000-\u200A\u3000`;
const sticky = (source: string): RegExp => new RegExp(source, 'iy');

const SPACE = sticky(`[${SPACES}]+`);
const SIGN = sticky(`<[=>]|>=|[${SIGN_CHARACTERS}]`);
const WORD = sticky(String.raw`[^${SPACES}${SIGN_CHARACTERS}${QUOTES}\\}\u2212]+`);
const QUOTE = sticky(`[${QUOTES}]`);
const WITHIN_TEXT = new RegExp(String.raw`[${QUOTES}\\\u00B6\r]`, 'g');
const ESCAPED = new RegExp(String.raw`[${QUOTES}\\\u00B6]`);
const NUMBERS = {
  '.': sticky(String.raw`(?=[\d.])\d*(?:\.\d*)?(?:e[+-]?\d*)?`),
  ',': sticky(String.raw`(?=[\d,])\d*(?:,\d*)?(?:e[+-]?\d*)?`),
};
const KEYWORD = /^(?:and|or|xor|not)$/i;
/** V8 keeps a joined text as a tree of its parts. */
const BYTES_AN_ESCAPE = 64;

class Scanner {
  private at = 0;
  /** The text with full-width signs as ASCII. Names and literals are cut from `text`, at the same offsets. */
  private readonly narrow: string;

  constructor(
    private readonly text: string,
    private readonly point: '.' | ',',
  ) {
    this.narrow = narrowed(text);
  }

  scan(): Piece[] {
    const pieces: Piece[] = [];
    for (this.skipSpace(); this.at < this.text.length; this.skipSpace()) {
      pieces.push(this.piece(/[vn)\]]/.test(pieces.at(-1)?.symbol ?? '')));
      checkLimit('textTokens', pieces.length);
    }
    return pieces;
  }

  private piece(followsOperand: boolean): Piece {
    if (this.take(QUOTE)) return { symbol: 'v', formula: { kind: 'text', text: this.restOfText() } };
    const number = this.take(NUMBERS[this.point]);
    if (number) return { symbol: 'v', formula: { kind: 'number', digits: checkedDigits(number) } };
    const sign = this.take(SIGN) ?? this.keyword();
    // Where no binary operator can stand, `and`, `or` and `xor` are names, which `Let` may have bound.
    if (sign && !followsOperand && sign !== 'not' && KEYWORD.test(sign)) return namePiece({ kind: 'name', name: sign });
    return sign ? signPiece(sign === ',' ? ';' : sign) : this.name();
  }

  private take(pattern: RegExp): string | undefined {
    countWork(1);
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.narrow)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  private sees(text: string): boolean {
    return this.narrow.startsWith(text, this.at);
  }

  private skipSpace(): void {
    for (this.take(SPACE); this.sees('//') || this.sees('/*'); this.take(SPACE)) {
      if (this.sees('//')) this.take(/[^\r]*/y);
      else this.skipBlockComment();
    }
  }

  /** Block comments nest. */
  private skipBlockComment(): void {
    const marks = /\/\*|\*\//g;
    marks.lastIndex = this.at;
    let depth = 0;
    do {
      const mark = marks.exec(this.narrow);
      if (!mark) throw new BadSyntax('openComment');
      depth += mark[0] === '/*' ? 1 : -1;
    } while (depth > 0);
    this.at = marks.lastIndex;
  }

  private restOfText(): string {
    let text = '';
    for (let escapes = 0; ; escapes++) {
      countWork(1);
      if (escapes % 4096 === 0) requireMemory(BYTES_AN_ESCAPE * escapes);
      WITHIN_TEXT.lastIndex = this.at;
      const found = WITHIN_TEXT.exec(this.text);
      if (!found) throw new BadSyntax('openText');
      const [mark] = found;
      text += this.text.slice(this.at, found.index);
      this.at = found.index + 1;
      const next = this.text.charAt(this.at);
      if (mark === '¶') text += '\r';
      else if (mark === '\r') text += ' ';
      else if (mark === '\\') text += ESCAPED.test(next) ? this.text[this.at++] : mark;
      else if (next === '"') text += this.text[this.at++];
      else return text;
    }
  }

  /** An operator that is written as a word. */
  private keyword(): string | undefined {
    const start = this.at;
    const word = this.take(WORD);
    if (word && KEYWORD.test(word)) return word.toLowerCase();
    this.at = start;
    return undefined;
  }

  /** A name runs over the spaces between its words, up to a sign, a keyword or a `${`. */
  private words(): string {
    const start = this.at;
    let end = start;
    while (!this.sees('${') && !this.keyword()) {
      const word = this.take(WORD);
      if (!word) break;
      const quoted = word.indexOf('::${');
      end = quoted < 0 ? this.at : this.at - word.length + quoted + '::'.length;
      if (quoted >= 0 || !this.take(SPACE)) break;
    }
    this.at = end;
    return this.text.slice(start, end);
  }

  private quotedName(): string {
    const end = this.narrow.indexOf('}', this.at);
    if (end < 0) throw new BadSyntax('unbalanced');
    const name = this.text.slice(this.at + '${'.length, end);
    this.at = end + 1;
    return name;
  }

  private name(): Piece {
    const isQuoted = this.sees('${');
    const first = isQuoted ? this.quotedName() : this.words();
    if (!first) throw new BadSyntax('operandExpected');
    if (!isQuoted && first.startsWith('$')) return namePiece({ kind: 'variable', name: first });
    const written = isQuoted ? `${first}${this.sees('::') ? this.words() : ''}` : first;
    const colons = written.indexOf('::', isQuoted ? first.length : 0);
    if (colons < 0) return namePiece({ kind: 'name', name: first });
    const name = written.slice(colons + '::'.length) || (this.sees('${') ? this.quotedName() : '');
    return namePiece({ kind: 'name', name, occurrence: written.slice(0, colons) });
  }
}

function checkedDigits(written: string): string {
  const digits = written.replace(',', '.');
  const [, mantissa, exponent = '0'] = /^(\d*\.\d+|\d+)(?:e([+-]?\d+))?$/i.exec(digits) ?? [];
  if (!mantissa || mantissa.length > 2 * MOST_PLACES || Math.abs(Number(exponent)) >= EXPONENT_BOUND)
    throw new BadSyntax('badNumber');
  return digits;
}

/** Where the decimal separator is a point, a comma separates arguments as `;` does. */
export function scan(text: string, decimalSeparator: string): Piece[] {
  return new Scanner(text, decimalSeparator === ',' ? ',' : '.').scan();
}
