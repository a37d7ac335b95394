/**
 * The indexes by which relationships find their records. FileMaker matches each line of a value, ignoring case, which
 * no SQLite index can do. So an index holds the *plain* values, a short line of ASCII or a single number, and files all
 * other rows under one mark, for the engine to match itself.
 */
import type { BaseTable, Field } from '../model/schema.js';
import { repetitionsColumn, ROWID_COLUMN, tableName, TYPED_COLUMN, valueColumn } from '../model/storage-names.js';

/** FileMaker's index keeps only the start of a line. */
export const KEY_CHARACTERS = 100;

/** The mark of the rows that are not plain. No value is an empty blob. */
export const NOT_PLAIN = "X''";

/**
 * Always true, and in no plan of a user's, so that none of those reads a hidden field's order from such an index.
 * Neither side is a bare column: SQLite would move that to the left in a query, and no longer find the index.
 */
export const MATCH_INDEX_CONDITION = `~${ROWID_COLUMN} = ~${ROWID_COLUMN}`;

function unplainTests(table: BaseTable, field: Field, prefix: string): string[] {
  const value = prefix + valueColumn(field);
  const repeats = field.repetitions > 1 ? [`${prefix}${repetitionsColumn(field)} IS NOT NULL`] : [];
  if (field.type.kind === 'text')
    return [...repeats, `${value} GLOB '*[^ -~]*'`, `length(${value}) > ${KEY_CHARACTERS}`];
  const breaks = table.keepsTypedText ? [13, 10].map((code) => `instr(${prefix}${TYPED_COLUMN}, char(${code}))`) : [];
  return [...repeats, ...breaks];
}

/** The index's columns, one for each field. A query must spell them just so. `prefix` goes before each name. */
export function matchKeys(table: BaseTable, fields: readonly Field[], prefix = ''): string[] {
  const [first, ...rest] = fields.map((field) =>
    field.type.kind === 'text' && !field.matchesExactly
      ? `lower(${prefix}${valueColumn(field)})`
      : prefix + valueColumn(field),
  );
  const tests = fields.flatMap((field) => unplainTests(table, field, prefix));
  return [tests.length === 0 ? first! : `CASE WHEN ${tests.join(' OR ')} THEN ${NOT_PLAIN} ELSE ${first} END`, ...rest];
}

export const matchIndexName = (table: BaseTable, ids: readonly number[]): string => `m${table.id}_${ids.join('_')}`;

export function createMatchIndex(table: BaseTable, ids: readonly number[]): string {
  const fields = ids.map((id) => table.fields.find((field) => field.id === id)!);
  const keys = matchKeys(table, fields).join(', ');
  return `CREATE INDEX ${matchIndexName(table, ids)} ON ${tableName(table)} (${keys}) WHERE ${MATCH_INDEX_CONDITION}`;
}
