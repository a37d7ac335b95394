/** Finds the files that a FileMaker file refers to, and notes what was looked for, so that a cached copy can expire. */
import fs from 'node:fs';
import path from 'node:path';
import { nameKey } from '../../model/schema.js';
import type { FileSource, SourcePath } from '../format/data-sources.js';
import type { ReadingOptions } from './options.js';

/** Something outside the file on which its reading rested. */
export type Consulted = { readonly from: string; readonly source: FileSource } | { readonly folder: string };

const EXTENSION = /\.(fmp12|fp7|fp5|fp3|fmpur|usr)$/i;
const USUAL_EXTENSIONS = ['.fmp12', '.fp7'];

/** One name within a folder, on every system. */
export const isPlainName = (name: string): boolean => /^(?!\.\.?$)[^/\\:\0]+$/.test(name);

function statusOf(file: string): fs.BigIntStats | undefined {
  try {
    return fs.statSync(file, { bigint: true });
  } catch {
    return undefined;
  }
}

/** FileMaker's own systems ignore the case of a name, so a solution that was copied to Linux may differ in it. */
function fileIn(folder: string, names: readonly string[]): string | undefined {
  const exact = names.map((name) => path.join(folder, name)).find((file) => statusOf(file)?.isFile());
  if (exact) return exact;
  try {
    const keys = names.map(nameKey);
    const alike = fs.readdirSync(folder).filter((name) => keys.includes(nameKey(name)));
    return alike.map((name) => path.join(folder, name)).find((file) => statusOf(file)?.isFile());
  } catch {
    return undefined;
  }
}

/** FileMaker opens only files of its own generation, whatever extension the reference has kept. */
function namesFor(from: string, { name }: SourcePath): string[] {
  const own = path.extname(from).toLowerCase();
  const stem = name.replace(EXTENSION, '');
  if (!isPlainName(name) || name.startsWith('$')) return [];
  return USUAL_EXTENSIONS.includes(own)
    ? [stem + own]
    : [stem + own, name, ...USUAL_EXTENSIONS.map((end) => stem + end)];
}

function isRelative({ scheme, folder }: SourcePath): boolean {
  const steps = folder.split('/').filter((step) => step !== '' && step !== '..');
  return scheme.startsWith('file') && folder !== '' && !folder.startsWith('/') && steps.every(isPlainName);
}

/** The user's own mapping comes first, then the folder of `from`, then a relative path. No other path is followed. */
export function findSibling(from: string, source: FileSource, options: ReadingOptions): string | undefined {
  const known = [source.name, ...source.paths.flatMap(({ name }) => [name, name.replace(EXTENSION, '')])].map(nameKey);
  const mapped = options.mappedFiles?.find(([name]) => known.includes(nameKey(name)));
  if (mapped) return statusOf(mapped[1])?.isFile() ? mapped[1] : undefined;
  const here = path.dirname(from);
  const paths = source.paths.filter(({ scheme }) => scheme !== 'odbc');
  const places = [
    ...paths.map((each) => ({ folder: here, each })),
    ...(options.staysInFolder ? [] : paths.filter(isRelative)).map((each) => ({
      folder: path.join(here, each.folder),
      each,
    })),
  ];
  for (const { folder, each } of places) {
    const found = fileIn(folder, namesFor(from, each));
    if (found) return found;
  }
  return undefined;
}

/** Differs after any change to what was consulted. */
export function stampOf(consulted: Consulted, options: ReadingOptions): string {
  const file = 'folder' in consulted ? consulted.folder : findSibling(consulted.from, consulted.source, options);
  const status = file === undefined ? undefined : statusOf(file);
  return status ? [file, status.ino, status.size, status.mtimeNs, status.ctimeNs].join() : '';
}

export class Consultations {
  private readonly stamps = new Map<string, string>();

  constructor(private readonly options: ReadingOptions) {}

  /** Call it before the file or folder is read. */
  note(consulted: Consulted): void {
    const key = JSON.stringify(consulted);
    if (!this.stamps.has(key)) this.stamps.set(key, stampOf(consulted, this.options));
  }

  /** Each as JSON, with its stamp. */
  get all(): [consulted: string, stamp: string][] {
    return [...this.stamps];
  }
}
