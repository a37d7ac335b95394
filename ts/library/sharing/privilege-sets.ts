/** Adds, changes, shares and removes a database's privilege sets. */
import path from 'node:path';
import * as sets from '../../engine/accounts/privilege-sets.js';
import type { FieldRule, PrivilegeSet, TableRule } from '../../engine/accounts/privilege-sets.js';
import { findSet } from '../../engine/accounts/roster.js';
import { schemaView } from '../../engine/accounts/schema-view.js';
import { UserError } from '../../model/errors.js';
import { type BaseTable, findNamed, quoteName, type Right, type Schema } from '../../model/schema.js';
import { suggestion } from '../../model/suggestions.js';
import { listDatabases } from '../../server/host/folder.js';
import { checkName, databaseFile, editRoster, setNamed, withSet } from './rosters.js';

export type FieldAccess = FieldRule['access'] | 'normal';
export type SetChange = (set: PrivilegeSet) => PrivilegeSet;

/** What a session with some privilege set gets of one table. */
export interface TableStanding {
  readonly table: string;
  readonly rights: readonly Right[];
  /** A calculation that is hidden with its sources is listed too. */
  readonly hidden: readonly string[];
  readonly readOnly: readonly string[];
}

/** Any right brings `view` with it, since a WHERE clause can read whatever it can test. */
export function completeRights(given: readonly Right[]): Right[] {
  return given.length === 0 ? [] : sets.RIGHTS.filter((right) => right === 'view' || given.includes(right));
}

function named<Named extends { name: string }>(what: string, candidates: readonly Named[], name: string): Named {
  const found = findNamed(candidates, name);
  if (found) return found;
  throw new UserError(
    `There is no ${what} ${quoteName(name)}.${suggestion(
      name,
      candidates.map((one) => one.name),
    )}`,
  );
}

function tableNamed(schema: Schema, name: string): BaseTable {
  return findNamed(schema.occurrences, name)?.table ?? named('table', schema.tables, name);
}

function checkCustom(set: PrivilegeSet): PrivilegeSet {
  if (!sets.isBuiltIn(set)) return set;
  throw new UserError(`${set.name} is built in, and stays as it is. Make your own with \`fmsql privilege-set add\`.`);
}

/** The table gets a rule of its own. One that also covers another table, by an earlier name, stays with that. */
function withRule(
  set: PrivilegeSet,
  schema: Schema,
  table: BaseTable,
  change: (rule: TableRule) => TableRule,
): PrivilegeSet {
  const settled = schema.tables.flatMap((one): TableRule | [] => {
    const rules = set.tables.filter((rule) => sets.covers(rule, one));
    if (rules.length === 0 && one !== table) return [];
    const rights = rules.some((rule) => rule.rights) ? sets.rightsTo(set, one) : undefined;
    const rule = { id: one.id, name: one.name, rights, fields: rules.flatMap(({ fields }) => fields) };
    return one === table ? change(rule) : rule;
  });
  const unused = set.tables.filter((rule) => !schema.tables.some((one) => sets.covers(rule, one)));
  return { ...set, tables: [...settled, ...unused] };
}

export function otherTablesChange(rights: readonly Right[]): SetChange {
  return (set) => ({ ...set, otherTables: completeRights(rights) });
}

export function tableChange(schema: Schema, tableName: string, rights: readonly Right[]): SetChange {
  const table = tableNamed(schema, tableName);
  return (set) => withRule(set, schema, table, (rule) => ({ ...rule, rights: completeRights(rights) }));
}

export function fieldChange(schema: Schema, tableName: string, fieldName: string, access: FieldAccess): SetChange {
  const table = tableNamed(schema, tableName);
  const field = named('field', table.fields, fieldName);
  const change = (rule: TableRule): TableRule => {
    const fields = table.fields.flatMap((one): FieldRule | [] => {
      const given = one === field ? access : sets.strictestAccess(rule.fields, one);
      return given === undefined || given === 'normal' ? [] : { id: one.id, name: one.name, access: given };
    });
    const unused = rule.fields.filter((old) => !table.fields.some((one) => sets.covers(old, one)));
    return { ...rule, fields: [...fields, ...unused] };
  };
  return (set) => withRule(set, schema, table, change);
}

export function changeSet(db: string, name: string, change: SetChange): Promise<void> {
  return editRoster(db, (roster) => withSet(roster, name, (set) => change(checkCustom(set))));
}

export async function addSet(db: string, name: string, rights: readonly Right[]): Promise<void> {
  const otherTables = completeRights(rights);
  checkName(name);
  await editRoster(db, (roster) => {
    if (findSet(roster, name)) throw new UserError(`There is already a privilege set ${quoteName(name)}.`);
    return { ...roster, sets: [...roster.sets, { name, extended: [], otherTables, tables: [] }] };
  });
}

export async function removeSet(db: string, name: string): Promise<void> {
  await editRoster(db, (roster) => {
    const old = checkCustom(setNamed(roster, name));
    const users = roster.accounts.filter(({ privilegeSet }) => privilegeSet === old.name).map((user) => user.name);
    if (users.length > 0)
      throw new UserError(`These accounts have it: ${users.join(', ')}. Change or remove them first.`);
    return { ...roster, sets: roster.sets.filter((set) => set !== old) };
  });
}

export function standingsOf(schema: Schema, set: PrivilegeSet): TableStanding[] {
  const view = schemaView(schema, set);
  return schema.tables.map((table) => {
    const seen = view.tables.find(({ id }) => id === table.id);
    if (!seen) return { table: table.name, rights: [], hidden: [], readOnly: [] };
    const hidden = table.fields.filter((field) => !seen.fields.some(({ id }) => id === field.id));
    return {
      table: table.name,
      rights: seen.access?.rights ?? sets.RIGHTS,
      hidden: hidden.map(({ name }) => name),
      readOnly: seen.fields.filter(({ locked }) => locked).map(({ name }) => name),
    };
  });
}

/** The name by which a host of its folder would serve the database. Nothing if a host would pass it over. */
export function servedName(db: string): string | undefined {
  const file = databaseFile(db);
  return listDatabases(path.dirname(file)).find((database) => database.file === file)?.name;
}

/** Gives or takes the privilege that a login needs. Without `names`, it does so for every set. */
export async function setSharing(db: string, names: readonly string[] | undefined, shared: boolean): Promise<void> {
  if (shared && servedName(db) === undefined)
    throw new UserError(`A host serves only files that end in .fmsql, .fmp12, .fp7, .fp5 or .fp3. Rename ${db}.`);
  await editRoster(db, (roster) =>
    (names ?? roster.sets.map(({ name }) => name)).reduce(
      (result, name) => withSet(result, name, (set) => sets.withSharing(set, shared)),
      roster,
    ),
  );
}
