/** What one statement gave at a source. */
import type { DescribedColumn, Fetched } from './addon.js';
import type { Source } from './source.js';

const ROWS_A_BATCH = 500;

export class Result {
  private isDone = false;

  constructor(
    private readonly source: Source,
    private readonly statement: number,
  ) {}

  get columns(): DescribedColumn[] {
    return this.source.call(() => this.source.client.describe(this.statement));
  }

  /** Negative where the driver cannot tell. */
  get rowCount(): number {
    return this.source.call(() => this.source.client.rowCount(this.statement));
  }

  /** The values of some more rows, one after another, or none at the end. */
  next(isBinary: Uint8Array): Fetched[] {
    if (this.isDone) return [];
    const values = this.source.call(() => this.source.client.fetch(this.statement, isBinary, ROWS_A_BATCH));
    this.isDone = values.done ?? false;
    return values;
  }

  /** Moves on to the next result of a text that held several statements. */
  advance(): boolean {
    this.isDone = false;
    return this.source.call(() => this.source.client.moreResults(this.statement));
  }

  /** Reads every row as text, and closes the result. */
  all(): (string | null)[][] {
    try {
      const asText = new Uint8Array(this.columns.length);
      const rows: Fetched[][] = [];
      for (let values; asText.length > 0 && (values = this.next(asText)).length > 0;)
        for (let at = 0; at < values.length; at += asText.length) rows.push(values.slice(at, at + asText.length));
      return rows as (string | null)[][];
    } finally {
      this.close();
    }
  }

  /** Gives the number of rows changed, and closes the result. */
  count(): number {
    try {
      return this.rowCount;
    } finally {
      this.close();
    }
  }

  close(): void {
    this.source.client.free(this.statement);
  }
}
