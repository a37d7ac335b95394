import type { SchemaDescription } from '../protocol/description.js';
import type { Cancellable, Parameter, Row, Rows } from './types.js';

/**
 * One connection. Its calls may overlap, and run in the order in which they were made.
 * Each statement is committed as it runs, except within `transaction`. A row's `Shape` is not checked.
 */
export interface Database {
  /** Runs one statement, with a parameter for each `?`, and gives all of its rows. */
  query<Shape = Row>(sql: string, parameters?: readonly Parameter[], options?: Cancellable): Promise<Rows<Shape>>;

  /** `query` as a template tag. Each `${value}` is sent as a parameter, and never becomes part of the SQL. */
  readonly sql: <Shape = Row>(texts: TemplateStringsArray, ...values: Parameter[]) => Promise<Rows<Shape>>;

  /**
   * Gives a query's rows as they are asked for, so that memory stays flat. They come from one snapshot, and other calls
   * may run between them. Leaving the loop early closes the cursor.
   */
  stream<Shape = Row>(
    sql: string,
    parameters?: readonly Parameter[],
    options?: Cancellable,
  ): AsyncGenerator<Shape, void, undefined>;

  /**
   * Commits what `work` does on this database, or undoes it all if `work` throws. Calls from outside `work` wait until
   * then. A transaction within another is a savepoint.
   */
  transaction<Result>(work: (db: Database) => Result | Promise<Result>): Promise<Result>;

  /** The tables with their row counts, fields and formulas, and the views, relationships and value lists, as of now. */
  schema(options?: Cancellable): Promise<SchemaDescription>;

  /** Waits for the earlier calls, undoes what was not committed, and releases the file. It may be called again. */
  close(): Promise<void>;
}
