/** The shell's own commands. */
import { describeField } from '../../engine/metadata/description.js';
import type { Database } from '../../engine/session/database.js';
import { UserError } from '../../model/errors.js';
import { findNamed, quoteName } from '../../model/schema.js';
import { fieldLines, listLines } from '../output/schema-lines.js';
import { TEXT_FORMATS, type TextFormat } from '../output/text-formats.js';

export interface ShellState {
  readonly db: Database;
  /** On a terminal a `table` is cut to fit, and `full` is not. */
  format: TextFormat | 'full';
  finished: boolean;
}

interface DotCommand {
  readonly argument?: string;
  readonly summary: string;
  readonly run: (state: ShellState, argument: string) => void;
}

function printList(headings: readonly string[], rows: readonly string[][]): void {
  for (const line of listLines(headings, rows)) console.log(line);
}

function listTables({ db }: ShellState): void {
  const counts = new Map<number, string>();
  const rows = db.schema.occurrences.map(({ name, table, unavailable = '' }) => {
    if (!table) return [name, '', '', unavailable];
    // Counting a linked table could take its source long.
    if (!counts.has(table.id) && !table.link) {
      const [counted] = db.run(`SELECT COUNT(*) FROM ${quoteName(name)}`).rows;
      counts.set(table.id, Number(counted![0]).toLocaleString('en'));
    }
    const note = table.name !== name ? `an occurrence of ${quoteName(table.name)}` : table.link ? 'linked' : '';
    return [name, counts.get(table.id) ?? '', String(table.fields.length), note];
  });
  const { views = [], temporary } = db.schema;
  const others = [
    ...views.map(({ name }) => [name, '', '', 'a view']),
    ...[...(temporary?.occurrences ?? []), ...(temporary?.views ?? [])].map(({ name }) => [name, '', '', 'temporary']),
  ];
  printList(['Table', 'Rows', 'Fields', 'Notes'], [...rows, ...others]);
}

function listFields({ db }: ShellState, argument: string): void {
  const name = /^"(.*)"$/.exec(argument)?.[1]?.replaceAll('""', '"') ?? argument;
  const occurrence = findNamed(db.schema.occurrences, name);
  if (!occurrence) throw new UserError(`There is no table ${quoteName(name)}. See .tables`);
  const { table, unavailable } = occurrence;
  if (!table) throw new UserError(`The fields of ${quoteName(name)} are unknown: ${unavailable}.`);
  for (const line of fieldLines(table.fields.map((field) => describeField(table, field)))) console.log(line);
}

function setFormat(state: ShellState, name: string): void {
  if (name !== 'full' && !Object.hasOwn(TEXT_FORMATS, name))
    throw new UserError('The formats are table, full, record, csv and json.');
  state.format = name as ShellState['format'];
}

function help(): void {
  console.log('End a statement with a semicolon. Tab completes names, and Ctrl-C cancels.\n');
  const rows = [...DOT_COMMANDS].map(([name, { argument = '', summary }]) => [`${name} ${argument}`, summary]);
  printList(['Command', 'Does'], rows);
}

export const DOT_COMMANDS: ReadonlyMap<string, DotCommand> = new Map<string, DotCommand>([
  ['.tables', { summary: 'lists the tables', run: listTables }],
  ['.fields', { argument: 'TABLE', summary: "lists a table's fields", run: listFields }],
  ['.format', { argument: 'table|full|record|csv|json', summary: 'sets how rows are shown', run: setFormat }],
  ['.help', { summary: 'shows this list', run: help }],
  ['.quit', { summary: 'leaves, as exit and Ctrl-D do', run: (state) => (state.finished = true) }],
]);

/** What people type who do not know the dot commands. None of these can begin a statement. */
const PLAIN_WORDS = new Map(Object.entries({ help: '.help', exit: '.quit', quit: '.quit', '.exit': '.quit' }));

/** The line as a dot command, or nothing if it is SQL. */
export function asDotCommand(line: string): string | undefined {
  const word = line.trim().replace(/\s*;$/, '').toLowerCase();
  return PLAIN_WORDS.get(word) ?? (word.startsWith('.') ? line : undefined);
}

export function runDotCommand(state: ShellState, line: string): void {
  const [, name = '', argument = ''] = /^(\S+?)(?:\s+(.*?))?\s*;?$/.exec(line.trim()) ?? [];
  const command = DOT_COMMANDS.get(name.toLowerCase());
  if (!command) throw new UserError(`There is no command ${name}. See .help`);
  if (!command.argument !== !argument) throw new UserError(`Usage: ${name} ${command.argument ?? ''}`.trim());
  command.run(state, argument);
}
