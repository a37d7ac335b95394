import type { Step } from '../dialect/plan.js';
import { ACCUMULATORS } from '../dialect/routines/accumulators.js';
import { AGGREGATE_ROUTINES, type RoutineFinder } from '../dialect/routines/index.js';
import { SqlError } from '../model/errors.js';
import { RecentlyUsed } from '../model/recently-used.js';
import type { Cell } from '../model/values/cells.js';
import { negate } from '../model/values/numbers.js';
import { addon, type NativeDatabase, type NativeStatement, ROUTINE_FLAGS } from './addon.js';

/** In characters of SQL. */
const BUDGET = 300_000;
const ENTRY_COST = 1000;

export interface Prepared {
  readonly statement: NativeStatement;
  /** The step whose parameters the statement is mapped to. */
  mappedTo?: Step;
  isBorrowed: boolean;
  /** False once the cache has let go of it. */
  isKept: boolean;
}

/** Defines the virtual tables through which a connection reaches other sources. */
export type AttachLinks = (database: NativeDatabase) => { close(): void };

function forget(prepared: Prepared): void {
  prepared.isKept = false;
  if (!prepared.isBorrowed) prepared.statement.discard();
}

/** One SQLite connection. It caches prepared statements, and lends each to one cursor at a time. */
export class Store {
  private readonly internal = new Map<string, NativeStatement>();
  private readonly planned = new RecentlyUsed<Prepared>(BUDGET, forget);
  private readonly definedRoutines = new Set<string>();
  private onCommit: (() => void) | undefined;
  private isKeepingWriteLock = false;
  private links: { close(): void } | undefined;

  /** SQLite is told of each routine only when a plan first calls it. */
  findRoutine: RoutineFinder = () => undefined;

  constructor(readonly database: NativeDatabase) {}

  /** Call it before such SQL is prepared in any other way than below. */
  defineCalled(sql: string): void {
    for (const [, name = ''] of sql.matchAll(/\bfm_(\w+)\(/g)) {
      if (this.definedRoutines.has(name)) continue;
      const [routine, combine] = [this.findRoutine(name), AGGREGATE_ROUTINES[name]];
      const flags =
        (routine?.takesNull ? ROUTINE_FLAGS.takesNull : 0) | (routine?.hasEffects ? ROUTINE_FLAGS.hasEffects : 0);
      if (routine) this.database.defineRoutine(name, routine.body, flags);
      if (combine) this.database.defineAggregate(name, combine, negate);
      if (Object.hasOwn(ACCUMULATORS, name)) this.database.defineAccumulator(name, ACCUMULATORS[name]!);
      this.definedRoutines.add(name);
    }
  }

  /** For the engine's own SQL, which is one of a few fixed texts. */
  query(sql: string, ...cells: Cell[]): Cell[][] {
    const statement = this.internal.get(sql) ?? new addon.Statement(this.database, sql, false);
    this.internal.set(sql, statement);
    return statement.all(cells);
  }

  /** Leaves it to the caller to `flush` after each commit, so that one flush can serve many. */
  joinCrowd(onCommit: () => void): void {
    this.database.joinCrowd();
    this.onCommit = onCommit;
  }

  /** Whether no other connection can have written since this one's oldest open statement began. */
  get isCurrent(): boolean {
    return this.isKeepingWriteLock || this.database.inTransaction();
  }

  /** While it is set, the write lock outlasts each transaction. */
  keepWriteLock(keeps: boolean): void {
    this.database.keepWriteLock(keeps);
    this.isKeepingWriteLock = keeps;
  }

  /** Outside a crowd, it returns once the transaction is on disk. */
  commit(): void {
    this.query('COMMIT');
    this.onCommit?.();
  }

  /** Returns once all that any connection has committed is on disk. */
  flush(): void {
    try {
      this.database.syncLog();
    } catch {
      throw new SqlError('commitInDoubt', 'The change was made, but the disk did not confirm it. Check the disk.');
    }
  }

  /** For SQL that is not worth keeping. */
  queryOnce(sql: string, cells: readonly Cell[] = []): Cell[][] {
    this.defineCalled(sql);
    const statement = new addon.Statement(this.database, sql, false);
    try {
      return statement.all(cells);
    } finally {
      statement.discard();
    }
  }

  /** The statement is the caller's alone until it is given back. */
  borrow(sql: string): Prepared | undefined {
    const prepared = this.planned.get(sql);
    if (!prepared || prepared.isBorrowed) return undefined;
    prepared.isBorrowed = true;
    return prepared;
  }

  /** The new statement is borrowed. */
  prepare(sql: string): Prepared {
    this.defineCalled(sql);
    const prepared = { statement: new addon.Statement(this.database, sql, true), isBorrowed: true, isKept: true };
    this.planned.set(sql, prepared, sql.length + ENTRY_COST);
    return prepared;
  }

  giveBack(prepared: Prepared): void {
    prepared.isBorrowed = false;
    if (!prepared.isKept) prepared.statement.discard();
  }

  /** Defines the virtual tables of links, once. Call it before a statement that names a linked table. */
  attachLinks(attach: AttachLinks): void {
    this.links ??= attach(this.database);
  }

  close(): void {
    this.database.close();
    this.links?.close();
  }

  forgetPlans(): void {
    this.planned.clear();
  }
}
