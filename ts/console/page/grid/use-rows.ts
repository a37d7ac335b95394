/**
 * Holds the stretch of a result that lies around what is on the screen, so that memory stays flat. The server may run
 * the query again between two replies, on changed data, so a reply replaces all the rows and is never added to them.
 */
import { useEffect, useMemo, useState } from 'preact/hooks';
import { type Cell, CONSOLE_LIMITS, type Problem, type Rows, type RowsRequest } from '../../api.js';
import { call, problemOf } from '../server.js';

export type RowsQuery = Omit<RowsRequest, 'from' | 'count'>;

const BLOCK_ROWS = 100;

interface Span {
  readonly from: number;
  readonly to: number;
}

export const newRun = (): string => crypto.randomUUID();

export class RowSupply {
  /** What the last reply told of the whole result. */
  facts: Omit<Rows, 'rows'> | undefined;
  problem: Problem | undefined;
  isBusy = false;
  /** How long the first rows took. */
  elapsedMs = 0;
  private held: Span & Pick<Rows, 'rows'> = { from: 0, to: 0, rows: [] };
  private wanted: Span = { from: 0, to: BLOCK_ROWS };
  private readonly stopper = new AbortController();

  constructor(
    readonly query: RowsQuery,
    private readonly onChange: () => void,
  ) {}

  get isCancelled(): boolean {
    return this.stopper.signal.aborted;
  }

  row(position: number): readonly Cell[] | undefined {
    return this.held.rows[position - this.held.from];
  }

  /** Reads whole blocks, with at least half of one on either side of the rows that are shown. */
  want(first: number, last: number): void {
    const from = Math.max(Math.floor(first / BLOCK_ROWS - 0.5), 0) * BLOCK_ROWS;
    const to = Math.ceil(last / BLOCK_ROWS + 0.5) * BLOCK_ROWS;
    this.wanted = { from, to: Math.min(to, from + CONSOLE_LIMITS.rowsInReply) };
    void this.load();
  }

  cancel(): void {
    this.stopper.abort();
    this.isBusy = false;
    this.onChange();
  }

  /** One request at a time, each for what is wanted by then, so that a fast scroll leaves no queue behind it. */
  async load(): Promise<void> {
    const { from, to } = this.wanted;
    const end = this.facts?.isWhole ? Math.min(to, this.facts.total) : to;
    const isHeld = this.held.from <= from && end <= this.held.to;
    if (isHeld || this.isBusy || this.problem || this.isCancelled) return;
    this.isBusy = true;
    this.onChange();
    const started = performance.now();
    try {
      const { rows, ...facts } = await call('rows', { ...this.query, from, count: to - from }, this.stopper);
      if (!this.facts) this.elapsedMs = performance.now() - started;
      this.facts = facts;
      this.held = { from, to, rows };
    } catch (error) {
      if (!this.isCancelled) this.problem = problemOf(error);
    }
    this.isBusy = false;
    this.onChange();
    await this.load();
  }
}

export function useRows(query: RowsQuery): RowSupply {
  const [, setVersion] = useState(0);
  const supply = useMemo(() => new RowSupply(query, () => setVersion((old) => old + 1)), [JSON.stringify(query)]);
  useEffect(() => {
    void supply.load();
    return () => supply.cancel();
  }, [supply]);
  return supply;
}
