/** Saves a result's containers as files, and puts each file's path in its place. */
import { hash } from 'node:crypto';
import type { Database } from '../../engine/session/database.js';
import { quoteName } from '../../model/schema.js';
import type { ColumnDescription } from '../../protocol/messages.js';
import { extensionFor, type FileFolder, safeName } from './file-folder.js';
import { mapRows, type Result } from './result.js';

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

export function saveContainers(
  folder: FileFolder,
  db: Database,
  columns: readonly ColumnDescription[],
  { names, kinds, rows }: Result,
): Result {
  const stored = columns.map((column, at) => (kinds[at] === 'container' ? storedNames(db, column) : undefined));
  let number = 0;
  const saved = mapRows(rows, (row) => {
    number++;
    return row.map((value, at) => {
      if (!(value instanceof Uint8Array)) return value;
      const fallback = `${safeName(names[at]!) || 'container'}-${number}${extensionFor(value)}`;
      return folder.save(stored[at]?.get(hash('sha256', value)) || fallback, value);
    });
  });
  return { names, kinds: kinds.map((kind) => (kind === 'container' ? 'text' : kind)), rows: saved };
}
