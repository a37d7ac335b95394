/** Makes SQLite's tables and indexes match a base table's definition. */
import { type BaseTable, type Field, type Index, isStored, isTemporary } from '../model/schema.js';
import {
  indexName,
  repetitionsColumn,
  ROWID_COLUMN,
  ROWMODID_COLUMN,
  tableName,
  TEXT_COLLATION,
  TYPED_COLUMN,
  valueColumn,
} from '../model/storage-names.js';
import { createMatchIndex, matchIndexName } from './match-indexes.js';
import type { Store } from './store.js';

/** No column has an affinity, so that SQLite never converts a value. */
function columnsOf(field: Field): string[] {
  if (!isStored(field)) return [];
  const first = field.type.kind === 'text' ? `${valueColumn(field)} COLLATE ${TEXT_COLLATION}` : valueColumn(field);
  return field.repetitions > 1 ? [first, repetitionsColumn(field)] : [first];
}

function createIndex(table: BaseTable, index: Index): string {
  const columns = index.fields.map((id) => valueColumn({ id })).join(', ');
  const kind = index.role === 'lookup' ? 'INDEX' : 'UNIQUE INDEX';
  return `CREATE ${kind} ${indexName(table, index)} ON ${tableName(table)} (${columns})`;
}

const typedColumns = (table: BaseTable): string[] => (table.keepsTypedText ? [TYPED_COLUMN] : []);

/** Each as its name and its SQL. */
const matchIndexesOf = (table: BaseTable): [name: string, sql: string][] =>
  (table.matchIndexes ?? []).map((ids) => [matchIndexName(table, ids), createMatchIndex(table, ids)]);

function createTable(table: BaseTable): string[] {
  // To reach a column SQLite reads past all those before it, so containers go last.
  const isContainer = (field: Field): number => Number(field.type.kind === 'container');
  const fields = table.fields.toSorted((left, right) => isContainer(left) - isContainer(right));
  const columns = [
    `${ROWID_COLUMN} INTEGER PRIMARY KEY AUTOINCREMENT`,
    ROWMODID_COLUMN,
    ...typedColumns(table),
    ...fields.flatMap(columnsOf),
  ];
  return [
    `CREATE ${isTemporary(table) ? 'TEMP ' : ''}TABLE ${tableName(table)} (${columns.join(', ')})`,
    ...table.indexes.map((index) => createIndex(table, index)),
    ...matchIndexesOf(table).map(([, sql]) => sql),
  ];
}

function missingFrom<Part extends { id: number }>(parts: readonly Part[], others: readonly Part[]): Part[] {
  const ids = new Set(others.map(({ id }) => id));
  return parts.filter(({ id }) => !ids.has(id));
}

/** A field that becomes text needs a column with the collation of text, and SQLite cannot give an old one that. */
function recollated(table: BaseTable, field: Field): string[] {
  const [name, column] = [tableName(table), valueColumn(field)];
  const indexes = table.indexes.filter(({ fields }) => fields.includes(field.id));
  return [
    ...indexes.map((index) => `DROP INDEX ${indexName(table, index)}`),
    `ALTER TABLE ${name} RENAME COLUMN ${column} TO earlier`,
    `ALTER TABLE ${name} ADD COLUMN ${columnsOf(field)[0]}`,
    `UPDATE ${name} SET ${column} = earlier`,
    `ALTER TABLE ${name} DROP COLUMN earlier`,
    ...indexes.map((index) => createIndex(table, index)),
  ];
}

function alterTable(before: BaseTable, after: BaseTable): string[] {
  const name = tableName(after);
  const added = missingFrom(after.fields, before.fields);
  const dropped = missingFrom(before.fields, after.fields);
  const otherKinds = new Set(before.fields.flatMap(({ id, type }) => (type.kind === 'text' ? [] : id)));
  const newTexts = after.link
    ? []
    : after.fields.filter((field) => isStored(field) && field.type.kind === 'text' && otherKinds.has(field.id));
  const [oldMatches, newMatches] = [new Map(matchIndexesOf(before)), new Map(matchIndexesOf(after))];
  return [
    ...[...oldMatches].filter(([index, sql]) => newMatches.get(index) !== sql).map(([index]) => `DROP INDEX ${index}`),
    ...(after.keepsTypedText ? [] : typedColumns(before)).map((column) => `ALTER TABLE ${name} DROP COLUMN ${column}`),
    ...missingFrom(before.indexes, after.indexes).map((index) => `DROP INDEX ${indexName(before, index)}`),
    ...dropped.flatMap(columnsOf).map((column) => `ALTER TABLE ${name} DROP COLUMN ${column.split(' ')[0]}`),
    ...dropped
      .filter(({ serial }) => serial)
      .map(({ id }) => `DELETE FROM fm_serials WHERE table_id = ${after.id} AND field_id = ${id}`),
    ...added.flatMap(columnsOf).map((column) => `ALTER TABLE ${name} ADD COLUMN ${column}`),
    ...added
      .filter(({ serial }) => serial)
      .map((field) => `UPDATE ${name} SET ${valueColumn(field)} = ${ROWID_COLUMN}`),
    ...missingFrom(after.indexes, before.indexes).map((index) => createIndex(after, index)),
    ...newTexts.flatMap((field) => recollated(after, field)),
    ...[...newMatches].filter(([index, sql]) => oldMatches.get(index) !== sql).map(([, sql]) => sql),
  ];
}

export function reshapeTable(store: Store, before: BaseTable | undefined, after: BaseTable): void {
  for (const sql of before ? alterTable(before, after) : createTable(after)) store.database.execute(sql);
}

export function dropTable(store: Store, table: BaseTable): void {
  store.database.execute(`DROP TABLE ${tableName(table)}`);
  if (!isTemporary(table)) store.database.execute(`DELETE FROM fm_serials WHERE table_id = ${table.id}`);
}
