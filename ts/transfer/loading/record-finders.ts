/** Finds the records that a row updates. Only those that were there before the import count. */
import { Decimal } from 'decimal.js';
import { hash } from 'node:crypto';
import type { Database } from '../../engine/session/database.js';
import { UserError } from '../../model/errors.js';
import { type FieldKind, nameKey, quoteName } from '../../model/schema.js';
import { valueText } from '../../model/values/value-text.js';
import type { Value } from '../../protocol/values.js';
import { advice, option, TransferError } from '../advice.js';
import type { InputRow } from './input.js';
import type { Assignment } from './mapping.js';

/** Longer keys are held as digests, so that memory depends on the number of records alone. */
const MAX_PLAIN_KEY = 64;
/** The most that a Map holds. */
const MAX_KEYS = 2 ** 24;

export interface RecordFinder {
  /** The ROWIDs. */
  find(row: InputRow): readonly number[];
  /** The places in a row's values that are compared, and not written. */
  readonly compared: readonly number[];
}

const rowIdOf = (row: readonly Value[]): number => Number(valueText(row[0]!));

export function byPosition(db: Database, table: string): RecordFinder {
  const ids = Array.from(db.run(`SELECT ROWID FROM ${quoteName(table)} ORDER BY ROWID`).rows, rowIdOf);
  let next = 0;
  return { find: () => ids.slice(next, ++next), compared: [] };
}

function comparable(value: Value, kind: FieldKind): string {
  const text = valueText(value) ?? '';
  if (kind === 'text' || text === '') return nameKey(text);
  if (kind === 'number') return /^[1-9]\d{0,19}$/.test(text) ? text : new Decimal(text).toString();
  return text.replace(/\.0*$|(\.\d*[1-9])0+$/, '$1');
}

/** Nothing if every value is empty, as such a record matches no row. */
function keyOf(values: readonly Value[], kinds: readonly FieldKind[]): string | undefined {
  const parts = values.map((value, at) => comparable(value, kinds[at]!));
  if (parts.every((part) => part === '')) return undefined;
  const key = JSON.stringify(parts);
  return key.length > MAX_PLAIN_KEY ? hash('sha256', key, 'base64') : key;
}

/** Reads the table once, so that the fields need no index and text can match in any case. */
export function byMatch(
  db: Database,
  table: string,
  fields: readonly string[],
  assignments: readonly Assignment[],
): RecordFinder {
  const targets = assignments.flatMap((assignment) => assignment.targets);
  const matched = fields.map((name) => {
    const assignment = assignments.find(({ field }) => nameKey(field) === nameKey(name));
    if (!assignment)
      throw new TransferError(
        advice`No column goes to a field ${quoteName(name)}, so ${option('match')} cannot use it.`,
      );
    if (assignment.kind === 'container') throw new UserError(`${quoteName(name)} is a container, which cannot match.`);
    return { target: assignment.targets[0]!, kind: assignment.kind };
  });
  const kinds = matched.map(({ kind }) => kind);
  const compared = matched.map(({ target }) => targets.indexOf(target));
  const records = new Map<string, number | number[]>();
  const { rows } = db.run(`SELECT ROWID, ${matched.map(({ target }) => target).join(', ')} FROM ${quoteName(table)}`);
  for (const row of rows) {
    const key = keyOf(row.slice(1), kinds);
    if (key === undefined) continue;
    const earlier = records.get(key);
    if (Array.isArray(earlier)) earlier.push(rowIdOf(row));
    else if (earlier !== undefined) records.set(key, [earlier, rowIdOf(row)]);
    else if (records.size < MAX_KEYS) records.set(key, rowIdOf(row));
    else
      throw new TransferError(
        advice`${option('match')} handles up to 16 million keys. Import into a new table and use UPDATE.`,
      );
  }
  const find = ({ values }: InputRow): number[] => {
    const key = keyOf(
      compared.map((at) => values[at]!),
      kinds,
    );
    return key === undefined ? [] : [records.get(key) ?? []].flat();
  };
  return { find, compared };
}
