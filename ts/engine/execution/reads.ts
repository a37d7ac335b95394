/** Opens queries within the session's transaction, and locks the records of FOR UPDATE. */
import type { Plan } from '../../dialect/plan.js';
import { isTemporary } from '../../model/schema.js';
import { decodeValues } from '../../protocol/codec.js';
import { MOST_RECORDS } from '../locking/touched-records.js';
import type { ResultRows } from '../results/cursor.js';
import type { Opened } from './outcomes.js';
import type { Transactions } from './transactions.js';

/** Stands between a statement's rows and its cursor. */
export type Tap = (rows: ResultRows) => ResultRows;

/** Thrown to stop a slow query that keeps other writers waiting, though it has no need of the write lock. */
class InTheWay extends Error {}

/** Adds each row's last value to `keys`, until there are more than could be locked one by one. */
function gathering(keys: number[], width: number): Tap {
  return (rows) => ({
    pack(...limits) {
      const packed = rows.pack(...limits);
      const values = keys.length > MOST_RECORDS ? [] : decodeValues(packed.rows);
      for (let at = width - 1; at < values.length; at += width) keys.push(Number(values[at]));
      return packed;
    },
    close: () => rows.close(),
  });
}

export class Reads {
  /** Set while a query starts that could do without its transaction's changes, which are in place. */
  private mayMakeWay = false;

  constructor(
    private readonly transactions: Transactions,
    private readonly canWrite: () => boolean,
  ) {}

  /** Call it when SQLite has been at work for a while. */
  checkProgress(): void {
    if (this.mayMakeWay && this.transactions.locks?.isTurnWanted) throw new InTheWay();
  }

  open(plan: Plan, open: (tap?: Tap) => Opened): Opened {
    const { transactions } = this;
    const { action } = plan;
    if (action.kind === 'query' && action.forUpdate && this.canWrite()) {
      const table = action.keying?.occurrence.table;
      transactions.checkWritable();
      if (table && !table.link && !isTemporary(table))
        return this.openLocking(table.id, action.columns.length + 1, open);
      if (transactions.isManual) transactions.lockAll();
    }
    this.prepare(plan);
    if (!transactions.movableChanges || this.readsOwnChanges(plan)) return open();
    try {
      this.mayMakeWay = true;
      return open();
    } catch (error) {
      if (!(error instanceof InTheWay)) throw error;
    } finally {
      this.mayMakeWay = false;
    }
    transactions.giveUpTurn();
    transactions.checkUsable();
    return open();
  }

  /** Makes sure that a query sees the transaction's own changes, and is as isolated as was asked. */
  prepare(plan: Plan): void {
    const { transactions } = this;
    const { isSerializable, setAside } = transactions.state;
    if (isSerializable && transactions.isManual)
      return this.canWrite() ? transactions.lockAll() : transactions.takeSnapshot();
    if (setAside && this.readsOwnChanges(plan)) transactions.lock();
  }

  /** Whether the query's answer could depend on changes that are set aside, or could be. */
  private readsOwnChanges({ tables, calculates, guardsSchema }: Plan): boolean {
    const { state, movableChanges } = this.transactions;
    const isChanged = (id: number): boolean => state.setAside?.definitions.has(id) ?? movableChanges!.touches(id);
    return calculates || !guardsSchema || tables.some(({ id }) => isChanged(id));
  }

  /** Drivers fetch rows in batches, so all of them are read and locked at once. */
  private openLocking(table: number, width: number, open: (tap: Tap) => Opened): Opened {
    let opened: Opened | undefined;
    try {
      const lock = this.transactions.lockForCursor(table, () => {
        const keys: number[] = [];
        opened = open(gathering(keys, width));
        opened.cursor.readAll();
        return keys;
      });
      return { ...opened!, lock };
    } catch (error) {
      opened?.cursor.close();
      throw error;
    }
  }
}
