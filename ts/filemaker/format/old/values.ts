/** The values and objects of a .fp3 or .fp5 file. Nothing in them is masked. */
import type iconv from 'iconv-lite';
import { createRequire } from 'node:module';
import type { FileStream } from '../containers.js';
import { FormatError } from '../format-error.js';
import type { Tree } from '../tree.js';
import { LARGEST_VALUE } from '../values.js';

const FIRST_BOOKKEEPING_KEY = '\xf0';
const LENGTH = '\xff';
const DIRECTORY = { key: '\x01', countAt: 15, entrySize: 8 };
/** These two streams lie under a number, and the others under their codes. */
const STREAM_KEYS: Partial<Record<string, string>> = { '\x02': 'PICT', '\x04': 'META' };

export type Decode = (bytes: Buffer) => string;

/** FileMaker wrote MacRoman on Windows too, and no file says that it has another code page. */
export function textDecoder(codePage = 'macroman'): Decode {
  // Its tables are large, so it stays out of the engine's bundle.
  const load = createRequire(import.meta.url);
  const converter = load('iconv-lite') as typeof iconv;
  if (!converter.encodingExists(codePage))
    throw new FormatError('its CodePage is not known. Name one such as MacRoman, MacCentralEurope or Shift_JIS.');
  return (bytes) => converter.decode(bytes, codePage, { stripBOM: false });
}

/** One byte to ignore, and then the count. */
export function fiveByteCount(tree: Tree): number {
  if (tree.isNode || tree.end - tree.start !== 5) throw tree.damaged('a broken count');
  return tree.bytes.readUInt32BE(tree.start + 1);
}

/** `depth` is the entry's own. A long value is its pieces in the order of their keys. */
export function readOldBytes(tree: Tree, depth: number): Buffer {
  const piece = (): Buffer => Buffer.from(tree.bytes.subarray(tree.start, tree.end));
  if (!tree.isNode) return piece();
  const pieces: Buffer[] = [];
  let size = 0;
  while (tree.next(depth + 1)) {
    if (tree.key === LENGTH && !tree.isNode && fiveByteCount(tree) !== size)
      throw tree.damaged('a value of the wrong length');
    if (tree.isNode || tree.key >= FIRST_BOOKKEEPING_KEY) continue;
    pieces.push(piece());
    size += tree.end - tree.start;
    if (size > LARGEST_VALUE)
      throw new FormatError(`it holds a value of more than ${LARGEST_VALUE / 2 ** 20} MiB, which is the limit.`);
  }
  return Buffer.concat(pieces);
}

function parseDirectory(tree: Tree, bytes: Buffer): Map<string, FileStream> {
  const first = DIRECTORY.countAt + 2;
  const end = bytes.length < first ? Infinity : first + DIRECTORY.entrySize * bytes.readUInt16BE(DIRECTORY.countAt);
  if (end > bytes.length) throw tree.damaged('a broken object');
  const streams = new Map<string, FileStream>();
  for (let at = first; at < end; at += DIRECTORY.entrySize) {
    const code = bytes.toString('latin1', at, at + 4);
    streams.set(code, { code, size: bytes.readUInt32BE(at + 4) });
  }
  return streams;
}

/** The streams of a container or a value list, by their codes. The tree stands at its node. */
export function readOldObject(tree: Tree, depth: number): Map<string, FileStream> {
  let streams = new Map<string, FileStream>();
  while (tree.next(depth + 1)) {
    const stream = streams.get(STREAM_KEYS[tree.key] ?? tree.key);
    if (tree.key === DIRECTORY.key) streams = parseDirectory(tree, readOldBytes(tree, depth + 1));
    else if (stream) {
      const bytes = readOldBytes(tree, depth + 1);
      if (bytes.length !== stream.size) throw tree.damaged('a container of the wrong length');
      streams.set(stream.code, { ...stream, bytes });
    }
  }
  return streams;
}
