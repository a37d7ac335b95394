/** The library's `Database`, over either kind of channel. */
import type { SessionRequest } from '../engine/session/session.js';
import type { SchemaDescription } from '../protocol/description.js';
import type { Answer, Channel } from './channels.js';
import type { Database } from './database.js';
import { FmsqlError } from './errors.js';
import { withRowCounts } from './schema.js';
import { Turns } from './turns.js';
import type { Cancellable, Parameter, Row, Rows } from './types.js';
import { encodeParameters, type NumberMode, RowReader } from './values.js';

type Ask = (request: SessionRequest, parameters?: Buffer, signal?: AbortSignal) => Promise<Answer>;

const NO_TRANSACTION_STATE = '3B001';

function checkSql(sql: string): void {
  if (typeof sql !== 'string') throw new TypeError('Give the SQL as a string.');
  if (!sql.isWellFormed()) throw new TypeError('The SQL has half of a surrogate pair.');
}

export class Connection implements Database {
  readonly #channel: Channel;
  readonly #numbers: NumberMode;
  readonly #turns = new Turns();
  #lastId = 0;
  #isClosed = false;
  #closing?: Promise<void>;

  constructor(channel: Channel, numbers: NumberMode) {
    this.#channel = channel;
    this.#numbers = numbers;
  }

  async query<Shape = Row>(
    sql: string,
    parameters: readonly Parameter[] = [],
    { signal }: Cancellable = {},
  ): Promise<Rows<Shape>> {
    checkSql(sql);
    const encoded = encodeParameters(parameters);
    return this.#turns.take(() => this.#readAll<Shape>(sql, encoded, signal), signal);
  }

  readonly sql = async <Shape = Row>(texts: TemplateStringsArray, ...values: Parameter[]): Promise<Rows<Shape>> => {
    if (!Array.isArray(texts?.raw)) throw new TypeError('`sql` is a template tag. To run a string, use `query`.');
    // JavaScript gives a tag `undefined` for such a piece, and the statement would run without it.
    if (texts.some((text) => text === undefined))
      throw new TypeError('The template has a backslash that is no escape. Double it, or give the text as a value.');
    return this.query<Shape>(texts.join(' ? '), values);
  };

  async *stream<Shape = Row>(
    sql: string,
    parameters: readonly Parameter[] = [],
    { signal }: Cancellable = {},
  ): AsyncGenerator<Shape, void, undefined> {
    checkSql(sql);
    const askInTurn: Ask = (request, values, stop) => this.#turns.take(() => this.#ask(request, values, stop), stop);
    let reader: RowReader | undefined;
    for await (const { reply, rows } of this.#answers(askInTurn, sql, encodeParameters(parameters), signal)) {
      reader ??= new RowReader(reply.columns ?? [], this.#numbers);
      for (const row of reader.read(rows, reply.rows)) {
        signal?.throwIfAborted();
        yield row as Shape;
      }
    }
  }

  async transaction<Result>(work: (db: Database) => Result | Promise<Result>): Promise<Result> {
    if (typeof work !== 'function') throw new TypeError('Give `transaction` a function.');
    return this.#turns.take(async () => {
      const savepoint = await this.#begin();
      try {
        const result = await this.#turns.nest(() => work(this));
        await this.#end('commit', savepoint);
        return result;
      } catch (error) {
        // A rollback fails only where the transaction is lost already, and the first error tells why.
        await this.#end('rollback', savepoint).catch(() => {});
        throw error;
      }
    });
  }

  schema({ signal }: Cancellable = {}): Promise<SchemaDescription> {
    return this.#turns.take(async () => {
      const { reply } = await this.#ask({ op: 'describe' }, undefined, signal);
      return withRowCounts(reply.description!, (sql) => this.#readAll(sql, undefined, signal));
    }, signal);
  }

  close(): Promise<void> {
    return (this.#closing ??= this.#turns.take(async () => {
      // A connection that is lost has nothing left to release.
      await this.#ask({ op: 'disconnect' }).catch(() => {});
      this.#isClosed = true;
      this.#turns.end();
      await this.#channel.close();
    }));
  }

  readonly #ask: Ask = async (request, parameters, signal) => {
    if (this.#isClosed) throw Object.assign(new FmsqlError('The database is closed.'), { state: '08003', code: 3 });
    return this.#channel.ask(request, parameters, signal);
  };

  /** Gives a savepoint if a transaction is open already. Only the session knows, since SQL can begin one too. */
  async #begin(): Promise<number | undefined> {
    const savepoint = ++this.#lastId;
    try {
      await this.#ask({ op: 'savepoint', action: 'set', savepoint });
      return savepoint;
    } catch (error) {
      if (!(error instanceof FmsqlError) || error.state !== NO_TRANSACTION_STATE) throw error;
    }
    await this.#ask({ op: 'configure', autocommit: false });
    return undefined;
  }

  async #end(op: 'commit' | 'rollback', savepoint?: number): Promise<void> {
    if (savepoint === undefined) {
      await this.#ask({ op });
      await this.#ask({ op: 'configure', autocommit: true });
      return;
    }
    if (op === 'rollback') await this.#ask({ op: 'savepoint', action: 'rollback', savepoint });
    await this.#ask({ op: 'savepoint', action: 'release', savepoint });
  }

  async *#answers(ask: Ask, sql: string, parameters?: Buffer, signal?: AbortSignal): AsyncGenerator<Answer> {
    const statement = ++this.#lastId;
    try {
      let answer = await ask({ op: 'execute', statement, sql }, parameters, signal);
      yield answer;
      while (answer.reply.rows !== undefined && !answer.reply.done) {
        answer = await ask({ op: 'fetch', statement }, undefined, signal);
        yield answer;
      }
    } finally {
      if (!this.#isClosed) await ask({ op: 'free', statement });
    }
  }

  async #readAll<Shape>(sql: string, parameters?: Buffer, signal?: AbortSignal): Promise<Rows<Shape>> {
    const all: Row[] = [];
    const warnings: string[] = [];
    let reader: RowReader | undefined;
    let affected = 0;
    for await (const { reply, rows } of this.#answers(this.#ask, sql, parameters, signal)) {
      reader ??= new RowReader(reply.columns ?? [], this.#numbers);
      affected += reply.affected ?? 0;
      for (const { message } of reply.warnings ?? []) warnings.push(message);
      for (const row of reader.read(rows, reply.rows)) all.push(row);
    }
    const facts = { columns: { value: reader!.columns }, affected: { value: affected }, warnings: { value: warnings } };
    return Object.defineProperties(all, facts) as unknown as Rows<Shape>;
  }
}
