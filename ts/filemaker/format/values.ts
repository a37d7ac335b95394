/**
 * Reads the entry at which a tree stands. A value is *short*, in one chunk, or *long*: a node whose key 0 is a header
 * and whose keys from 1 up are pieces.
 */
import { FormatError } from './format-error.js';
import { pathInteger } from './integers.js';
import { decodeText } from './text.js';
import type { Tree } from './tree.js';

export const LARGEST_VALUE = 256 * 2 ** 20;

interface LongValue {
  readonly bytes: Buffer;
  /** For text, its length in UTF-16 code units. */
  readonly units?: number;
}

function readLong(tree: Tree, depth: number): LongValue {
  let value: LongValue = { bytes: Buffer.alloc(0) };
  let filled = 0;
  for (let expected = 0; tree.next(depth + 1);) {
    const piece = pathInteger(tree.key);
    // Such an entry holds character styles.
    if (piece === undefined) continue;
    const { bytes, start, end } = tree;
    if (piece !== expected++ || tree.isNode || (piece === 0 && end - start < 4)) throw tree.damaged('a broken value');
    if (piece > 0) {
      if (filled < value.bytes.length) bytes.copy(value.bytes, filled, start, end);
      filled += end - start;
      continue;
    }
    const size = bytes.readUInt32BE(start);
    if (size > tree.fileSize) throw tree.damaged('a value of the wrong length');
    if (size > LARGEST_VALUE)
      throw new FormatError(`it holds a value of more than ${LARGEST_VALUE / 2 ** 20} MiB, which is the limit.`);
    value = { bytes: Buffer.allocUnsafe(size), units: end - start >= 8 ? bytes.readUInt32BE(start + 4) : undefined };
  }
  if (filled !== value.bytes.length) throw tree.damaged('a value of the wrong length');
  return value;
}

/** `depth` is the entry's own. */
export function readBytes(tree: Tree, depth: number): Buffer {
  return tree.isNode ? readLong(tree, depth).bytes : Buffer.from(tree.bytes.subarray(tree.start, tree.end));
}

export function readText(tree: Tree, depth: number): string {
  const long = tree.isNode ? readLong(tree, depth) : undefined;
  const text = long ? decodeText(long.bytes) : decodeText(tree.bytes, tree.start, tree.end);
  if (text === undefined || text.length !== (long?.units ?? text.length)) throw tree.damaged('unreadable text');
  return text;
}

/** Visits the entries at `depth` whose keys are numbers. */
export function forEachNumbered(tree: Tree, depth: number, visit: (number: number) => void): void {
  while (tree.next(depth)) {
    const number = pathInteger(tree.key);
    if (number !== undefined) visit(number);
  }
}

const LIST = 5;

/** Tables, fields, records and the like are each a numbered node within an entry 5, which lies at `depth`. */
export function forEachListed(tree: Tree, depth: number, visit: (id: number) => void): void {
  forEachNumbered(tree, depth, (number) => {
    if (number === LIST) forEachNumbered(tree, depth + 1, (id) => tree.isNode && visit(id));
  });
}
