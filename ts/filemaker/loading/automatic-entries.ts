/** FileMaker's auto-enter options, as far as SQL can express them. */
import { type BaseTable, type Field, isStored } from '../../model/schema.js';
import { formatDate, formatTime, formatTimestamp } from '../../model/values/moments.js';
import { formatNumber, type NumberCell } from '../../model/values/numbers.js';
import type { FileEntry } from '../format/fields.js';
import type { SchemaDraft } from './schema-draft.js';
import { cellOf, type TextReaders } from './typed-text.js';

const STAMPS = {
  date: { sql: 'CURRENT_DATE', kind: 'date' },
  time: { sql: 'CURRENT_TIME', kind: 'time' },
  timestamp: { sql: 'CURRENT_TIMESTAMP', kind: 'timestamp' },
  user: { sql: 'CURRENT_USER', kind: 'text' },
};

const MOMENT_LITERALS = { date: formatDate, time: formatTime, timestamp: formatTimestamp };

function literalOf(readers: TextReaders, { type: { kind } }: Field, text: string): string | undefined {
  if (kind === 'text') return `'${text.replaceAll("'", "''")}'`;
  const cell = kind === 'container' ? null : cellOf(readers[kind](text));
  if (cell === null || kind === 'container') return undefined;
  if (kind === 'number') return formatNumber(cell as NumberCell);
  return `${kind.toUpperCase()} '${MOMENT_LITERALS[kind](cell as number)}'`;
}

function serialEntry(
  draft: SchemaDraft,
  table: BaseTable,
  field: Field,
  first = '',
  step = 1,
): Partial<Field> | string {
  if (first === '' || (field.type.kind !== 'number' && field.type.kind !== 'text'))
    return 'a serial number with no next value';
  const isPlain = field.type.kind === 'number' && step === 1 && /^[1-9]\d{0,14}$/.test(first);
  draft.store.query('INSERT INTO fm_serials VALUES (?, ?, ?)', table.id, field.id, isPlain ? Number(first) : 0);
  return isPlain ? { serial: true } : { entry: { serial: { first, step } } };
}

/** Gives what to add to the field, or else what is lost. A lookup is added later, when the graph is known. */
export function automaticEntry(
  { draft, readers }: { readonly draft: SchemaDraft; readonly readers: TextReaders },
  table: BaseTable,
  field: Field,
  entry: FileEntry,
): Partial<Field> | string {
  if (!isStored(field)) return 'an automatic value for a global field';
  switch (entry.kind) {
    case 'other':
      return entry.what;
    case 'lookup':
      return {};
    case 'creation':
    case 'modification': {
      const stamp = STAMPS[entry.stamp];
      const { kind } = field.type;
      const sql = stamp.kind === kind ? stamp.sql : kind === 'text' ? `STRVAL(${stamp.sql})` : undefined;
      if (sql === undefined) return `the ${entry.stamp} of ${entry.kind}, in a field of another type`;
      return { default: sql, onUpdate: entry.kind === 'modification' ? sql : undefined };
    }
    case 'data': {
      const literal = entry.text && literalOf(readers, field, entry.text);
      return literal ? { default: literal } : entry.text ? 'fixed data that does not fit the field' : {};
    }
    case 'serial':
      return serialEntry(draft, table, field, entry.text, entry.step);
  }
}
