/** A container field holds a reference to an *object*, which lies after the table's records and has *streams*. */
import { countedTexts } from './text.js';
import type { Tree } from './tree.js';
import { LARGEST_VALUE, readBytes } from './values.js';

export interface FileStream {
  /** Four characters, such as FILE, JPEG or SIZE. */
  readonly code: string;
  readonly size: number;
  /** Absent if the stream is not in this file, or is too large to read. */
  readonly bytes?: Buffer;
}

export interface FileObject {
  readonly fileName?: string;
  /** Where the file was when it was inserted, in FileMaker's notation. */
  readonly path?: string;
  /** All but the stream of names. */
  readonly streams: readonly FileStream[];
}

const DIRECTORY = '\x02';
const NAMES = 'FNAM';
const SEPARATOR = '\uE000';

/** The key of the object to which a field's text refers, in hexadecimal. Other text is what someone typed there. */
export function referencedKey(text: string): string | undefined {
  return /^((?:[\dA-F]{2}){1,8})\uE000$/i.exec(text)?.[1]!.toLowerCase();
}

/** A count, then each stream's code and size. */
function parseDirectory(tree: Tree, bytes: Buffer): Map<string, FileStream> {
  const count = bytes.length < 2 ? Infinity : bytes.readUInt16BE();
  if (bytes.length < 2 + 8 * count) throw tree.damaged('a broken container');
  const streams = new Map<string, FileStream>();
  for (let at = 2; at < 2 + 8 * count; at += 8) {
    const code = bytes.toString('latin1', at, at + 4);
    streams.set(code, { code, size: bytes.readUInt32BE(at + 4) });
  }
  return streams;
}

/** A count of names, then for each its scheme, its folders and its last part. */
function parseNames(bytes: Buffer | undefined): Omit<FileObject, 'streams'> {
  const [scheme, folders, fileName] = bytes ? countedTexts(bytes, 4, 3) : [];
  if (!fileName) return {};
  const folder = folders!.replaceAll(SEPARATOR, '/').replace(/[^/]$/, '$&/');
  return { fileName, path: `${scheme}:${folder}${fileName}` };
}

/** The tree stands at the object's node. */
export function readObject(tree: Tree, depth: number): FileObject {
  let streams = new Map<string, FileStream>();
  while (tree.next(depth + 1)) {
    const stream = streams.get(tree.key);
    if (tree.key === DIRECTORY) streams = parseDirectory(tree, readBytes(tree, depth + 1));
    else if (stream && stream.size <= LARGEST_VALUE) {
      const bytes = readBytes(tree, depth + 1);
      if (bytes.length !== stream.size) throw tree.damaged('a container of the wrong length');
      streams.set(stream.code, { ...stream, bytes });
    }
  }
  return { ...parseNames(streams.get(NAMES)?.bytes), streams: [...streams.values()].filter((s) => s.code !== NAMES) };
}
