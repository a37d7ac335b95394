import type { Command } from 'commander';
import { approve, covers, findApproval, forget } from '../../external/approvals.js';
import { findSourceTable, listColumns, listTables, primaryKey } from '../../external/linking/source-tables.js';
import type { LinkedTable } from '../../external/planning/terms.js';
import { UserError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import { withDatabase } from '../databases.js';
import { printable } from '../failures.js';
import { alignedLines } from '../output/aligned-lines.js';
import { linkedTables, withSource } from '../sources/connections.js';
import { addSourceOptions, type SourceOptions } from '../sources/source-options.js';

function print(names: readonly string[], rows: readonly (readonly string[])[]): void {
  for (const line of alignedLines(
    names.map((name) => ({ name })),
    rows,
  ))
    console.log(line);
}

const tables = (options: SourceOptions): Promise<void> =>
  withSource(options, (source) =>
    print(
      ['Schema', 'Table', 'Kind'],
      listTables(source).map(({ schema, name, kind }) => [schema ?? '', name, kind]),
    ),
  );

const columns = (options: SourceOptions & { table: string }): Promise<void> =>
  withSource(options, (source) => {
    const { path } = findSourceTable(source, options.table);
    const key = primaryKey(source, path);
    const rows = listColumns(source, path).map(({ name, declaration, type }) => [
      name,
      declaration,
      type.kind,
      key.includes(name) ? 'yes' : '',
    ]);
    print(['Column', "Source's type", 'Field', 'Key'], rows);
  });

const links = (path: string): Promise<void> =>
  withDatabase(path, { readOnly: true }, (db) => {
    const all = linkedTables(db.schema);
    const sources = [...new Set(all.map(({ link }) => link.source))];
    const rows = all.map(({ name, link }) => [
      ...[name, `${sources.indexOf(link.source) + 1} (${link.product})`, link.path.join('.')],
      covers(findApproval(link.source), link.path) ? 'yes' : 'no',
    ]);
    print(['Table', 'Source', 'Name there', 'Approved'], rows);
  });

/** All the tables of one source: that of the named table, or else the only one. */
const tablesOfSource = (path: string, name: string | undefined): Promise<LinkedTable[]> =>
  withDatabase(path, { readOnly: true }, ({ schema }) => {
    const [id, another] = new Set(linkedTables(schema, name).map(({ link }) => link.source));
    if (another !== undefined)
      throw new UserError('The database has several sources. Name a table of one with --table.');
    return linkedTables(schema).filter(({ link }) => link.source === id);
  });

const namesOf = (linked: readonly LinkedTable[]): string =>
  printable(linked.map(({ link }) => quoteName(link.path.join('.'))).join(', '));

async function approveSource(path: string, options: SourceOptions & { table?: string }): Promise<void> {
  const linked = await tablesOfSource(path, options.table);
  const { source: id, product } = linked[0]!.link;
  await withSource(options, (source, connectionString) => {
    if (source.product !== product)
      throw new UserError(`The links are to ${product}, and that is ${source.productName}.`);
    approve(
      id,
      connectionString,
      linked.map(({ link }) => link.path),
    );
  });
  console.log(`Approved ${namesOf(linked)}`);
}

async function forgetSource(path: string, options: { table?: string }): Promise<void> {
  const linked = await tablesOfSource(path, options.table);
  forget(linked[0]!.link.source);
  console.log(`Forgot the connection string for ${namesOf(linked)}`);
}

export function define(command: Command): void {
  const ofDatabase = (name: string, description: string): Command =>
    command.command(name).description(description).argument('<db>', 'the database');
  const oneTable = ['--table <name>', 'any linked table of that source, if the database has several'] as const;
  addSourceOptions(command.command('tables').description("list a source's tables and views")).action(tables);
  addSourceOptions(command.command('columns').description("list a table's columns"))
    .requiredOption('--table <name>', 'as NAME or SCHEMA.NAME')
    .action(columns);
  ofDatabase('links', "list a database's linked tables, without connecting").action(links);
  addSourceOptions(ofDatabase('approve', "let a database's links use a source, or change its connection string"))
    .option(...oneTable)
    .action(approveSource);
  ofDatabase('forget', "delete a source's connection string from this machine")
    .option(...oneTable)
    .action(forgetSource);
}
