/** Tables and their columns as the catalog calls present them. */
import {
  type Field,
  findNamed,
  type Index,
  isSettable,
  nameKey,
  type Occurrence,
  type ValueType,
  whyUnavailable,
} from '../../model/schema.js';
import { ROWMODID_COLUMN } from '../../model/storage-names.js';
import type { CatalogArguments } from './catalog-result.js';
import type { MetadataContext } from './context.js';
import { compareNames, type NameTest, patternTest } from './name-patterns.js';

export interface ListedTable extends Occurrence {
  readonly system: boolean;
  /** Absent for an ordinary or a system table. */
  readonly type?: 'VIEW' | 'LOCAL TEMPORARY';
}

export interface ListedColumn {
  readonly name: string;
  readonly type: ValueType;
  readonly nullable: boolean;
  readonly writable: boolean;
  /** Absent for ROWID and ROWMODID. */
  readonly field?: Field;
}

const COUNTER = { type: { kind: 'number', range: 'int32' }, nullable: false, writable: false } as const;
export const ROW_ID: ListedColumn = { name: 'ROWID', ...COUNTER };
export const ROW_VERSION: ListedColumn = { name: 'ROWMODID', ...COUNTER };

/** Tables have no catalog or schema. Clients pass the database's name for the one, or the user's for the other. */
function qualifiersMatch(context: MetadataContext, args: CatalogArguments): boolean {
  const patterns = { ...args, identifiers: false };
  const inCatalog = patternTest(patterns, 'catalog');
  const inSchema = patternTest(patterns, 'schema');
  return (inCatalog('') || inCatalog(context.schema.name)) && (inSchema('') || inSchema(context.user));
}

/** The tables that the arguments choose, in order of name. One that has no rows to give would stop a tool's loop. */
export function listedTables(context: MetadataContext, args: CatalogArguments, isChosen: NameTest): ListedTable[] {
  if (!qualifiersMatch(context, args)) return [];
  return [
    ...context.schema.occurrences.filter(({ table }) => table).map((occurrence) => ({ ...occurrence, system: false })),
    ...(context.schema.temporary?.occurrences ?? []).map((table) => ({
      ...table,
      system: false,
      type: 'LOCAL TEMPORARY' as const,
    })),
    ...context.views().map((view) => ({ ...view, system: false, type: 'VIEW' as const })),
    ...context.systemTables.map((occurrence) => ({ ...occurrence, system: true })),
  ]
    .filter(({ name }) => isChosen(name))
    .sort((a, b) => compareNames(a.name, b.name));
}

export function primaryIndex(table: Occurrence): Index | undefined {
  return table.table?.indexes.find(({ role }) => role === 'primary');
}

/** Whether SQL reaches the hidden column on this table. A field of the same name would hide it. */
export function hasCounter(table: ListedTable, counter: ListedColumn): boolean {
  // Access would trust a ROWMODID that a link's source does not keep.
  if (table.table?.link && !(ROWMODID_COLUMN in table.table.link.columns)) return false;
  return (
    !table.system && table.type !== 'VIEW' && table.table !== undefined && !findNamed(table.table.fields, counter.name)
  );
}

/** Access needs them to edit a table safely, and only uses what SQLColumns lists. */
export function listsCounters(context: MetadataContext): boolean {
  return context.access || context.showRowIds;
}

export function listedColumns(context: MetadataContext, table: ListedTable): ListedColumn[] {
  const keyFields = primaryIndex(table)?.fields ?? [];
  const columns = (table.table?.fields ?? [])
    .filter((field) => whyUnavailable(field, context.storedOnly) === undefined)
    .map((field) => ({
      name: field.name,
      type: field.type,
      nullable: !field.required && !keyFields.includes(field.id),
      writable: !table.system && isSettable(table.table, field),
      field,
    }));
  // `*` gives ROWID for a table that has no other column.
  const counters = listsCounters(context) ? [ROW_ID, ROW_VERSION] : columns.length === 0 ? [ROW_ID] : [];
  return [...columns, ...counters.filter((counter) => hasCounter(table, counter))];
}

/** The columns for some field ids, or nothing if one of them is not listed. */
export function columnsOfFields(columns: readonly ListedColumn[], ids: readonly number[]): ListedColumn[] | undefined {
  const found = ids.map((id) => columns.find(({ field }) => field?.id === id));
  return found.every((column) => column !== undefined) ? found : undefined;
}

export function isTableType(table: ListedTable, wanted: readonly string[]): boolean {
  return wanted.some((type) => type === '%' || nameKey(type) === nameKey(tableType(table)));
}

export function tableType(table: Pick<ListedTable, 'system' | 'type'>): string {
  return table.type ?? (table.system ? 'SYSTEM TABLE' : 'TABLE');
}
