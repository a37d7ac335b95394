/** A connection to another ODBC source. */
import { SqlError } from '../../model/errors.js';
import type { Product } from '../../model/links.js';
import { type CatalogFunction, type Diagnostic, OdbcClient, type Parameter } from './addon.js';
import { withKeyword, withoutSecrets } from './connection-string.js';
import { DRIVER_CHECKS, productOf, SESSION_SETTINGS } from './products.js';
import { Result } from './result.js';

const INFO = { activities: 1, database: 16, product: 17, commitBehavior: 23, rollbackBehavior: 24, quote: 29 } as const;
const SQL_CB_PRESERVE = 2;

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

  /** Whether a statement may run while another's rows are unread, and whether those outlast a transaction. */
  private readonly keepsResults: { readonly pastStatement: boolean; readonly pastTransaction: boolean };
  private readonly results = new Set<Result>();
  private encoding: string | undefined;

  /** `watcher` is called while a call waits for the source, and throws to cancel it. */
  constructor(
    private readonly connectionString: string,
    watcher?: () => void,
  ) {
    const { client } = this;
    // SQLite's driver has no wide functions here, and unixODBC's conversion for it loses characters.
    const prefersNarrow = (name: string): boolean => process.platform !== 'win32' && /sqlite/i.test(name);
    try {
      client.setNarrow(prefersNarrow(/driver\s*=([^;]*)/i.exec(connectionString)?.[1] ?? ''));
      this.call(() => client.connect(connectionString, watcher));
      this.productName = this.call(() => client.info(INFO.product));
      client.setNarrow(prefersNarrow(this.productName));
      this.product = productOf(this.productName);
      this.quote = this.call(() => client.info(INFO.quote)) === '`' || this.product === 'mysql' ? '`' : '"';
      // psqlODBC may take long binary data for a large object, and send its number.
      client.setLongBinary(this.product !== 'postgresql');
      // SQLite's driver states no limit, but with StepAPI it ends one result to begin another.
      const pastStatement = this.product !== 'sqlite' && client.smallInfo(INFO.activities) === 0;
      const behaviors = [INFO.commitBehavior, INFO.rollbackBehavior].map((code) => client.smallInfo(code));
      const pastTransaction = pastStatement && behaviors.every((behavior) => behavior === SQL_CB_PRESERVE);
      this.keepsResults = { pastStatement, pastTransaction };
      this.correctDriver(watcher);
    } catch (error) {
      client.close();
      throw error;
    }
  }

  /** The encoding of text that is fetched as bytes. */
  get textEncoding(): string {
    return (this.encoding ??= this.product === 'sqlite' ? this.rows('PRAGMA encoding')[0]![0]! : 'UTF-8');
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
    return this.start((statement) => this.client.execute(statement, sql, parameters));
  }

  /** Gives the number of rows changed. */
  run(sql: string, parameters: readonly Parameter[] = []): number {
    return this.execute(sql, parameters).count();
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
    if (!this.keepsResults.pastTransaction) this.setResultsAside();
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

  /** Connects again where a setting of the driver would change text. */
  private correctDriver(watcher?: () => void): void {
    const check = DRIVER_CHECKS[this.product];
    const isRight = (): boolean => !check || this.rows(check.query)[0]?.[0] === check.expected;
    if (!check || isRight()) return;
    this.call(() => this.client.connect(withKeyword(this.connectionString, check.remedy), watcher));
    if (!isRight()) throw new SourceError('HY000', `The driver would change text. Set ${check.remedy} for it.`);
  }

  private setResultsAside(): void {
    for (const result of this.results) result.setAside();
  }

  private setManual(isManual: boolean): void {
    if (isManual === this.isManual) return;
    if (!this.keepsResults.pastStatement) this.setResultsAside();
    this.call(() => this.client.setAutocommit(!isManual));
    this.isManual = isManual;
  }

  private start(work: (statement: number) => void): Result {
    if (!this.keepsResults.pastStatement) this.setResultsAside();
    const statement = this.call(() => this.client.allocate());
    try {
      this.call(() => work(statement));
    } catch (error) {
      this.client.free(statement);
      throw error;
    }
    const result: Result = new Result(this, statement, () => this.results.delete(result));
    this.results.add(result);
    return result;
  }
}
