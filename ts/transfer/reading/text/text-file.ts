/** The one place where an export's bytes become text. */
import iconv from 'iconv-lite';
import { isAscii, isUtf8 } from 'node:buffer';
import fs from 'node:fs';
import { advice, type Note, option } from '../../advice.js';
import { ExportError } from '../export-error.js';
import type { Progress } from '../raw-table.js';
import { guessEncoding } from './encoding-guess.js';

const HEAD_BYTES = 4096;
const SAMPLE_BYTES = 128 * 1024;

const STRUCTURE = Buffer.from('\t\n\r,;"<');

const BYTE_ORDER_MARKS = [
  ['efbbbf', 'utf-8'],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

export interface TextFile {
  readonly path: string;
  readonly encoding: string;
  readonly notes: readonly Note[];
}

export function readHead(path: string): Buffer {
  const head = Buffer.alloc(HEAD_BYTES);
  const descriptor = fs.openSync(path, 'r');
  try {
    return head.subarray(0, fs.readSync(descriptor, head));
  } finally {
    fs.closeSync(descriptor);
  }
}

/** From a byte order mark, or from where UTF-16 puts the zero bytes of its delimiters and digits. */
export function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString('hex', 0, 4);
  const marked = BYTE_ORDER_MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  if (marked) return marked;
  const [even = 0, odd = 0] = [0, 1].map((side) => head.filter((byte, at) => byte === 0 && at % 2 === side).length);
  if (Math.max(even, odd) * 20 < head.length || Math.min(even, odd) * 4 >= Math.max(even, odd)) return undefined;
  // A stray zero byte in a value leaves the delimiters without theirs.
  const marks = [...head.keys()].filter((at) => STRUCTURE.includes(head[at]!));
  const widened = marks.filter((at) => head[at ^ 1] === 0);
  if (marks.length > 0 ? widened.length * 2 <= marks.length : Math.max(even, odd) * 3 < head.length) return undefined;
  return odd > even ? 'utf-16le' : 'utf-16be';
}

export function countLineEnds(text: string): number {
  return text.match(/\r\n?|\n/g)?.length ?? 0;
}

/** Chunks that end after a byte which is part of no multi-byte character in UTF-8 or Shift-JIS, and not in a CRLF. */
async function* wholeCharacters(path: string): AsyncGenerator<Buffer> {
  let rest: Buffer[] = [];
  for await (const chunk of fs.createReadStream(path) as AsyncIterable<Buffer>) {
    const end = chunk.findLastIndex((byte) => byte < 0x40 && byte !== 0x0d) + 1;
    if (end > 0) {
      yield Buffer.concat([...rest, chunk.subarray(0, end)]);
      rest = [];
    }
    rest.push(chunk.subarray(end));
  }
  yield Buffer.concat(rest);
}

/** The first line that `isValid` refuses. */
async function findBadLine(path: string, isValid: (bytes: Buffer) => boolean): Promise<number> {
  let line = 1;
  for await (const chunk of wholeCharacters(path)) {
    const lines = chunk.toString('latin1').split(/\r\n?|\n/);
    if (!isValid(chunk)) return line + lines.findIndex((text) => !isValid(Buffer.from(text, 'latin1')));
    line += lines.length - 1;
  }
  return line;
}

async function detectEncoding(path: string): Promise<TextFile> {
  let sample = '';
  let utf8 = true;
  for await (const chunk of wholeCharacters(path)) {
    if (isAscii(chunk)) continue;
    utf8 &&= isUtf8(chunk);
    if (sample.length >= SAMPLE_BYTES && !utf8) break;
    if (sample.length >= SAMPLE_BYTES) continue;
    const words = chunk.toString('latin1').split(/[\x00-\x2f]+/);
    sample += ` ${words.filter((word) => word.length < 1000 && /[\x80-\xff]/.test(word)).join(' ')}`;
  }
  if (utf8) return { path, encoding: 'utf-8', notes: [] };
  const place = `Line ${await findBadLine(path, isUtf8)}`;
  const words = sample.split(' ').filter(Boolean);
  const sound = words.filter((word) => isUtf8(Buffer.from(word, 'latin1')));
  if (sound.length * 2 >= words.length && sound.length > 0) {
    throw new ExportError(
      advice`${place} has bytes that are not UTF-8, unlike the rest of the file. Mend it, or use
        ${option('encoding')}.`,
    );
  }
  const encoding = guessEncoding(Buffer.from(sample, 'latin1'), readHead(path).includes('\r\n'), place);
  return {
    path,
    encoding,
    notes: [advice`Read the text as ${encoding}. If that is wrong, use ${option('encoding')}.`],
  };
}

/** A byte order mark decides, then the name that the user or the file gives, then the bytes themselves. */
export async function openTextFile(path: string, named?: string): Promise<TextFile> {
  const head = readHead(path);
  const encoding = markedEncoding(head) ?? named;
  if (encoding === undefined) return detectEncoding(path);
  if (iconv.encodingExists(encoding)) return { path, encoding, notes: [] };
  throw new ExportError(
    advice`The encoding "${String(encoding)}" is unknown. Try ${option('encoding', 'utf-8')}, windows-1252 or
      macroman.`,
  );
}

/** Bytes that the encoding does not allow are an error, never a replacement character. */
export async function* readText({ path, encoding }: TextFile, onProgress?: Progress): AsyncGenerator<string> {
  const size = fs.statSync(path).size;
  const wide = /^(utf-?(16|32)|ucs)/i.test(encoding);
  const utf8 = /^utf-?8$/i.test(encoding);
  const isValid = utf8 ? isUtf8 : (bytes: Buffer) => !iconv.decode(bytes, encoding).includes('\ufffd');
  const decoder = iconv.getDecoder(encoding);
  if (wide && size % 2 !== 0) throw new ExportError('The file ends in the middle of a character. Is it cut off?');
  let done = 0;
  for await (const chunk of wide ? (fs.createReadStream(path) as AsyncIterable<Buffer>) : wholeCharacters(path)) {
    const text = decoder.write(chunk);
    if (!wide && text.includes('\ufffd') && !(utf8 && isUtf8(chunk))) {
      const line = await findBadLine(path, isValid);
      throw new ExportError(advice`Line ${line} is not ${encoding} text. Use ${option('encoding')}.`);
    }
    onProgress?.((done += chunk.length), size);
    yield text;
  }
  const rest = decoder.end();
  if (rest?.includes('\ufffd')) throw new ExportError('The file ends in the middle of a character. Is it cut off?');
  if (rest) yield rest;
}
