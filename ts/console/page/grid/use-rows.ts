/** Holds the few blocks of a result that lie around what is on the screen, so that memory stays flat. */
import { useEffect, useMemo, useState } from 'preact/hooks';
import type { Cell, Problem, Rows, RowsRequest } from '../../api.js';
import { call, problemOf } from '../server.js';

export type RowsQuery = Omit<RowsRequest, 'from' | 'count'>;

const BLOCK_ROWS = 100;
const MOST_BLOCKS = 8;

export const newRun = (): string => crypto.randomUUID();

export class RowSupply {
  /** What the last reply told of the whole result. */
  facts: Omit<Rows, 'rows'> | undefined;
  problem: Problem | undefined;
  isBusy = false;
  /** How long the first rows took. */
  elapsedMs = 0;
  private readonly blocks = new Map<number, Rows['rows']>();
  private wanted = [0];
  private readonly stopper = new AbortController();

  constructor(
    readonly query: RowsQuery,
    private readonly onChange: () => void,
  ) {}

  get isCancelled(): boolean {
    return this.stopper.signal.aborted;
  }

  row(position: number): readonly Cell[] | undefined {
    return this.blocks.get(Math.floor(position / BLOCK_ROWS))?.[position % BLOCK_ROWS];
  }

  /** The rows that are shown come first, and then those on either side. */
  want(first: number, last: number): void {
    const around = [first, last, last + BLOCK_ROWS / 2, Math.max(first - BLOCK_ROWS / 2, 0)];
    const isPastEnd = (block: number): boolean => !!this.facts?.isWhole && block * BLOCK_ROWS >= this.facts.total;
    this.wanted = around.map((position) => Math.floor(position / BLOCK_ROWS)).filter((block) => !isPastEnd(block));
    void this.load();
  }

  cancel(): void {
    this.stopper.abort();
    this.isBusy = false;
    this.onChange();
  }

  /** One request at a time, each for what is wanted by then, so that a fast scroll leaves no queue behind it. */
  async load(): Promise<void> {
    const block = this.wanted.find((each) => !this.blocks.has(each));
    if (block === undefined || this.isBusy || this.problem || this.isCancelled) return;
    this.isBusy = true;
    this.onChange();
    const started = performance.now();
    try {
      const { rows, ...facts } = await call(
        'rows',
        { ...this.query, from: block * BLOCK_ROWS, count: BLOCK_ROWS },
        this.stopper,
      );
      if (!this.facts) this.elapsedMs = performance.now() - started;
      // Another total means that the query ran again, and the earlier rows may have moved since.
      if (this.facts && this.facts.total !== facts.total) this.blocks.clear();
      this.facts = facts;
      this.blocks.set(block, rows);
      const spare = [...this.blocks.keys()].find((each) => !this.wanted.includes(each));
      if (this.blocks.size > MOST_BLOCKS) this.blocks.delete(spare!);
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
