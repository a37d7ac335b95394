/** Reads statements and commands from a terminal, or a script of them from standard input. */
import readline from 'node:readline';
import { splitStatements } from '../../dialect/syntax/script.js';
import type { Database } from '../../engine/session/database.js';
import { describeFailure, printable } from '../failures.js';
import { runStatement } from '../run-statement.js';
import { readSqlText } from '../sql-text.js';
import { complete } from './completion.js';
import { asDotCommand, DOT_COMMANDS, runDotCommand, type ShellState } from './dot-commands.js';
import { addToHistory, HISTORY_SIZE, loadHistory } from './history.js';
import type { Interrupts } from './interrupts.js';

/** Whether the text ends outside any statement, quote or comment: a word after it would stand alone. */
function isComplete(text: string): boolean {
  return splitStatements(`${text}\nnext`).at(-1)?.trim() === 'next';
}

export class Shell {
  readonly #state: ShellState;
  /** The lines of a statement that has not ended yet. */
  #pending = '';

  constructor(
    db: Database,
    readonly interrupts: Interrupts,
  ) {
    this.#state = { db, format: 'table', finished: false };
  }

  async run(): Promise<void> {
    try {
      await (process.stdin.isTTY ? this.#converse() : this.#runScript());
    } finally {
      if (this.#state.db.inTransaction) console.error('The changes since BEGIN were not committed, and are undone.');
    }
  }

  /** Stops at the first error. */
  async #runScript(): Promise<void> {
    for (const line of (await readSqlText()).split(/(?<=\n)/)) {
      if (!this.#state.finished) await this.#take(line);
    }
    await this.#runPending();
  }

  async #converse(): Promise<void> {
    const lines = readline.createInterface({
      input: process.stdin,
      output: process.stdout,
      history: loadHistory(),
      historySize: HISTORY_SIZE,
      completer: (line: string) => complete(this.#state.db.schema, [...DOT_COMMANDS.keys()], this.#pending, line),
    });
    let closed = false;
    const prompt = (): void => {
      const name = `${printable(this.#state.db.schema.name)}${this.#state.db.inTransaction ? '*' : ''}`;
      lines.setPrompt(`${this.#pending === '' ? name : '-'.padStart(name.length)}> `);
      if (!closed) lines.prompt();
    };
    lines.on('close', () => (closed = true));
    lines.on('SIGINT', () => {
      if (this.interrupts.request()) return;
      this.#pending = '';
      lines.write('', { name: 'end' });
      lines.write('', { ctrl: true, name: 'u' });
      process.stdout.write('^C\n');
      prompt();
    });
    console.log('End a statement with a semicolon. Type help for the commands.');
    prompt();
    for await (const line of lines) {
      addToHistory(line);
      await this.interrupts.during(() =>
        this.#take(`${line}\n`).catch((error) => console.error(describeFailure(error))),
      );
      if (this.#state.finished) break;
      prompt();
    }
    if (closed) console.log();
    lines.close();
  }

  async #take(line: string): Promise<void> {
    const command = this.#pending === '' ? asDotCommand(line) : undefined;
    if (command !== undefined) return runDotCommand(this.#state, command);
    const mayEnd = this.#pending === '' || line.includes(';');
    this.#pending += line;
    if (mayEnd && isComplete(this.#pending)) await this.#runPending();
  }

  async #runPending(): Promise<void> {
    const statements = splitStatements(this.#pending);
    this.#pending = '';
    const { db, format } = this.#state;
    const fitWidth = format === 'table' && process.stdout.isTTY ? process.stdout.columns || 80 : undefined;
    const checkProgress = (): void => this.interrupts.check();
    for (const statement of statements) {
      const options = { format: format === 'full' ? 'table' : format, fitWidth, checkProgress } as const;
      const { isQuery, summary } = await runStatement(db, statement, options);
      if (format !== 'csv' && format !== 'json') console.log(isQuery ? `(${summary})` : summary);
    }
  }
}
