/** Indexes, keys and references. */
import {
  type BaseTable,
  type Field,
  type Index,
  isStored,
  isTemporary,
  nameKey,
  type Occurrence,
  quoteName,
  type Relationship,
} from '../../model/schema.js';
import type { Scope } from '../binding/context.js';
import { findTable } from '../binding/tables.js';
import type { Name, Reference } from '../syntax/tree.js';
import { findField, newName } from './names.js';

export function indexedFields(scope: Scope, table: BaseTable, names: readonly Name[]): number[] {
  const ids = names.map((name) => {
    const field = findField(scope, table, name);
    if (isStored(field) && field.type.kind !== 'container') return field.id;
    const kind = field.global ? 'global' : field.class === 'normal' ? field.type.kind : field.class;
    throw scope.error(
      'badStatement',
      name.at,
      `${quoteName(field.name)} is a ${kind} field, which cannot be indexed or be a key.`,
    );
  });
  return [...new Set(ids)];
}

export const hasName = (index: Index, name: Name): boolean =>
  index.name !== undefined && nameKey(index.name) === nameKey(name.text);

export const covers = (index: Index, fields: readonly number[]): boolean => index.fields.join() === fields.join();

/** `mayHaveRows` says that a key's fields could be empty in rows that are there already. */
export function withIndex(
  scope: Scope,
  table: BaseTable,
  index: Omit<Index, 'id' | 'name'>,
  name: Name | undefined,
  mayHaveRows = false,
): BaseTable {
  if (name && table.indexes.some((other) => hasName(other, name)))
    throw scope.error(
      'indexExists',
      name.at,
      `${quoteName(table.name)} already has an index or key named ${quoteName(name.text)}.`,
    );
  const isServed = (other: Index): boolean =>
    covers(other, index.fields) && (other.role === index.role || index.role === 'lookup');
  if (!name && table.indexes.some(isServed)) return table;
  const isKey = index.role === 'primary';
  // FileMaker lets several fields be PRIMARY KEY. Each is unique and required, and the first is the table's key.
  const role = isKey && table.indexes.some((other) => other.role === 'primary') ? 'unique' : index.role;
  const require = (field: Field): Field =>
    field.required || !mayHaveRows ? { ...field, required: true } : { ...field, requiredOnEntry: true };
  return {
    ...table,
    fields: table.fields.map((field) => (isKey && index.fields.includes(field.id) ? require(field) : field)),
    indexes: [
      ...table.indexes,
      { id: table.nextIndexId, name: name && newName(scope, name), fields: index.fields, role },
    ],
    nextIndexId: table.nextIndexId + 1,
  };
}

export function relationshipOf(
  scope: Scope,
  child: Occurrence,
  fields: readonly Name[],
  reference: Reference,
  name?: Name,
): Relationship {
  const isOwn = nameKey(reference.table.text) === nameKey(child.name);
  const { occurrence: parent, table } = isOwn
    ? { occurrence: child, table: child.table! }
    : findTable(scope, reference.table);
  if (isTemporary(table) !== isTemporary(child.table!))
    throw scope.error(
      'badStatement',
      reference.table.at,
      'A reference cannot join a temporary table with a lasting one.',
    );
  const childFields = fields.map((field) => findField(scope, child.table!, field).id);
  const parentFields =
    reference.fields?.map((field) => findField(scope, table, field).id) ??
    table.indexes.find(({ role }) => role === 'primary')?.fields;
  if (parentFields?.length !== childFields.length)
    throw scope.error(
      'badStatement',
      reference.table.at,
      `Name ${childFields.length} of the columns of ${quoteName(parent.name)} to refer to.`,
    );
  scope.context.warn(0, 'A foreign key is listed in the catalog, but it is not enforced.');
  return { name: name && newName(scope, name), child: child.id, childFields, parent: parent.id, parentFields };
}
