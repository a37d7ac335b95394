/** Saves a result's containers as files, and puts each file's path in its place. */
import { hash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import type { Database } from '../../engine/session/database.js';
import { isSystemError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import type { ColumnDescription } from '../../protocol/messages.js';
import { mapRows, type Result } from './result.js';

const MAX_STEM_BYTES = 180;

const EXTENSIONS = [
  ['\xff\xd8\xff', '.jpg'],
  ['\x89PNG', '.png'],
  ['GIF8', '.gif'],
  ['%PDF', '.pdf'],
  ['II*\0', '.tif'],
  ['MM\0*', '.tif'],
] as const;

function extensionFor(bytes: Uint8Array): string {
  const start = String.fromCharCode(...bytes.subarray(0, 4));
  return EXTENSIONS.find(([mark]) => start.startsWith(mark))?.[1] ?? '.bin';
}

/** One part of a path, never hidden, and allowed on every system. It is empty if nothing of the name can stay. */
function safeName(name: string): string {
  const last = name
    .split(/[\r\n]/)
    .at(-1)!
    .split(/[/\\]/)
    .at(-1)!;
  const plain = last.replace(/[<>:"|?*\p{Cc}\p{Cf}]/gu, '_').replace(/^[. _-]+|[. ]+$/g, '');
  return plain.replace(/^(?=(con|prn|aux|nul|com\d|lpt\d)(\.|$))/i, '_');
}

/**
 * A result holds a container's bytes but not its name, so names are found by content in the field that the column
 * reads. Equal contents under several names get none of them, rather than another record's.
 */
function storedNames(db: Database, { table, field }: ColumnDescription): Map<string, string> {
  const names = new Map<string, string>();
  if (table === undefined || field === undefined) return names;
  const column = quoteName(field);
  const sql = `SELECT GetAs(${column}, DEFAULT), CAST(${column} AS VARCHAR) FROM ${quoteName(table)}`;
  for (const [bytes, name] of db.run(sql).rows) {
    if (!(bytes instanceof Uint8Array)) continue;
    const [digest, safe] = [hash('sha256', bytes), typeof name === 'string' ? safeName(name) : ''];
    names.set(digest, (names.get(digest) ?? safe) === safe ? safe : '');
  }
  return names;
}

export class ContainerFolder {
  /** The number that each name had last, so that many files of one name are no slower to save. */
  readonly #numbers = new Map<string, number>();

  constructor(readonly folder: string) {
    fs.mkdirSync(folder, { recursive: true });
  }

  saveFrom(db: Database, columns: readonly ColumnDescription[], { names, kinds, rows }: Result): Result {
    const stored = columns.map((column, at) => (kinds[at] === 'container' ? storedNames(db, column) : undefined));
    let number = 0;
    const saved = mapRows(rows, (row) => {
      number++;
      return row.map((value, at) => {
        if (!(value instanceof Uint8Array)) return value;
        const fallback = `${safeName(names[at]!) || 'container'}-${number}${extensionFor(value)}`;
        return this.#save(stored[at]?.get(hash('sha256', value)) || fallback, value);
      });
    });
    return { names, kinds: kinds.map((kind) => (kind === 'container' ? 'text' : kind)), rows: saved };
  }

  /** Never writes over a file, or through a link. */
  #save(name: string, bytes: Uint8Array): string {
    const extension = /\.[^.]{1,12}$/.exec(name)?.[0] ?? '';
    const whole = name.slice(0, name.length - extension.length);
    const stem = Buffer.from(whole)
      .toString('utf8', 0, MAX_STEM_BYTES)
      .replace(/\ufffd$/, '');
    for (let number = (this.#numbers.get(name) ?? 0) + 1; ; number++) {
      const file = path.join(this.folder, `${stem}${number > 1 ? ` (${number})` : ''}${extension}`);
      try {
        fs.writeFileSync(file, bytes, { flag: 'wx' });
        this.#numbers.set(name, number);
        return file;
      } catch (error) {
        if (!isSystemError(error) || error.code !== 'EEXIST') throw error;
      }
    }
  }
}
