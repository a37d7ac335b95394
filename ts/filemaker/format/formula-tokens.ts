/** Reads the *token form* of a formula: what its author typed, a token at a time. */
import { FORMULA_LIMITS } from '../../calculation/limits.js';
import type { Token } from '../../calculation/syntax/tokens.js';
import { countedInteger } from './integers.js';
import { readSizedText } from './text.js';

const FIRST_BYTES = {
  empty: 0x00,
  name: 0x0b,
  space: 0x0c,
  blockComment: 0x0d,
  lineComment: 0x0e,
  number: 0x10,
  text: 0x13,
  field: 0x16,
  variable: 0x1a,
  customFunction: 0x1b,
  plugIn: 0x1d,
  selector: 0x9c,
};
const PUNCTUATION = { first: 0x03, last: 0x07 };
const BUILT_IN = { first: 0x1e, firstOfTwoBytes: 0xf8, last: 0xfe };
const MARKS = { value: 0x02, functionKey: 0x14, plugInKey: 0x15, scientific: 0x40, qualified: 0x04 };

/** A number is kept in limbs of nine digits, with room for two more decimals than it shows. */
const LIMB_DIGITS = 9;
const GUARD_DIGITS = 2;
const MOST_LIMBS = 200;

class UnreadableToken extends Error {}

function whole<Part>(part: Part | undefined): Part {
  if (part === undefined) throw new UnreadableToken();
  return part;
}

class TokenReader {
  at = 0;

  constructor(private readonly bytes: Buffer) {}

  token(): Token | undefined {
    const first = this.integer(1);
    switch (first) {
      case FIRST_BYTES.empty:
        return undefined;
      case FIRST_BYTES.name:
        return this.skipping(1, { kind: 'name', name: this.styledText() });
      case FIRST_BYTES.space:
        return { kind: 'space', text: this.textToken() };
      case FIRST_BYTES.blockComment:
        return { kind: 'blockComment', text: this.textToken() };
      case FIRST_BYTES.lineComment:
        return { kind: 'lineComment', text: this.textToken() };
      case FIRST_BYTES.number:
        return { kind: 'number', digits: this.digits(), isScientific: this.integer(2) === MARKS.scientific };
      case FIRST_BYTES.text:
        return { kind: 'text', text: this.styledText() };
      case FIRST_BYTES.field: {
        const isQualified = (this.integer(1) & MARKS.qualified) !== 0;
        return this.skipping(2, { kind: 'field', occurrence: this.id(), field: this.id(), isQualified });
      }
      case FIRST_BYTES.variable:
        return { kind: 'variable', name: this.text() };
      case FIRST_BYTES.customFunction:
        this.expect(MARKS.functionKey);
        return { kind: 'customFunction', id: this.id() };
      case FIRST_BYTES.plugIn:
        this.take(2);
        this.expect(MARKS.plugInKey);
        return {
          kind: 'plugIn',
          vendor: this.take(4)
            .toString('latin1')
            .replace(/[^ -~]/g, '?'),
          id: this.integer(2),
        };
      case FIRST_BYTES.selector:
        return { kind: 'selector', id: this.integer(1) };
      default:
        return this.builtIn(first);
    }
  }

  private builtIn(first: number): Token {
    const isPunctuation = first >= PUNCTUATION.first && first <= PUNCTUATION.last;
    if (!isPunctuation && (first < BUILT_IN.first || first > BUILT_IN.last)) throw new UnreadableToken();
    return { kind: 'builtIn', id: first < BUILT_IN.firstOfTwoBytes ? first : first * 256 + this.integer(1) };
  }

  private digits(): string {
    this.expect(MARKS.value);
    const wholeLimbs = this.integer(2);
    const decimals = this.integer(2);
    const limbs = wholeLimbs + Math.ceil((decimals + GUARD_DIGITS) / LIMB_DIGITS);
    if (limbs > MOST_LIMBS) throw new UnreadableToken();
    const digits = Array.from({ length: limbs }, () => String(this.integer(4)).padStart(LIMB_DIGITS, '0')).join('');
    if (digits.length !== limbs * LIMB_DIGITS) throw new UnreadableToken();
    const point = wholeLimbs * LIMB_DIGITS;
    const fraction = digits.slice(point).replace(/0+$/, '');
    return digits.slice(0, point).replace(/^0+/, '') + (fraction && `.${fraction}`) || '0';
  }

  private text(): string {
    const { text, end } = whole(readSizedText(this.bytes, this.at));
    this.at = end;
    return text;
  }

  private styledText(): string {
    const text = this.text();
    const hasStyles = this.integer(1) !== 0;
    return this.skipping(hasStyles ? this.integer(4) : 0, text);
  }

  private textToken(): string {
    this.expect(FIRST_BYTES.text);
    return this.styledText();
  }

  /** A counted integer behind a further length byte. An empty one, which a deleted field can have, is 0. */
  private id(): number {
    return countedInteger(this.take(this.integer(1))) ?? 0;
  }

  private expect(byte: number): void {
    if (this.integer(1) !== byte) throw new UnreadableToken();
  }

  private integer(size: number): number {
    return this.take(size).readUIntBE(0, size);
  }

  private take(size: number): Buffer {
    if (this.at + size > this.bytes.length) throw new UnreadableToken();
    return this.bytes.subarray(this.at, (this.at += size));
  }

  private skipping<Read>(size: number, read: Read): Read {
    this.take(size);
    return read;
  }
}

/** Never throws. A token that cannot be read ends the list, as one of the kind `unreadable`. */
export function readFormulaTokens(bytes: Buffer): Token[] {
  const reader = new TokenReader(bytes);
  const tokens: Token[] = [];
  while (reader.at < bytes.length && tokens.length <= FORMULA_LIMITS.storedTokens) {
    const byte = bytes[reader.at]!;
    try {
      const token = reader.token();
      if (token) tokens.push(token);
    } catch (error) {
      if (!(error instanceof UnreadableToken)) throw error;
      return [...tokens, { kind: 'unreadable', byte }];
    }
  }
  return tokens;
}
