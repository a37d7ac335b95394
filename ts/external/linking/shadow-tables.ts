/** Makes a link's local definition, and brings it up to date. */
import { findSystemTable } from '../../dialect/system-tables.js';
import { SqlError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { keyFields, type Link, type LinkedColumn } from '../../model/links.js';
import {
  type BaseTable,
  type Field,
  findNamed,
  nameKey,
  quoteName,
  type Schema,
  withTable,
} from '../../model/schema.js';
import { repetitionsColumn, ROWID_COLUMN, ROWMODID_COLUMN, valueColumn } from '../../model/storage-names.js';
import type { Source } from '../client/source.js';
import { quoted, quotedPath } from '../names.js';
import type { LinkedTable } from '../planning/terms.js';
import { isWhole } from './column-types.js';
import { type InputColumn, listColumns, primaryKey, tellsRowsApart, uniqueKeys } from './source-tables.js';

const linkedColumn = ({ name, form, scale, notNull }: InputColumn): LinkedColumn => ({ name, form, scale, notNull });

const canBeKey = (column: InputColumn | undefined): boolean =>
  column !== undefined && column.form !== 'real' && column.form !== 'bytes';

/** Ends a name with a number if another has it. `fit` shortens a name to leave room for that. */
export function distinctName(name: string, taken: Set<string>, fit: (name: string) => string): string {
  let chosen = fit(name);
  for (let count = 2; taken.has(nameKey(chosen)); count++) chosen = `${fit(name)}_${count}`;
  taken.add(nameKey(chosen));
  return chosen;
}

function chooseKey(
  source: Source,
  path: Link['path'],
  columns: readonly InputColumn[],
  named: readonly string[],
): string[] {
  const find = (name: string): InputColumn | undefined =>
    columns.find((column) => column.name === name) ?? findNamed(columns, name);
  const unknown = named.find((name) => !find(name));
  if (unknown !== undefined)
    throw new SqlError('fieldUnavailable', `The source's table has no column ${quoteName(unknown)}.`);
  const isUsable = (key: readonly string[]): boolean => key.length > 0 && key.map(find).every(canBeKey);
  const primary = named.length > 0 ? [] : primaryKey(source, path);
  if (isUsable(primary)) return primary;
  const candidates = named.length > 0 ? [named.map((name) => find(name)!.name)] : uniqueKeys(source, path);
  const key = candidates.find((candidate) => isUsable(candidate) && tellsRowsApart(source, path, candidate));
  if (key) return key;
  throw new SqlError(
    'badStatement',
    `Primary key missing in ${quoteName(path.join('.'))}. With --key, name columns that are never empty and that ` +
      'together are unique. Floating-point and binary columns do not serve.',
  );
}

function withKey(table: LinkedTable, names: readonly string[]): LinkedTable {
  const { [ROWID_COLUMN]: _, ...columns } = table.link.columns;
  const fields = names.map((name) => table.fields.find((field) => columns[valueColumn(field)]?.name === name)!);
  const key = fields.map(valueColumn);
  const first = columns[key[0]!]!;
  const rowId: Link['columns'] = key.length === 1 && first.form === 'integer' ? { [ROWID_COLUMN]: first } : {};
  const isKnown = table.indexes.length > 0 && String(key) === String(table.link.key);
  const index = {
    id: table.nextIndexId,
    name: 'PRIMARY',
    role: 'primary',
    fields: fields.map(({ id }) => id),
  } as const;
  return {
    ...table,
    ...(!isKnown && { indexes: [index], nextIndexId: index.id + 1 }),
    link: { ...table.link, key, columns: { ...columns, ...rowId } },
  };
}

function withColumns(table: LinkedTable, added: readonly InputColumn[]): LinkedTable {
  if (table.fields.length + added.length > LIMITS.fieldsInTable)
    throw new SqlError('tooLarge', `A table can have at most ${LIMITS.fieldsInTable} fields.`);
  const taken = new Set(table.fields.map(({ name }) => nameKey(name)));
  const fields = added.map(({ name, type }, at): Field => ({
    ...{ id: table.nextFieldId + at, name: distinctName(name, taken, String) },
    ...{ type, repetitions: 1, class: 'normal' },
  }));
  const columns = Object.fromEntries(fields.map((field, at) => [valueColumn(field), linkedColumn(added[at]!)]));
  return {
    ...table,
    fields: [...table.fields, ...fields],
    nextFieldId: table.nextFieldId + added.length,
    link: { ...table.link, columns: { ...table.link.columns, ...columns } },
  };
}

function presentColumns(source: Source, path: Link['path']): InputColumn[] {
  const columns = listColumns(source, path);
  if (columns.length > 0) return columns;
  throw new SqlError(
    'tableUnavailable',
    `Table missing: the source has no ${quoteName(path.join('.'))}. Restore it, or DROP the link.`,
  );
}

/** The local definition of a source's table. `withNewTable` gives it its id. */
export function shadowTable(
  source: Source,
  id: string,
  path: Link['path'],
  name: string,
  key: readonly string[],
): LinkedTable {
  const columns = presentColumns(source, path);
  const link = { source: id, product: source.product, quote: source.quote, path, columns: {}, key: [] };
  const empty = { id: 0, name, modCount: 0, fields: [], indexes: [], nextFieldId: 1, nextIndexId: 1, link };
  return withKey(withColumns(empty, columns), chooseKey(source, path, columns, key));
}

export function withNewTable(schema: Schema, draft: BaseTable): Schema {
  const { name } = draft;
  if (findNamed(schema.occurrences, name) ?? findSystemTable(name))
    throw new SqlError(
      'tableExists',
      `There is already a table ${quoteName(name)}. Give the link another name with --as.`,
    );
  if (name === '' || name.length > LIMITS.nameCharacters)
    throw new SqlError('badStatement', `A name has from 1 to ${LIMITS.nameCharacters} characters. Give one with --as.`);
  const table = { ...draft, id: schema.nextTableId };
  const occurrences = [...schema.occurrences, { id: schema.nextOccurrenceId, name, table }];
  return withTable(
    { ...schema, occurrences, nextTableId: table.id + 1, nextOccurrenceId: schema.nextOccurrenceId + 1 },
    table,
  );
}

/** A table that was moved out has narrower fields than columns. They stay so while they hold all the values. */
function movedType(source: Source, link: Link, { type }: Field, column: InputColumn): Field['type'] {
  const value = `t.${quoted(link, column.name)}`;
  const misfit = {
    bit: `${value} NOT IN (0, 1)`,
    int32: `${value} NOT BETWEEN -2147483648 AND 2147483647`,
    native: `${value} <> CAST(CAST(CAST(${value} AS float8) AS text) AS numeric)`,
    int64: 'FALSE',
    wide: 'FALSE',
  }[type.range ?? 'wide'];
  const keepsForm = (column.form === 'integer') === isWhole(type);
  const query = `SELECT 1 FROM ${quotedPath(link, link.path)} t WHERE ${misfit} LIMIT 1`;
  return keepsForm && source.rows(query).length === 0 ? type : column.type;
}

/** For comparing. A field's digits are left out, as they are learnt from its rows and are no part of its column. */
const definitionOf = (type: Field['type'], column?: LinkedColumn): string =>
  JSON.stringify([{ ...type, digits: undefined }, column]);

export interface Synced {
  readonly table: LinkedTable;
  readonly changes: readonly string[];
}

/** Fields keep their ids and names, so calculations, privileges and renamings hold. Dropped fields come back. */
export function synced(source: Source, before: LinkedTable): Synced {
  const { link } = before;
  const present = presentColumns(source, link.path);
  const byName = new Map(present.map((column) => [column.name, column]));
  const changes: string[] = [];
  const hasOwnRowIds = keyFields(before).length === 0;
  const columns: Record<string, LinkedColumn> = {};
  const follow = (name: string): InputColumn | undefined => {
    const old = link.columns[name];
    const now = old && byName.get(old.name);
    if (now) columns[name] = old.form === 'packed' && now.form === 'bytes' ? old : linkedColumn(now);
    return now;
  };
  const isRead = (id: number): boolean =>
    before.fields.some(({ formula, summary }) => formula?.includes(id) || summary?.field === id);
  const fields = before.fields.flatMap((field): Field | [] => {
    const name = valueColumn(field);
    if (!link.columns[name]) return field;
    const now = follow(name);
    follow(repetitionsColumn(field));
    if (!now) {
      if (field.unavailable === undefined) changes.push(`removed ${quoteName(field.name)}`);
      if (!isRead(field.id)) return [];
      columns[name] = link.columns[name];
      return { ...field, unavailable: 'its column is missing at the source' };
    }
    const type = now.type.kind === field.type.kind && hasOwnRowIds ? movedType(source, link, field, now) : now.type;
    const isSame = definitionOf(type, columns[name]) === definitionOf(field.type, link.columns[name]);
    if (field.unavailable !== undefined) changes.push(`restored ${quoteName(field.name)}`);
    else if (!isSame) changes.push(`changed ${quoteName(field.name)}`);
    return { ...field, type: isSame ? field.type : type, unavailable: undefined };
  });
  if (hasOwnRowIds && !(follow(ROWID_COLUMN) && follow(ROWMODID_COLUMN)))
    throw new SqlError(
      'fieldUnavailable',
      `The source has lost the row ids of ${quoteName(before.name)}. Link it again.`,
    );

  const known = new Set(Object.values(columns).map(({ name }) => name));
  const added = present.filter(({ name }) => !known.has(name));
  changes.push(...added.map(({ name }) => `added ${quoteName(name)}`));
  const indexes = before.indexes.filter((index) =>
    index.fields.every((id) => fields.some((field) => field.id === id && !field.unavailable)),
  );
  const table = withColumns(
    { ...before, fields, indexes, modCount: before.modCount + 1, link: { ...link, columns } },
    added,
  );
  if (hasOwnRowIds) return { table, changes };
  const oldKey = link.key.map((name) => link.columns[name]!.name);
  const keeps = primaryKey(source, link.path).length === 0 && oldKey.every((name) => byName.has(name));
  const key = chooseKey(source, link.path, present, keeps ? oldKey : []);
  if (String(key) !== String(oldKey)) changes.push(`the key is now ${key.map(quoteName).join(', ')}`);
  return { table: withKey(table, key), changes };
}
