/** What one statement gave at a source. */
import type { DescribedColumn, Fetched } from './addon.js';
import type { Source } from './source.js';

const ROWS_A_BATCH = 500;

export class Result {
  private isDone = false;
  private fetchAs: Uint8Array | undefined;
  /** The batches that were read ahead, and the error that ended them. */
  private aside: { readonly batches: Fetched[][]; failure?: Error } | undefined;

  constructor(
    private readonly source: Source,
    private readonly statement: number,
    private readonly onClose: () => void,
  ) {}

  get columns(): DescribedColumn[] {
    return this.source.call(() => this.source.client.describe(this.statement));
  }

  /** Negative where the driver cannot tell. */
  get rowCount(): number {
    return this.source.call(() => this.source.client.rowCount(this.statement));
  }

  /** The values of some more rows, one after another, or none at the end. */
  next(fetchAs: Uint8Array): Fetched[] {
    this.fetchAs = fetchAs;
    if (!this.aside) return this.fetch(fetchAs);
    const values = this.aside.batches.shift();
    if (!values && this.aside.failure) throw this.aside.failure;
    return values ?? [];
  }

  /** Reads the remaining rows into memory, to free a connection that serves one statement at a time. */
  setAside(): void {
    const { fetchAs } = this;
    if (!fetchAs) return;
    this.aside = { batches: [] };
    try {
      for (let values; (values = this.fetch(fetchAs)).length > 0;) this.aside.batches.push(values);
    } catch (error) {
      this.aside.failure = error as Error;
    }
    this.close();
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
    this.onClose();
    this.source.client.free(this.statement);
  }

  private fetch(fetchAs: Uint8Array): Fetched[] {
    if (this.isDone) return [];
    const values = this.source.call(() => this.source.client.fetch(this.statement, fetchAs, ROWS_A_BATCH));
    this.isDone = values.done ?? false;
    return values;
  }
}
