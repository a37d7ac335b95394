/** The SQL for changing the row under a keyed cursor, so that it passes the same checks as any other statement. */
import type { Keying, ResultColumn } from '../../dialect/plan.js';
import { SqlError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import type { RowRequest } from '../../protocol/messages.js';

function targetOf(column: ResultColumn | undefined): string {
  if (!column?.origin)
    throw new SqlError(
      'fieldReadOnly',
      `The column ${quoteName(column?.name ?? '')} is not a field, so it cannot be set.`,
    );
  const { field, repetition } = column.origin;
  return typeof field === 'string' ? field : `${quoteName(field.name)}[${repetition}]`;
}

/** The SQL of a change through a cursor. Its parameters are the request's values, then an existing row's key. */
export function rowChangeSql({ occurrence }: Keying, columns: readonly ResultColumn[], request: RowRequest): string {
  const table = quoteName(occurrence.name);
  const targets = (request.columns ?? []).map((position) => targetOf(columns[position]));
  if (request.action === 'delete') return `DELETE FROM ${table} WHERE ROWID = ?`;
  if (request.action === 'add' && targets.length === 0) return `INSERT INTO ${table} DEFAULT VALUES`;
  if (request.action === 'add')
    return `INSERT INTO ${table} (${targets.join(', ')}) VALUES (${targets.map(() => '?').join(', ')})`;
  if (targets.length === 0) throw new SqlError('valuesCount', 'The update names no column to set.');
  return `UPDATE ${table} SET ${targets.map((target) => `${target} = ?`).join(', ')} WHERE ROWID = ?`;
}
