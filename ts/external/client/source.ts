/** A connection to another ODBC source. */
import { SqlError } from '../../model/errors.js';
import type { Product } from '../../model/links.js';
import { type CatalogFunction, type Diagnostic, OdbcClient, type Parameter } from './addon.js';
import { withoutSecrets } from './connection-string.js';
import { Result } from './result.js';

const INFO = { database: 16, product: 17, quote: 29 } as const;

const PRODUCTS: readonly (readonly [RegExp, Product])[] = [
  [/postgres/i, 'postgresql'],
  [/mysql|mariadb/i, 'mysql'],
  [/sqlite/i, 'sqlite'],
];

/** Statements that make a session read and write values as fmsql means them. */
const SESSION_SETTINGS: Record<Product, readonly string[]> = {
  postgresql: ["SET TIME ZONE 'UTC'", "SET DateStyle = 'ISO'", 'SET extra_float_digits = 2'],
  mysql: [
    "SET time_zone = '+00:00', sql_mode = 'STRICT_ALL_TABLES'",
    'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED',
  ],
  sqlite: [],
  other: [],
};

/** What the source, its driver or the driver manager said. */
export class SourceError extends Error {
  constructor(
    readonly state: string,
    message: string,
  ) {
    super(message);
  }
}

export class Source {
  readonly client = new OdbcClient();
  readonly productName: string;
  readonly product: Product;
  readonly quote: string;
  /** Kept from the caller's first change until it commits or rolls back. */
  private isWriting = false;
  private cursors = 0;
  private isManual = false;

  /** `watcher` is called while a statement waits, and throws to cancel it. */
  constructor(
    private readonly connectionString: string,
    private readonly watcher?: () => void,
  ) {
    const { client } = this;
    // SQLite's driver has no wide functions here, and unixODBC's conversion for it loses characters.
    const prefersNarrow = (name: string): boolean => process.platform !== 'win32' && /sqlite/i.test(name);
    try {
      client.setNarrow(prefersNarrow(/driver\s*=([^;]*)/i.exec(connectionString)?.[1] ?? ''));
      this.call(() => client.connect(connectionString));
      this.productName = this.call(() => client.info(INFO.product));
      client.setNarrow(prefersNarrow(this.productName));
      this.product = PRODUCTS.find(([pattern]) => pattern.test(this.productName))?.[1] ?? 'other';
      this.quote = this.call(() => client.info(INFO.quote)) === '`' || this.product === 'mysql' ? '`' : '"';
    } catch (error) {
      client.close();
      throw error;
    }
  }

  get database(): string {
    return this.call(() => this.client.info(INFO.database));
  }

  get isIdle(): boolean {
    return !this.isWriting && this.cursors === 0;
  }

  /** Not for the user's own statements, which keep the source's defaults. */
  standardize(): this {
    for (const sql of SESSION_SETTINGS[this.product]) this.run(sql);
    return this;
  }

  call<Answer>(work: () => Answer): Answer {
    try {
      return work();
    } catch (error) {
      if (error instanceof SqlError || !(error instanceof Error) || error.constructor !== Error) throw error;
      const { diagnostics = [] } = error as { diagnostics?: Diagnostic[] };
      const message = [...new Set(diagnostics.map((diagnostic) => diagnostic.message))].join(' ') || error.message;
      const plain = message.replace(/;\s*Error while (executing|preparing) [\w ]+/g, '').trim();
      throw new SourceError(diagnostics[0]?.state ?? 'HY000', withoutSecrets(plain, this.connectionString));
    }
  }

  /** The caller closes the result. */
  execute(sql: string, parameters: readonly Parameter[] = []): Result {
    return this.start((statement) => this.client.execute(statement, sql, parameters, this.watcher));
  }

  /** Gives the number of rows changed. */
  run(sql: string, parameters: readonly Parameter[] = []): number {
    return this.start((statement) => this.client.execute(statement, sql, parameters, this.watcher)).count();
  }

  /** For small results. */
  rows(sql: string, parameters: readonly Parameter[] = []): (string | null)[][] {
    return this.execute(sql, parameters).all();
  }

  catalog(name: CatalogFunction, ...names: (string | undefined)[]): (string | null)[][] {
    return this.start((statement) => this.client.catalog(statement, name, ...names)).all();
  }

  isAlive(): boolean {
    try {
      if (this.product === 'other') this.catalog('SQLTables', undefined, undefined, 'fmsql');
      else this.rows('SELECT 1');
      return true;
    } catch (error) {
      if (error instanceof SourceError) return false;
      throw error;
    }
  }

  begin(): void {
    this.setManual(true);
    this.isWriting = true;
    if (this.product === 'postgresql') this.run("SET LOCAL fmsql.writing = 'yes'");
  }

  /** Ask after a failure. With some settings, PostgreSQL's driver then undoes the whole transaction without a word. */
  keptTransaction(): boolean {
    try {
      return this.product !== 'postgresql' || this.rows("SELECT current_setting('fmsql.writing')")[0]![0] === 'yes';
    } catch {
      return false;
    }
  }

  end(ending: 'commit' | 'rollback'): void {
    this.isWriting = false;
    this.call(() => this.client.endTransaction(ending === 'commit'));
    if (this.isIdle) this.setManual(false);
  }

  /** A cursor at the server lives only within a transaction. */
  addCursor(): void {
    this.setManual(true);
    this.cursors++;
  }

  removeCursor(): void {
    this.cursors--;
    if (this.isIdle) this.end('rollback');
  }

  close(): void {
    this.client.close();
  }

  private setManual(isManual: boolean): void {
    if (isManual !== this.isManual) this.call(() => this.client.setAutocommit(!isManual));
    this.isManual = isManual;
  }

  private start(work: (statement: number) => void): Result {
    const statement = this.call(() => this.client.allocate());
    try {
      this.call(() => work(statement));
    } catch (error) {
      this.client.free(statement);
      throw error;
    }
    return new Result(this, statement);
  }
}
