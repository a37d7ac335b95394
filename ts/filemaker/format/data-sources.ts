/** The other files and ODBC sources that a file refers to. Their paths are the author's text, and not to be trusted. */
import { Entries } from './entries.js';
import { readSizedText } from './text.js';
import type { Tree } from './tree.js';

export interface SourcePath {
  /** `file`, `filemac`, `filewin`, `fmnet` or `odbc`. It is empty where the name is a `$$` variable. */
  readonly scheme: string;
  /** With `/` between its parts. Empty means beside the file. */
  readonly folder: string;
  readonly name: string;
}

export interface FileSource {
  readonly name: string;
  /** In the order in which FileMaker tries them. */
  readonly paths: readonly SourcePath[];
}

const PATHS = '\x82';
const MOST_PATHS = 20;

function parsePaths(bytes: Buffer): SourcePath[] {
  const texts: string[] = [];
  const count = bytes.length < 4 ? 0 : Math.min(bytes.readUInt32BE(), MOST_PATHS);
  for (let at = 4, read; texts.length < 3 * count && (read = readSizedText(bytes, at)); at = read.end)
    texts.push(read.text);
  return Array.from({ length: Math.floor(texts.length / 3) }, (_, at) => ({
    scheme: texts[3 * at]!,
    folder: texts[3 * at + 1]!.replaceAll('\uE000', '/').replaceAll('\uE001', '..'),
    name: texts[3 * at + 2]!,
  }));
}

export function readDataSource(tree: Tree, depth: number, id: number): FileSource {
  const entries = new Entries(tree, depth, { bytes: [PATHS] });
  return { name: entries.name || `Source ${id}`, paths: parsePaths(entries.bytes(PATHS)) };
}
