/** A query's rows, a batch at a time. PostgreSQL's driver would read them all into memory, so it gets a cursor. */
import { type DescribedColumn, FETCH_AS, type Fetched, type Parameter } from './addon.js';
import type { Result } from './result.js';
import { type Source, SourceError } from './source.js';

const ROWS_A_FETCH = 5000;
const ROWS_WITH_BYTES_A_FETCH = 20;
const MOST_ROWS_WITHOUT_CURSOR = 10_000;

export interface RowStream {
  readonly columns: readonly DescribedColumn[];
  /** The next rows as one flat list, which is empty at the end. `fetchAs` has one of FETCH_AS for each column. */
  next(fetchAs: Uint8Array): Fetched[];
  close(): void;
}

let lastCursor = 0;

class CursorStream implements RowStream {
  private readonly name = `fmsql_${++lastCursor}`;
  private result: Result | undefined;
  private isLast = false;
  private isClosed = false;

  constructor(
    private readonly source: Source,
    sql: string,
    parameters: readonly Parameter[],
  ) {
    source.addCursor();
    try {
      source.run(`DECLARE ${this.name} NO SCROLL CURSOR FOR ${sql}`, parameters);
    } catch (error) {
      this.quietly(() => source.removeCursor());
      throw error;
    }
  }

  get columns(): DescribedColumn[] {
    return (this.result ??= this.fetch(1)).columns;
  }

  next(fetchAs: Uint8Array): Fetched[] {
    const values = this.result?.next(fetchAs) ?? [];
    if (values.length > 0 || this.isLast) return values;
    this.result?.close();
    this.result = this.fetch(fetchAs.includes(FETCH_AS.bytes) ? ROWS_WITH_BYTES_A_FETCH : ROWS_A_FETCH);
    return this.result.next(fetchAs);
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.result?.close();
    this.quietly(() => this.source.run(`CLOSE ${this.name}`));
    this.quietly(() => this.source.removeCursor());
  }

  private fetch(count: number): Result {
    const result = this.source.execute(`FETCH ${count} FROM ${this.name}`);
    this.isLast = result.rowCount === 0;
    return result;
  }

  /** Tidying up fails only on a connection that is lost, which its next use reports. */
  private quietly(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof SourceError)) throw error;
    }
  }
}

export function streamRows(source: Source, sql: string, parameters: readonly Parameter[] = []): RowStream {
  const takesCursor = source.product === 'postgresql' && /^[\s(]*(--|\/\*|select|with|values|table)/i.test(sql);
  return takesCursor ? new CursorStream(source, sql, parameters) : source.execute(sql, parameters);
}

/**
 * For a query of our own, with no large values. A cursor costs round trips and rules out PostgreSQL's parallel plans,
 * so it is declared only once the rows have proved many.
 */
export function streamLikelyFew(source: Source, sql: string, parameters: readonly Parameter[]): RowStream {
  if (source.product !== 'postgresql') return source.execute(sql, parameters);
  const first = source.execute(`SELECT * FROM (${sql}) AS r LIMIT ${MOST_ROWS_WITHOUT_CURSOR + 1}`, parameters);
  const count = first.rowCount;
  if (count >= 0 && count <= MOST_ROWS_WITHOUT_CURSOR) return first;
  first.close();
  return new CursorStream(source, sql, parameters);
}
