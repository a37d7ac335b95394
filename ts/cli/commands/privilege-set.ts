import { Argument, type Command, InvalidArgumentError } from 'commander';
import * as sets from '../../engine/accounts/privilege-sets.js';
import type { FieldRule, PrivilegeSet, TableRule } from '../../engine/accounts/privilege-sets.js';
import { findSet } from '../../engine/accounts/roster.js';
import { schemaView } from '../../engine/accounts/schema-view.js';
import { UserError } from '../../model/errors.js';
import { type BaseTable, findNamed, quoteName, type Right, type Schema } from '../../model/schema.js';
import { suggestion } from '../../model/suggestions.js';
import { withDatabase } from '../databases.js';
import { alignedLines } from '../output/aligned-lines.js';
import { checkName, databaseFile, editRoster, rosterOf, setNamed, withSet } from '../rosters.js';

const RIGHTS_HELP = 'all, none, or some of view,create,edit,delete';

/** Any right brings `view` with it, since a WHERE clause can read whatever it can test. */
function parseRights(text: string): readonly Right[] {
  const words = text
    .toLowerCase()
    .split(',')
    .map((word) => word.trim());
  if (words.length === 1 && (words[0] === 'all' || words[0] === 'none')) return words[0] === 'all' ? sets.RIGHTS : [];
  if (!words.every((word) => sets.RIGHTS.includes(word as Right)))
    throw new InvalidArgumentError(`Give ${RIGHTS_HELP}.`);
  return sets.RIGHTS.filter((right) => right === 'view' || words.includes(right));
}

const rightsText = (rights: readonly Right[]): string => rights.join(', ') || 'none';

const schemaOf = (db: string): Promise<Schema> =>
  withDatabase(databaseFile(db), { readOnly: true }, ({ schema }) => schema);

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

async function changeSet(db: string, name: string, change: (set: PrivilegeSet) => PrivilegeSet): Promise<void> {
  await editRoster(db, (roster) => withSet(roster, name, (set) => change(checkCustom(set))));
  await show(db, name);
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

async function setTable(db: string, name: string, tableName: string, rights: readonly Right[]): Promise<void> {
  const schema = await schemaOf(db);
  const table = tableNamed(schema, tableName);
  await changeSet(db, name, (set) => withRule(set, schema, table, (rule) => ({ ...rule, rights })));
}

async function setField(
  db: string,
  name: string,
  tableName: string,
  fieldName: string,
  access: FieldRule['access'] | 'normal',
): Promise<void> {
  const schema = await schemaOf(db);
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
  await changeSet(db, name, (set) => withRule(set, schema, table, change));
}

async function add(db: string, name: string, { otherTables = [] }: { otherTables?: readonly Right[] }): Promise<void> {
  checkName(name);
  await editRoster(db, (roster) => {
    if (findSet(roster, name)) throw new UserError(`There is already a privilege set ${quoteName(name)}.`);
    return { ...roster, sets: [...roster.sets, { name, extended: [], otherTables, tables: [] }] };
  });
  console.log(`Added the privilege set ${quoteName(name)}. Its rights to each table: ${rightsText(otherTables)}`);
}

async function remove(db: string, name: string): Promise<void> {
  await editRoster(db, (roster) => {
    const old = checkCustom(setNamed(roster, name));
    const users = roster.accounts.filter(({ privilegeSet }) => privilegeSet === old.name).map((user) => user.name);
    if (users.length > 0)
      throw new UserError(`These accounts have it: ${users.join(', ')}. Change or remove them first.`);
    return { ...roster, sets: roster.sets.filter((set) => set !== old) };
  });
  console.log(`Removed the privilege set ${quoteName(name)}`);
}

function print(headings: readonly string[], rows: readonly string[][]): void {
  for (const line of alignedLines(
    headings.map((name) => ({ name })),
    rows,
  ))
    console.log(line);
}

function list(db: string): void {
  const roster = rosterOf(db);
  const rows = roster.sets.map((set) => [
    set.name,
    sets.isShared(set) ? 'yes' : 'no',
    String(roster.accounts.filter(({ privilegeSet }) => privilegeSet === set.name).length),
  ]);
  print(['Privilege set', 'Shared', 'Accounts'], rows);
}

/** Shows what a session would get, so a calculation that is hidden with its sources is listed too. */
async function show(db: string, name: string): Promise<void> {
  const [set, schema] = [setNamed(rosterOf(db), name), await schemaOf(db)];
  const view = schemaView(schema, set);
  const rows = schema.tables.map((table) => {
    const seen = view.tables.find(({ id }) => id === table.id);
    if (!seen) return [table.name, 'none', '', ''];
    const hidden = table.fields.filter((field) => !seen.fields.some(({ id }) => id === field.id));
    const names = [hidden, seen.fields.filter(({ locked }) => locked)].map((some) =>
      some.map((one) => one.name).join(', '),
    );
    return [table.name, rightsText(seen.access?.rights ?? sets.RIGHTS), ...names];
  });
  print(['Table', 'Rights', 'Hidden', 'Read-only'], [...rows, ['(other tables)', rightsText(set.otherTables), '', '']]);
}

export function define(command: Command): void {
  const onDatabase = (name: string, summary: string): Command =>
    command.command(name).description(summary).argument('<db>', 'the database file');
  const onSet = (name: string, summary: string): Command =>
    onDatabase(name, summary).argument('<set>', 'the privilege set');
  const otherTables = ['--other-tables <rights>', `for tables with no rule, later ones too: ${RIGHTS_HELP}`] as const;

  onDatabase('list', 'list the privilege sets').action(list);
  onSet('show', 'show what a set may do with each table').action(show);
  onSet('add', 'add a set, which at first may see no table')
    .option(...otherTables, parseRights)
    .action(add);
  onSet('table', "set a set's rights to a table")
    .argument('<table>')
    .argument('<rights>', RIGHTS_HELP, parseRights)
    .action(setTable);
  onSet('field', 'hide a field from a set, or make it read-only')
    .argument('<table>')
    .argument('<field>')
    .addArgument(new Argument('<access>').choices(['hidden', 'read-only', 'normal']))
    .action(setField);
  onSet('change', "set a set's rights to the tables that have no rule")
    .requiredOption(...otherTables, parseRights)
    .action((db: string, name: string, options: { otherTables: readonly Right[] }) =>
      changeSet(db, name, (set) => ({ ...set, otherTables: options.otherTables })),
    );
  onSet('remove', 'remove a set that no account has').action(remove);
}
