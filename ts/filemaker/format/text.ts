/** Text is compressed by Unicode Technical Standard 6 (SCSU), and each byte is then masked. */

const MASK = 0x5a;
const FIXED_WINDOWS = [0x0000, 0x0080, 0x0100, 0x0300, 0x2000, 0x2080, 0x2100, 0x3000];
const INITIAL_WINDOWS = [0x0080, 0x00c0, 0x0400, 0x0600, 0x0900, 0x3040, 0x30a0, 0xff00];
const NAMED_PLACES = [0x00c0, 0x0250, 0x0370, 0x0530, 0x3040, 0x30a0, 0xff60];

/** Tags that come in runs of eight, one for each window, are named by the first. */
const BYTE_TAGS = { quote: 0x01, defineFar: 0x0b, quoteUnit: 0x0e, toUnicode: 0x0f, select: 0x10, define: 0x18 };
const UNICODE_TAGS = { select: 0xe0, define: 0xe8, quoteUnit: 0xf0, defineFar: 0xf1, reserved: 0xf2 };

/** A bit for each of NUL, tab, LF and CR, the control characters that stand for themselves. */
const PLAIN_CONTROLS = 0b10_0110_0000_0001;
const isTag = (byte: number): boolean => byte < 0x20 && ((PLAIN_CONTROLS >> byte) & 1) === 0;

const scratch = Buffer.alloc(16_384);
const room = (size: number): Buffer => (size <= scratch.length ? scratch : Buffer.allocUnsafe(size));

export interface SizedText {
  readonly text: string;
  /** The offset just after it. */
  readonly end: number;
}

class Decoder {
  private readonly windows = [...INITIAL_WINDOWS];
  private active = 0;
  private isUnicode = false;
  private isValid = true;
  private readonly units: Buffer;
  private size = 0;

  constructor(
    private readonly bytes: Buffer,
    private at: number,
    private readonly end: number,
  ) {
    // One byte can stand for a surrogate pair.
    this.units = room(4 * (end - at));
  }

  decode(): string | undefined {
    while (this.at < this.end) this.step();
    return this.isValid && this.at === this.end ? this.units.toString('utf16le', 0, this.size) : undefined;
  }

  /** Stops once `length` UTF-16 code units have come out. */
  decodeUnits(length: number): SizedText | undefined {
    while (this.size < 2 * length && this.at < this.end) this.step();
    const isWhole = this.isValid && this.size === 2 * length && this.at <= this.end;
    return isWhole ? { text: this.units.toString('utf16le', 0, this.size), end: this.at } : undefined;
  }

  private step(): void {
    if (this.isUnicode) this.stepInUnicode(this.byte());
    else this.stepInBytes(this.byte());
  }

  private stepInBytes(byte: number): void {
    if (byte >= 0x80) this.put(this.windows[this.active]! + byte - 0x80);
    else if (!isTag(byte)) this.put(byte);
    else if (byte >= BYTE_TAGS.define) this.define(byte - BYTE_TAGS.define);
    else if (byte >= BYTE_TAGS.select) this.select(byte - BYTE_TAGS.select);
    else if (byte === BYTE_TAGS.toUnicode) this.isUnicode = true;
    else if (byte === BYTE_TAGS.quoteUnit) this.put(this.unit());
    else if (byte === BYTE_TAGS.defineFar) this.defineFar();
    else if (byte < BYTE_TAGS.quote + 8) this.quote(byte - BYTE_TAGS.quote);
    else this.isValid = false;
  }

  private stepInUnicode(byte: number): void {
    if (byte < UNICODE_TAGS.select || byte > UNICODE_TAGS.reserved) this.put(byte * 256 + this.byte());
    else if (byte < UNICODE_TAGS.define) this.select(byte - UNICODE_TAGS.select);
    else if (byte < UNICODE_TAGS.quoteUnit) this.define(byte - UNICODE_TAGS.define);
    else if (byte === UNICODE_TAGS.quoteUnit) this.put(this.unit());
    else if (byte === UNICODE_TAGS.defineFar) this.defineFar();
    else this.isValid = false;
  }

  private quote(window: number): void {
    const byte = this.byte();
    this.put(byte < 0x80 ? FIXED_WINDOWS[window]! + byte : this.windows[window]! + byte - 0x80);
  }

  private select(window: number): void {
    this.active = window;
    this.isUnicode = false;
  }

  private define(window: number): void {
    const place = this.byte();
    if (place >= 0xf9) this.windows[window] = NAMED_PLACES[place - 0xf9]!;
    else if (place >= 0x01 && place <= 0xa7) this.windows[window] = place * 0x80 + (place >= 0x68 ? 0xac00 : 0);
    else this.isValid = false;
    this.select(window);
  }

  private defineFar(): void {
    const unit = this.unit();
    this.windows[unit >> 13] = 0x10000 + 0x80 * (unit & 0x1fff);
    this.select(unit >> 13);
  }

  private put(codePoint: number): void {
    if (codePoint > 0xffff) {
      this.put(0xd7c0 + (codePoint >> 10));
      this.put(0xdc00 + (codePoint & 0x3ff));
    } else {
      this.units[this.size++] = codePoint;
      this.units[this.size++] = codePoint >> 8;
    }
  }

  private byte(): number {
    return (this.bytes[this.at++] ?? 0) ^ MASK;
  }

  private unit(): number {
    return this.byte() * 256 + this.byte();
  }
}

/** Gives undefined if the bytes are not text. */
export function decodeText(bytes: Buffer, start = 0, end = bytes.length): string | undefined {
  // Until its first tag, SCSU is Latin-1.
  const latin1 = room(end - start);
  for (let at = start; at < end; at++) {
    const byte = bytes[at]! ^ MASK;
    if (isTag(byte)) return new Decoder(bytes, start, end).decode();
    latin1[at - start] = byte;
  }
  return latin1.toString('latin1', 0, end - start);
}

/** Texts that follow one another from `at`, each behind a length byte. Stops at the first that is not whole. */
export function countedTexts(bytes: Buffer, at: number, count: number): string[] {
  const texts: string[] = [];
  while (texts.length < count && at < bytes.length) {
    const end = at + 1 + bytes[at]!;
    const text = end <= bytes.length ? decodeText(bytes, at + 1, end) : undefined;
    if (text === undefined) break;
    texts.push(text);
    at = end;
  }
  return texts;
}

/** No code unit takes more bytes than this, with the tags before it. */
const MOST_BYTES_A_UNIT = 6;

/**
 * A text behind its length in UTF-16 code units, as formulas and the paths of data sources have it. The length takes
 * one byte below 80, two from 80, or the two or four bytes after C2 or C4. Gives undefined unless the text is whole.
 */
export function readSizedText(bytes: Buffer, at: number): SizedText | undefined {
  const first = bytes[at] ?? 0xff;
  const size = first < 0x80 ? 1 : first < 0xc0 ? 2 : first === 0xc2 ? 3 : first === 0xc4 ? 5 : Infinity;
  const start = at + size;
  if (start > bytes.length) return undefined;
  const length = size === 1 ? first : size === 2 ? bytes.readUInt16BE(at) & 0x3fff : bytes.readUIntBE(at + 1, size - 1);
  return new Decoder(bytes, start, Math.min(bytes.length, start + MOST_BYTES_A_UNIT * length)).decodeUnits(length);
}
