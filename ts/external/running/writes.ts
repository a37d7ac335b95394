/** Changes one row at a source. */
import { SqlError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import type { Source } from '../client/source.js';
import { quoted, quotedPath } from '../names.js';
import type { WriteRequest } from '../requests.js';
import type { Arguments } from './scans.js';
import { Parameters, stored } from './sending.js';

const NEWEST_KEY = { mysql: 'SELECT LAST_INSERT_ID()', sqlite: 'SELECT last_insert_rowid()' } as const;

function notDone({ tables }: WriteRequest, count: number): SqlError {
  const name = quoteName(tables[0]!.name);
  return count > 1
    ? new SqlError('notUnique', `The key of ${name} matches ${count} rows at the source. Link it with another --key.`)
    : new SqlError('sourceFailed', `The source did not change a row of ${name}. Check its key, rules and triggers.`);
}

function insert(source: Source, request: WriteRequest, values: Arguments): number {
  const { product, columns, rowId } = request;
  const parameters = new Parameters();
  const names = columns.map(({ name }) => quoted(request, name));
  const marks = columns.map((column, at) => parameters.add(stored(product, column, values.get(at + 1) ?? null)));
  const row =
    names.length > 0 || product === 'mysql' ? `(${names.join(', ')}) VALUES (${marks.join(', ')})` : 'DEFAULT VALUES';
  const sql = `INSERT INTO ${quotedPath(request, request.tables[0]!.path)} ${row}`;
  if (product === 'postgresql' && rowId !== undefined) {
    const [inserted] = source.rows(`${sql} RETURNING ${quoted(request, rowId)}`, parameters.values);
    if (!inserted) throw notDone(request, 0);
    return Number(inserted[0]);
  }
  if (source.run(sql, parameters.values) === 0) throw notDone(request, 0);
  if (rowId === undefined) return 0;
  const given = values.get(columns.findIndex(({ name }) => name === rowId) + 1);
  return Number(given ?? (product === 'mysql' || product === 'sqlite' ? source.rows(NEWEST_KEY[product])[0]![0] : 0));
}

/** Gives the ROWID of an inserted row. */
export function writeRow(source: Source, request: WriteRequest, values: Arguments): number {
  if (request.action === 'insert') return insert(source, request, values);
  const { product, columns, key, action } = request;
  if (action === 'update' && columns.length === 0) return 0;
  if (key.some((_, at) => !values.has(columns.length + at + 1))) throw notDone(request, 0);
  const table = quotedPath(request, request.tables[0]!.path);
  const parameters = new Parameters();
  const pairs = [...columns, ...key].map(
    (column, at) =>
      `${quoted(request, column.name)} = ${parameters.add(stored(product, column, values.get(at + 1) ?? null))}`,
  );
  const where = pairs.slice(columns.length).join(' AND ');
  const change =
    action === 'delete' ? `DELETE FROM ${table}` : `UPDATE ${table} SET ${pairs.slice(0, columns.length).join(', ')}`;
  const count = source.run(`${change} WHERE ${where}`, parameters.values);
  // MariaDB does not count a row that had these values already. The scan has locked it, so it is there.
  if (count > 1 || (count === 0 && !(product === 'mysql' && action === 'update'))) throw notDone(request, count);
  return 0;
}
