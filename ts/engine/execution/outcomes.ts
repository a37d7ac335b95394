/** How a statement is to be run, and what comes of it. */
import type { Plan } from '../../dialect/plan.js';
import { Cursor, type Delivery, type ResultRows } from '../results/cursor.js';
import type { SpoolSpace } from '../results/spool-space.js';

export interface RunOptions {
  readonly sets?: number;
  readonly maxRows?: number;
  readonly scrollable?: boolean;
  readonly batchRows?: number;
  readonly expects?: 'rows' | 'count';
  readonly keyed?: boolean;
  readonly itemize?: boolean;
  /** Called once a change has the write lock, and before it does anything. It throws to stop the change. */
  readonly precondition?: () => void;
  /** Called once a change is made, and before it is committed. */
  readonly afterwards?: () => void;
}

export interface Opened {
  readonly cursor: Cursor;
  readonly delivery: Delivery;
  /** For FOR UPDATE: what to give `Transactions.unlockCursor` when the cursor closes. */
  readonly lock?: number;
}

export interface Changed {
  readonly affected: number;
  readonly counts?: number[];
  readonly rowIds?: number[];
}

export interface Outcome {
  readonly plan: Plan;
  readonly opened?: Opened;
  readonly changed?: Changed;
}

export function openCursor(supply: ResultRows, space: SpoolSpace, options: RunOptions): Opened {
  const { maxRows, scrollable = false, batchRows = 0 } = options;
  const cursor = new Cursor(supply, space, maxRows || Infinity, batchRows >= 1 && !scrollable ? batchRows : Infinity);
  try {
    return { cursor, delivery: cursor.start(scrollable) };
  } catch (error) {
    cursor.close();
    throw error;
  }
}
