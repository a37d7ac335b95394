/** FileMaker's auto-enter options, as far as SQL can express them. */
import { type BaseTable, type Field, isStored } from '../../model/schema.js';
import { formatNumber, type NumberCell } from '../../model/values/numbers.js';
import type { AutoEntry } from '../format/fields.js';
import type { SchemaDraft } from './schema-draft.js';
import { Doubtful, type TextReaders } from './typed-text.js';

const STAMPS = {
  date: { sql: 'CURRENT_DATE', kind: 'date' },
  time: { sql: 'CURRENT_TIME', kind: 'time' },
  timestamp: { sql: 'CURRENT_TIMESTAMP', kind: 'timestamp' },
  user: { sql: 'CURRENT_USER', kind: 'text' },
};

function literalOf(readers: TextReaders, { type }: Field, text: string): string | undefined {
  if (type.kind === 'text') return `'${text.replaceAll("'", "''")}'`;
  const number = type.kind === 'number' ? readers.number(text) : null;
  return number === null || number instanceof Doubtful ? undefined : formatNumber(number as NumberCell);
}

/** Gives what to add to the field, or nothing if the option cannot be carried over. */
export function automaticEntry(
  { draft, readers }: { readonly draft: SchemaDraft; readonly readers: TextReaders },
  table: BaseTable,
  field: Field,
  entry: AutoEntry,
): Partial<Field> | undefined {
  if (!isStored(field)) return undefined;
  switch (entry.kind) {
    case 'calculation':
      return undefined;
    case 'creation':
    case 'modification': {
      const { sql, kind } = STAMPS[entry.stamp];
      if (kind !== field.type.kind) return undefined;
      return { default: sql, onUpdate: entry.kind === 'modification' ? sql : undefined };
    }
    case 'data': {
      const literal = entry.text && literalOf(readers, field, entry.text);
      return literal ? { default: literal } : undefined;
    }
    case 'serial':
      if (field.type.kind !== 'number' || !/^\d{1,15}$/.test(entry.text ?? '')) return undefined;
      draft.store.query('INSERT INTO fm_serials VALUES (?, ?, ?)', table.id, field.id, Number(entry.text));
      return { serial: true };
  }
}
