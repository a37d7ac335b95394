/**
 * Reads JSON as FileMaker does, with the same leniencies and the same messages, for formulas look at both. It keeps
 * the open arrays and objects in a list, and so never recurses.
 */
import { spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import { isNested, type Json, type JsonArray, JsonFault, JsonNumber, type JsonObject, realNumber } from './document.js';

export const DEEPEST_JSON = 1000;

const TOKEN =
  /[ \t\r\n]*(true|false|null|[-+\d]\d*(?:\.\d*)?(?:[eE][-+]?\d*)?|\/\*[^]*?(?:\*\/|$)|\/\/[^\r\n]*|[^]|$)/y;
const QUOTE_OR_ESCAPE = /["\\]/g;
const ESCAPES: Readonly<Record<string, string>> = {
  '"': '"',
  '/': '/',
  '\\': '\\',
  b: '\b',
  f: '\f',
  n: '\n',
  r: '\r',
  t: '\t',
};
const LITERALS = new Map<string, Json>([
  ['true', true],
  ['false', false],
  ['null', null],
]);
const INTEGERS = { least: -(2n ** 63n), most: 2n ** 64n - 1n };

const closerOf = (nested: JsonArray | JsonObject): string => (Array.isArray(nested) ? ']' : '}');

class Reader {
  private at = 0;
  /** Where the last token began. */
  private start = 0;
  private elements = 0;
  private root: Json = null;
  private readonly open: (JsonArray | JsonObject)[] = [];
  /** The key for the next value of an object. */
  private key = '';
  /** Whether the innermost array or object has just opened. */
  private isFresh = false;
  private readonly faults: string[] = [];

  /** A lenient reading takes comments, final commas, repeated keys and any root, and ignores what follows. */
  constructor(
    private readonly text: string,
    private readonly isStrict: boolean,
  ) {}

  read(): Json | JsonFault {
    let isGoing = this.value();
    while (isGoing && this.open.length > 0) {
      if (this.open.length >= DEEPEST_JSON && this.peek() !== closerOf(this.open.at(-1)!))
        return new JsonFault('Exceeded stackLimit in readValue().');
      isGoing = this.continueNested(this.open.at(-1)!);
    }
    // After a fault, each open array and object is skipped to its end.
    for (const nested of this.open.reverse()) while (![closerOf(nested), ''].includes(this.token()));
    if (this.isStrict && this.token() !== '') this.fail('Extra non-whitespace after JSON value.');
    else if (this.isStrict && !isNested(this.root))
      this.fail('A valid JSON document must be either an array or an object value.', 0);
    return this.faults.length > 0 ? new JsonFault(this.faults.join('\r')) : this.root;
  }

  private continueNested(nested: JsonArray | JsonObject): boolean {
    const closer = closerOf(nested);
    let mayClose = this.isFresh;
    if (!this.isFresh) {
      const token = this.token(true);
      if (token === closer) return this.close();
      if (token !== ',')
        return this.fail(`Missing ',' or '${closer}' in ${closer === ']' ? 'array' : 'object'} declaration`);
      mayClose = !this.isStrict || (closer === '}' && this.key === '');
    }
    if (mayClose && this.peek() === closer) return this.token() === closer && this.close();
    return (Array.isArray(nested) || this.member(nested)) && this.value();
  }

  private close(): boolean {
    this.open.pop();
    this.isFresh = false;
    return true;
  }

  private member(object: JsonObject): boolean {
    const token = this.token(true);
    if (token.length < 2 || !token.startsWith('"')) return this.fail("Missing '}' or object member name");
    const key = this.string(token);
    if (key === undefined) return false;
    if (this.isStrict && object.has(key)) return this.fail(`Duplicate key: '${key}'`);
    this.key = key;
    return this.token() === ':' || this.fail("Missing ':' after object member name");
  }

  private value(): boolean {
    const token = this.token();
    const value = token === '[' ? [] : token === '{' ? new Map<string, Json>() : this.scalar(token);
    if (value === undefined) return false;
    checkLimit('elements', ++this.elements);
    const parent = this.open.at(-1);
    if (!parent) this.root = value;
    else if (Array.isArray(parent)) parent.push(value);
    else parent.set(this.key, value);
    this.isFresh = isNested(value);
    if (isNested(value)) this.open.push(value);
    return true;
  }

  private scalar(token: string): Json | undefined {
    if (token.length > 1 && token.startsWith('"')) return this.string(token);
    if (/^[-+\d]/.test(token)) return this.number(token);
    if (!LITERALS.has(token)) this.fail('Syntax error: value, object or array expected.');
    return LITERALS.get(token);
  }

  private number(token: string): JsonNumber | undefined {
    const integer = /^-?\d{0,20}$/.test(token) ? BigInt(token === '-' ? 0 : token) : undefined;
    if (integer !== undefined && integer >= INTEGERS.least && integer <= INTEGERS.most)
      return new JsonNumber(String(integer));
    spend(20);
    if (Number.isFinite(Number(token))) return realNumber(Number(token));
    this.fail(`'${token}' is not a number.`);
    return undefined;
  }

  private string(token: string): string | undefined {
    let text = '';
    let done = 1;
    for (let at = token.indexOf('\\'); at >= 0; at = token.indexOf('\\', done)) {
      spend(2);
      const plain = ESCAPES[token[at + 1]!];
      const escape = plain === undefined ? unicodeEscape(token, at) : { text: plain, end: at + 2 };
      if (escape.text instanceof JsonFault) {
        this.fail(`${escape.text.message}\rSee ${this.place(this.start + escape.end)} for detail.`);
        return undefined;
      }
      text += token.slice(done, at) + escape.text;
      done = escape.end;
    }
    return text + token.slice(done, -1);
  }

  /** Gives '' at the end, and a lone quote for a string that never closes. */
  private token(skipsComments = !this.isStrict): string {
    for (;;) {
      spend(2);
      TOKEN.lastIndex = this.at;
      const token = TOKEN.exec(this.text)![1]!;
      this.at = TOKEN.lastIndex;
      this.start = this.at - token.length;
      if (token === '"') return this.restOfString();
      if (!skipsComments || token.length < 2 || !token.startsWith('/')) return token;
    }
  }

  private restOfString(): string {
    for (QUOTE_OR_ESCAPE.lastIndex = this.at; QUOTE_OR_ESCAPE.test(this.text); QUOTE_OR_ESCAPE.lastIndex++) {
      this.at = QUOTE_OR_ESCAPE.lastIndex;
      if (this.text[this.at - 1] === '"') return this.text.slice(this.start, this.at);
    }
    this.at = this.text.length;
    return '"';
  }

  private peek(): string {
    const { at } = this;
    const token = this.token();
    this.at = at;
    return token;
  }

  /** Columns count the bytes of UTF-8. */
  private place(offset: number): string {
    spend(offset / 4);
    const before = this.text.slice(0, offset).replace(/\r\n?/g, '\n');
    const line = before.length - before.replace(/\n+/g, '').length + 1;
    return `Line ${line}, Column ${Buffer.byteLength(before.slice(before.lastIndexOf('\n') + 1)) + 1}`;
  }

  private fail(message: string, offset = this.start): false {
    this.faults.push(`* ${this.place(offset)}\r  ${message}`);
    return false;
  }
}

interface Escape {
  readonly text: string | JsonFault;
  /** Where it ends, or where it was found to be wrong. */
  readonly end: number;
}

const faulty = (message: string, end: number): Escape => ({ text: new JsonFault(message), end });

function codeUnit(token: string, from: number): Escape {
  const bad = 'Bad unicode escape sequence in string:';
  if (token.length - 1 - from < 4) return faulty(`${bad} four digits expected.`, from);
  const digits = token.slice(from, from + 4);
  const wrong = digits.search(/[^\da-f]/i);
  if (wrong >= 0) return faulty(`${bad} hexadecimal digit expected.`, from + wrong + 1);
  return { text: String.fromCharCode(parseInt(digits, 16)), end: from + 4 };
}

function unicodeEscape(token: string, at: number): Escape {
  if (token[at + 1] !== 'u') return faulty('Bad escape sequence in string', at + 2);
  const { text, end } = codeUnit(token, at + 2);
  if (text instanceof JsonFault || text < '\uD800' || text > '\uDFFF') return { text, end };
  if (text >= '\uDC00') return { text: '\uFFFD'.repeat(3), end };
  if (token.length - 1 - end < 6)
    return faulty('additional six characters expected to parse unicode surrogate pair.', end);
  if (!token.startsWith('\\u', end))
    return faulty(
      'expecting another \\u token to begin the second half of a unicode surrogate pair',
      end + (token[end] === '\\' ? 2 : 1),
    );
  const low = codeUnit(token, end + 2);
  return low.text instanceof JsonFault
    ? low
    : { text: text + String.fromCharCode(0xdc00 | (low.text.charCodeAt(0) & 0x3ff)), end: low.end };
}

export function readJson(text: string, manner: 'strict' | 'lenient'): Json | JsonFault {
  return new Reader(text.startsWith('\uFEFF') ? text.slice(1) : text, manner === 'strict').read();
}
