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

/** Contents that lie in a folder of their own, outside the FileMaker file. */
export interface ExternalFile {
  /** Within a base directory. It ends with `/`. */
  readonly folder: string;
  readonly name: string;
  readonly size: number;
  /** MD5. */
  readonly digest: Buffer;
}

export interface FileObject {
  /** Present where the contents are stored externally. `file` is absent where its record cannot be read. */
  readonly external?: { readonly file?: ExternalFile };
  readonly fileName?: string;
  /** Where the file was when it was inserted, in FileMaker's notation. */
  readonly path?: string;
  /** All but the stream of names, and those that say where external contents lie. */
  readonly streams: readonly FileStream[];
}

const DIRECTORY = '\x02';
const NAMES = 'FNAM';
const SEPARATOR = '\uE000';

/** The key of the object to which a field's text refers, in hexadecimal. Other text is what someone typed there. */
export function referencedKey(text: string): string | undefined {
  return /^((?:[\dA-F]{2}){1,8})\uE000$/i.exec(text)?.[1]!.toLowerCase();
}

export const referenceText = (key: Buffer): string => key.toString('hex') + SEPARATOR;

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

const EXTERNAL = { code: 'REMO', folderAt: 8, digestAt: 8, nameAt: 24 };

const zeroEnded = (bytes: Buffer, at: number): string => bytes.toString('utf8', at).split('\0')[0]!;

/** Each external stream has its code in lower case. It holds a size, lowest byte first, a digest and a file's name. */
const isExternal = ({ code }: FileStream): boolean => /^[a-z]/.test(code);

function externalFile(folder: Buffer | undefined, streams: readonly FileStream[]): ExternalFile | undefined {
  const entry = (streams.find(({ code }) => code === 'file') ?? streams.find(isExternal))?.bytes;
  if (!folder || !entry || entry.length <= EXTERNAL.nameAt) return undefined;
  return {
    folder: zeroEnded(folder, EXTERNAL.folderAt),
    name: zeroEnded(entry, EXTERNAL.nameAt),
    size: Number(entry.readBigUInt64LE()),
    digest: entry.subarray(EXTERNAL.digestAt, EXTERNAL.nameAt),
  };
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
  const names = parseNames(streams.get(NAMES)?.bytes);
  const others = [...streams.values()].filter(({ code }) => code !== NAMES);
  const folder = streams.get(EXTERNAL.code);
  if (!folder) return { ...names, streams: others };
  const external = { file: externalFile(folder.bytes, others) };
  return { ...names, external, streams: others.filter((stream) => stream !== folder && !isExternal(stream)) };
}
