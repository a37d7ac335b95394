/** SQLStatistics, SQLSpecialColumns, SQLPrimaryKeys and SQLForeignKeys. */
import {
  type CatalogArguments,
  type CatalogResult,
  INTEGER,
  LETTER,
  NAME,
  notNull,
  resultOf,
  type RowOf,
  SMALLINT,
  TABLE_COLUMNS,
} from './catalog-result.js';
import type { MetadataContext } from './context.js';
import { type ListedIndex, listedIndexes, primaryKey } from './listed-indexes.js';
import { columnsOfFields, hasCounter, listedColumns, listedTables, ROW_ID, ROW_VERSION } from './listed-tables.js';
import { compareNames, nameTest } from './name-patterns.js';
import { TYPE_COLUMNS, typeCells } from './table-catalog.js';

const STATISTIC = { table: 0, clusteredIndex: 1, otherIndex: 3 };
const SCOPE_SESSION = 2;
const PSEUDO_COLUMN = 2;
const NO_ACTION = 3;
const NOT_DEFERRABLE = 7;

const STATISTICS = {
  ...TABLE_COLUMNS,
  NON_UNIQUE: SMALLINT,
  INDEX_QUALIFIER: NAME,
  INDEX_NAME: NAME,
  TYPE: notNull(SMALLINT),
  ORDINAL_POSITION: SMALLINT,
  COLUMN_NAME: NAME,
  ASC_OR_DESC: LETTER,
  CARDINALITY: INTEGER,
  PAGES: INTEGER,
  FILTER_CONDITION: NAME,
};

function indexRows(index: ListedIndex, type: number): RowOf<typeof STATISTICS>[] {
  return index.columns.map((column, position) => ({
    NON_UNIQUE: Number(index.role === 'lookup'),
    INDEX_NAME: index.name,
    TYPE: type,
    ORDINAL_POSITION: position + 1,
    COLUMN_NAME: column.name,
    ASC_OR_DESC: 'A',
  }));
}

export function statistics(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const rows = listedTables(context, args, nameTest(args, 'table')).flatMap((table) => {
    const { key, others } = listedIndexes(context, table);
    return [
      { TYPE: STATISTIC.table },
      // Calling the key clustered puts it first in the standard's order, whatever its name.
      ...(key ? indexRows(key, STATISTIC.clusteredIndex) : []),
      ...others
        .filter(({ role }) => role !== 'lookup' || !args['unique'])
        .flatMap((index) => indexRows(index, STATISTIC.otherIndex)),
    ].map((row) => ({ TABLE_NAME: table.name, ...row }));
  });
  return resultOf(STATISTICS, rows);
}

export function specialColumns(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const column = args['rowVersion'] ? ROW_VERSION : ROW_ID;
  const rows = listedTables(context, args, nameTest(args, 'table'))
    .filter((table) => hasCounter(table, column))
    .map(() => ({
      SCOPE: column === ROW_ID ? SCOPE_SESSION : null,
      COLUMN_NAME: column.name,
      ...typeCells(context, column),
      PSEUDO_COLUMN,
    }));
  return resultOf({ SCOPE: SMALLINT, COLUMN_NAME: notNull(NAME), ...TYPE_COLUMNS, PSEUDO_COLUMN: SMALLINT }, rows);
}

export function primaryKeys(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const rows = listedTables(context, args, nameTest(args, 'table')).flatMap((table) => {
    const key = primaryKey(context, table);
    return (key?.columns ?? []).map((column, position) => ({
      TABLE_NAME: table.name,
      COLUMN_NAME: column.name,
      KEY_SEQ: position + 1,
      PK_NAME: key?.name,
    }));
  });
  return resultOf({ ...TABLE_COLUMNS, COLUMN_NAME: notNull(NAME), KEY_SEQ: notNull(SMALLINT), PK_NAME: NAME }, rows);
}

const FOREIGN_KEYS = {
  PKTABLE_CAT: NAME,
  PKTABLE_SCHEM: NAME,
  PKTABLE_NAME: notNull(NAME),
  PKCOLUMN_NAME: notNull(NAME),
  FKTABLE_CAT: NAME,
  FKTABLE_SCHEM: NAME,
  FKTABLE_NAME: notNull(NAME),
  FKCOLUMN_NAME: notNull(NAME),
  KEY_SEQ: notNull(SMALLINT),
  UPDATE_RULE: SMALLINT,
  DELETE_RULE: SMALLINT,
  FK_NAME: NAME,
  PK_NAME: NAME,
  DEFERRABILITY: SMALLINT,
};

export function foreignKeys(context: MetadataContext, args: CatalogArguments): CatalogResult {
  const tablesFor = (side: 'primary' | 'foreign') => {
    const qualifiers = { catalog: args[`${side}Catalog`] ?? null, schema: args[`${side}Schema`] ?? null };
    // An empty name stands for the side that the client leaves open.
    return listedTables(context, qualifiers, args[`${side}Table`] ? nameTest(args, `${side}Table`) : () => true);
  };
  const [parents, children] = [tablesFor('primary'), tablesFor('foreign')];
  const rows = context.schema.relationships.flatMap((relationship, number) => {
    const parent = parents.find(({ id, system }) => id === relationship.parent && !system);
    const child = children.find(({ id, system }) => id === relationship.child && !system);
    if (!parent || !child) return [];
    const parentColumns = columnsOfFields(listedColumns(context, parent), relationship.parentFields);
    const childColumns = columnsOfFields(listedColumns(context, child), relationship.childFields);
    if (!parentColumns || !childColumns) return [];
    const key = primaryKey(context, parent);
    const refersToKey = key?.columns.map(({ field }) => field?.id).join() === relationship.parentFields.join();
    return childColumns.map((column, position) => ({
      PKTABLE_NAME: parent.name,
      PKCOLUMN_NAME: parentColumns[position]?.name,
      FKTABLE_NAME: child.name,
      FKCOLUMN_NAME: column.name,
      KEY_SEQ: position + 1,
      UPDATE_RULE: NO_ACTION,
      DELETE_RULE: NO_ACTION,
      // Power Query groups a key's columns by this name.
      FK_NAME: relationship.name ?? `FK_${String(number + 1)}`,
      PK_NAME: refersToKey ? key.name : null,
      DEFERRABILITY: NOT_DEFERRABLE,
    }));
  });
  rows.sort(
    (a, b) =>
      compareNames(a.FKTABLE_NAME, b.FKTABLE_NAME) ||
      compareNames(a.PKTABLE_NAME, b.PKTABLE_NAME) ||
      a.KEY_SEQ - b.KEY_SEQ,
  );
  return resultOf(FOREIGN_KEYS, rows);
}
