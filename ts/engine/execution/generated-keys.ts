/** The query that gives an INSERT's generated keys. Being SQL, it passes the same checks as any other. */
import type { Plan } from '../../dialect/plan.js';
import { SqlError } from '../../model/errors.js';
import { quoteName, type Schema } from '../../model/schema.js';

/**
 * `wanted` has fields' names, or their positions from 1. If it is empty, the key is the table's first serial field, or
 * else ROWID. The query takes the first and the last new ROWID: one statement's have no gaps. Only an INSERT has one.
 */
export function generatedKeysSql(
  schema: Schema,
  { action }: Plan,
  wanted: readonly (string | number)[],
): string | undefined {
  if (action.kind !== 'change' || !action.onlyAdds || action.returning) return undefined;
  // A source numbers its rows as it likes, so a range could hold other clients' rows.
  if (action.table.link) return undefined;
  const occurrence = schema.occurrences.find(({ table }) => table?.id === action.table.id);
  if (!occurrence) return undefined;
  const fields = action.table.fields.filter(({ unavailable, unstored }) => unavailable === undefined && !unstored);
  const nameOf = (key: string | number): string => {
    const name = typeof key === 'string' ? key : fields[key - 1]?.name;
    if (name === undefined) throw new SqlError('noSuchColumn', `The table has no column ${key} to give as a key.`);
    // A quoted name would never reach the hidden columns.
    return /^ROW(MOD)?ID$/i.test(name) ? name : quoteName(name);
  };
  const keys = wanted.length > 0 ? wanted : [fields.find(({ serial }) => serial)?.name ?? 'ROWID'];
  const list = keys.map(nameOf).join(', ');
  return `SELECT ${list} FROM ${quoteName(occurrence.name)} WHERE ROWID BETWEEN ? AND ? ORDER BY ROWID`;
}
