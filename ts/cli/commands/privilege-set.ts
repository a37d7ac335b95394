import { Argument, type Command, InvalidArgumentError } from 'commander';
import { isShared, RIGHTS } from '../../engine/accounts/privilege-sets.js';
import * as sets from '../../library/sharing/privilege-sets.js';
import { databaseFile, rosterOf, setNamed } from '../../library/sharing/rosters.js';
import { quoteName, type Right, type Schema } from '../../model/schema.js';
import { withDatabase } from '../databases.js';
import { alignedLines } from '../output/aligned-lines.js';

const RIGHTS_HELP = 'all, none, or some of view,create,edit,delete';

function parseRights(text: string): readonly Right[] {
  const words = text
    .toLowerCase()
    .split(',')
    .map((word) => word.trim());
  if (words.length === 1 && (words[0] === 'all' || words[0] === 'none')) return words[0] === 'all' ? RIGHTS : [];
  if (!words.every((word) => RIGHTS.includes(word as Right))) throw new InvalidArgumentError(`Give ${RIGHTS_HELP}.`);
  return sets.completeRights(words as Right[]);
}

const rightsText = (rights: readonly Right[]): string => rights.join(', ') || 'none';

const schemaOf = (db: string): Promise<Schema> =>
  withDatabase(databaseFile(db), { readOnly: true }, ({ schema }) => schema);

async function change(db: string, name: string, how: sets.SetChange): Promise<void> {
  await sets.changeSet(db, name, how);
  await show(db, name);
}

async function setTable(db: string, name: string, table: string, rights: readonly Right[]): Promise<void> {
  await change(db, name, sets.tableChange(await schemaOf(db), table, rights));
}

async function setField(
  db: string,
  name: string,
  table: string,
  field: string,
  access: sets.FieldAccess,
): Promise<void> {
  await change(db, name, sets.fieldChange(await schemaOf(db), table, field, access));
}

async function add(db: string, name: string, { otherTables = [] }: { otherTables?: readonly Right[] }): Promise<void> {
  await sets.addSet(db, name, otherTables);
  console.log(`Added the privilege set ${quoteName(name)}. Its rights to each table: ${rightsText(otherTables)}`);
}

async function remove(db: string, name: string): Promise<void> {
  await sets.removeSet(db, name);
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
    isShared(set) ? 'yes' : 'no',
    String(roster.accounts.filter(({ privilegeSet }) => privilegeSet === set.name).length),
  ]);
  print(['Privilege set', 'Shared', 'Accounts'], rows);
}

async function show(db: string, name: string): Promise<void> {
  const set = setNamed(rosterOf(db), name);
  const rows = sets
    .standingsOf(await schemaOf(db), set)
    .map(({ table, rights, hidden, readOnly }) => [table, rightsText(rights), hidden.join(', '), readOnly.join(', ')]);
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
      change(db, name, sets.otherTablesChange(options.otherTables)),
    );
  onSet('remove', 'remove a set that no account has').action(remove);
}
