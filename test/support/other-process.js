/** A connection in a process of its own, to kill or to run as another user. Run directly, this is that process. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import readline from 'node:readline';
import { loadParser } from '../../dist/dialect/syntax/parser.js';
import { Database, valueText } from '../../dist/engine/session/database.js';

const NOBODY = 65534;

export class OtherProcess {
  /** `prefix` is a command that runs the process in its own place. With `asGuest`, root becomes nobody. */
  static async open(file, { prefix = [], asGuest = false } = {}) {
    const other = new OtherProcess(prefix);
    try {
      await other.ask('open', file, { asGuest });
      return other;
    } catch (error) {
      await other.kill();
      throw error;
    }
  }

  constructor(prefix) {
    const [program, ...rest] = [...prefix, process.execPath, import.meta.filename];
    this.process = spawn(program, rest, { stdio: ['pipe', 'pipe', 'inherit'] });
    this.ended = once(this.process, 'close');
    this.replies = readline.createInterface(this.process.stdout)[Symbol.asyncIterator]();
  }

  async ask(...request) {
    this.process.stdin.write(`${JSON.stringify(request)}\n`);
    const { result, error } = JSON.parse((await this.replies.next()).value);
    if (error) throw Object.assign(new Error(error.message), error);
    return result;
  }

  /** Each row as text: `a|b`. */
  rows(sql) {
    return this.ask('rows', sql);
  }

  async close() {
    await this.ask('close');
    await this.kill();
  }

  async kill() {
    this.process.kill('SIGKILL');
    await this.ended;
  }
}

async function serve() {
  let database, started;
  const asText = (row) => row.map((value) => valueText(value) ?? 'NULL').join('|');
  const actions = {
    open(file, { asGuest }) {
      if (asGuest && process.getuid() === 0) {
        // The parser is loaded on first use, from a folder that the guest may not be able to read.
        loadParser();
        process.setuid(NOBODY);
      }
      database = Database.open(file);
    },
    rows: (sql) => Array.from(database.run(sql).rows, asText),
    start: (sql) => void (started = database.run(sql).rows),
    countRest: () => Array.from(started).length,
    close: () => database.close(),
  };
  for await (const line of readline.createInterface(process.stdin)) {
    const [action, ...args] = JSON.parse(line);
    try {
      console.log(JSON.stringify({ result: actions[action](...args) }));
    } catch ({ message, state, code }) {
      console.log(JSON.stringify({ error: { message, state, code } }));
    }
  }
}

if (process.argv[1] === import.meta.filename) await serve();
