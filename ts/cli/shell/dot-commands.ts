/** The shell's own commands. */
import type { Database } from '../../engine/session/database.js';
import { UserError } from '../../model/errors.js';
import { type Field, findNamed, quoteName } from '../../model/schema.js';
import { alignedLines } from '../output/aligned-lines.js';
import { TEXT_FORMATS, type TextFormat } from '../output/text-formats.js';

export interface ShellState {
  readonly db: Database;
  format: TextFormat;
  finished: boolean;
}

interface DotCommand {
  readonly argument?: string;
  readonly summary: string;
  readonly run: (state: ShellState, argument: string) => void;
}

function printList(names: readonly string[], rows: readonly string[][]): void {
  for (const line of alignedLines(
    names.map((name) => ({ name })),
    rows,
  ))
    console.log(line);
}

function listTables({ db }: ShellState): void {
  const rows = db.schema.occurrences.map(({ name, table, unavailable }) => {
    const note = unavailable ?? (table && table.name !== name ? `an occurrence of ${quoteName(table.name)}` : '');
    return [name, String(table?.fields.length ?? ''), note];
  });
  printList(['Table', 'Fields', 'Notes'], rows);
}

function notesOn(field: Field): string {
  return [
    field.class !== 'normal' && field.class,
    field.global && 'global',
    field.serial && 'serial',
    field.required && 'not empty',
    field.maxLength !== undefined && `at most ${field.maxLength} characters`,
    field.default !== undefined && `default ${field.default}`,
    field.unavailable !== undefined && `unavailable: ${field.unavailable}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function listFields({ db }: ShellState, argument: string): void {
  const name = /^"(.*)"$/.exec(argument)?.[1]?.replaceAll('""', '"') ?? argument;
  const occurrence = findNamed(db.schema.occurrences, name);
  if (!occurrence) throw new UserError(`There is no table ${quoteName(name)}. See .tables`);
  const { table, unavailable } = occurrence;
  if (!table) throw new UserError(`The fields of ${quoteName(name)} are unknown: ${unavailable}.`);
  const rows = table.fields.map((field) => {
    const index = table.indexes.find(({ fields }) => fields.length === 1 && fields[0] === field.id);
    const key = index && { primary: 'primary key', unique: 'unique', lookup: 'indexed' }[index.role];
    const type = field.type.kind + (field.repetitions > 1 ? `[${field.repetitions}]` : '');
    return [field.name, type, [key, notesOn(field)].filter(Boolean).join(', ')];
  });
  printList(['Field', 'Type', 'Notes'], rows);
}

function setFormat(state: ShellState, name: string): void {
  if (!Object.hasOwn(TEXT_FORMATS, name)) throw new UserError('The formats are table, csv and json.');
  state.format = name as TextFormat;
}

function help(): void {
  console.log('End a statement with a semicolon. Tab completes names, and Ctrl-C cancels.\n');
  const rows = [...DOT_COMMANDS].map(([name, { argument = '', summary }]) => [`${name} ${argument}`, summary]);
  printList(['Command', 'Does'], rows);
}

export const DOT_COMMANDS: ReadonlyMap<string, DotCommand> = new Map<string, DotCommand>([
  ['.tables', { summary: 'lists the tables', run: listTables }],
  ['.fields', { argument: 'TABLE', summary: "lists a table's fields", run: listFields }],
  ['.format', { argument: 'table|csv|json', summary: 'sets how rows are shown', run: setFormat }],
  ['.help', { summary: 'shows this list', run: help }],
  ['.quit', { summary: 'leaves, as Ctrl-D does', run: (state) => (state.finished = true) }],
]);

export function runDotCommand(state: ShellState, line: string): void {
  const [, name = '', argument = ''] = /^(\S+?)(?:\s+(.*?))?\s*;?$/.exec(line.trim()) ?? [];
  const command = DOT_COMMANDS.get(name.toLowerCase());
  if (!command) throw new UserError(`There is no command ${name}. See .help`);
  if (!command.argument !== !argument) throw new UserError(`Usage: ${name} ${command.argument ?? ''}`.trim());
  command.run(state, argument);
}
