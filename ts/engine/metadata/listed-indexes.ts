/** A table's indexes as the catalog calls present them, and which of them a client should take for the key. */
import type { Index } from '../../model/schema.js';
import type { MetadataContext } from './context.js';
import {
  columnsOfFields,
  hasCounter,
  type ListedColumn,
  listedColumns,
  type ListedTable,
  listsCounters,
  ROW_ID,
} from './listed-tables.js';
import { compareNames } from './name-patterns.js';
import { describeType, sqlTypeOf } from './sql-types.js';

export interface ListedIndex {
  readonly name: string;
  readonly columns: readonly ListedColumn[];
  readonly role: Index['role'];
}

const ROW_ID_INDEX: ListedIndex = { name: 'ROWID', columns: [ROW_ID], role: 'unique' };

/** Access refuses to link a table whose indexes pass these. */
const ACCESS_LIMITS = { indexes: 32, columns: 10, bytes: 255 };

function declaredIndexes(context: MetadataContext, table: ListedTable): ListedIndex[] {
  const listed = listedColumns(context, table);
  return (table.table?.indexes ?? []).flatMap(({ name, fields, role }) => {
    const columns = columnsOfFields(listed, fields);
    // FileMaker indexes nearly every field that was ever searched, which would crowd out the rest.
    if (!columns || (context.access && name === undefined && role === 'lookup')) return [];
    const madeName = role === 'primary' ? 'PRIMARY' : columns.map((column) => column.name).join('_');
    return [{ name: name ?? madeName, columns, role }];
  });
}

function fitsAccess(context: MetadataContext, { columns }: ListedIndex): boolean {
  const bytes = columns.map(
    ({ type }) => sqlTypeOf(type, context.types).bytes ?? describeType(type, context.types).size,
  );
  return columns.length <= ACCESS_LIMITS.columns && bytes.reduce((a, b) => a + b, 0) <= ACCESS_LIMITS.bytes;
}

function identifiesRows({ role, columns }: ListedIndex): boolean {
  return role !== 'lookup' && columns.every(({ nullable }) => !nullable);
}

/** Access shows `#Deleted` when a floating, 64-bit or text key does not come back exactly as it holds it. */
function isSafeKeyForAccess(index: ListedIndex): boolean {
  return identifiesRows(index) && index.columns.every(({ type }) => type.range === 'int32');
}

function rowIdIndex(context: MetadataContext, table: ListedTable): ListedIndex | undefined {
  return listsCounters(context) && hasCounter(table, ROW_ID) ? ROW_ID_INDEX : undefined;
}

/** The declared primary key, or else ROWID where that is listed. */
export function primaryKey(context: MetadataContext, table: ListedTable): ListedIndex | undefined {
  return declaredIndexes(context, table).find(({ role }) => role === 'primary') ?? rowIdIndex(context, table);
}

/** The key, which clients take to be the first unique index, and the others in the standard's order. */
export function listedIndexes(
  context: MetadataContext,
  table: ListedTable,
): { key: ListedIndex | undefined; others: ListedIndex[] } {
  const declared = declaredIndexes(context, table).filter((index) => !context.access || fitsAccess(context, index));
  const candidates = declared.filter(context.access ? isSafeKeyForAccess : identifiesRows);
  const key = candidates.find(({ role }) => role === 'primary') ?? candidates[0] ?? rowIdIndex(context, table);
  const others = declared
    .filter((index) => index !== key)
    // Access would take a unique index that allows NULL for one that identifies rows.
    .map((index): ListedIndex => (context.access && !identifiesRows(index) ? { ...index, role: 'lookup' } : index))
    .sort((a, b) => Number(a.role === 'lookup') - Number(b.role === 'lookup') || compareNames(a.name, b.name));
  return { key, others: context.access ? others.slice(0, ACCESS_LIMITS.indexes - 1) : others };
}
