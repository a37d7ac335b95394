/** The statements of one session, and their open cursors. */
import { SqlText } from '../../dialect/syntax/scanner.js';
import { SqlError } from '../../model/errors.js';
import { fingerprint } from '../../model/fingerprint.js';
import { LIMITS } from '../../model/limits.js';
import { countKept } from '../../model/workload.js';
import type * as messages from '../../protocol/messages.js';
import type { Reply, StatementId } from '../../protocol/messages.js';
import type { Opened } from '../execution/outcomes.js';
import type { KeyedRows } from '../execution/row-changes.js';
import { Cursor, type Delivery, type SavedCursor } from '../results/cursor.js';
import type { SpoolSpace } from '../results/spool-space.js';
import type { QueryLog } from './query-log.js';
import { scanWithinBudget, weightOf } from './statement-size.js';

export interface Answer {
  readonly reply: Reply;
  readonly rows?: Buffer;
}

interface CursorState {
  readonly scrollable: boolean;
  readonly keyed?: KeyedRows;
  lock?: number;
  /** On a scrollable cursor, the row after the last batch that was sent. */
  position: number;
}

interface OpenCursor extends CursorState {
  readonly cursor: Cursor;
}

export interface Statement {
  readonly id: StatementId;
  sql?: string;
  /** `sql` as tokens. Use `textOf`, as a statement that came from another thread lacks it. */
  scanned?: SqlText;
  /** What `sql` counts as, towards all that a host's clients keep. */
  weight?: number;
  /** The fingerprint of the columns that the client was last sent. */
  columnsSent?: number;
  open?: OpenCursor;
  /** In place of `open`, while the statement is away from a session. */
  saved?: CursorState & { readonly cursor: SavedCursor };
  timeoutMs: number;
  /** The engine's time on the latest run. Infinite once that is logged. */
  elapsedMs: number;
}

/** One client's statements. */
export interface StatementList {
  readonly byId: Map<StatementId, Statement>;
  /** Those with a cursor. */
  readonly openIds: Set<StatementId>;
  /** Counts the changes that matter to a later request, apart from those of cursors. */
  revision: number;
  /** The length of all their texts. */
  characters: number;
}

export const noStatements = (): StatementList => ({ byId: new Map(), openIds: new Set(), revision: 0, characters: 0 });

/** Gives a list that has left its session as plain data. */
export function plainStatements(list: StatementList): StatementList {
  return { ...list, byId: new Map(Array.from(list.byId, ([id, each]) => [id, { ...each, scanned: undefined }])) };
}

const columnPrints = new WeakMap<object, number>();

/** The most bytes of waiting rows that a client takes along to another thread. docs/hosting.md lists this. */
const MOST_SAVED_BYTES = 2 * 1024 * 1024;
const READ_AHEAD_MS = 50;

const MOST_STATEMENTS = 10_000;

/** Keeps each statement under the id that its client chose, hands out its rows batch by batch, and times its work. */
export class Statements {
  private readonly vacancy = noStatements();
  private list = this.vacancy;
  private deadline = Infinity;

  constructor(
    private readonly strictDialect: boolean,
    private readonly unlockCursor: (lock: number) => void,
    private readonly queryLog?: QueryLog,
  ) {}

  private get byId(): Map<StatementId, Statement> {
    return this.list.byId;
  }

  /** Whether every cursor has read its rows, and they are few enough to save. */
  get canLeave(): boolean {
    let bytes = 0;
    for (const id of this.list.openIds) bytes += this.byId.get(id)!.open!.cursor.savedBytes;
    return bytes <= MOST_SAVED_BYTES;
  }

  /** Reads the rest of each quick result, in the hope that `canLeave` then holds. */
  readAhead(): void {
    const deadline = performance.now() + READ_AHEAD_MS;
    for (const id of this.list.openIds) {
      const { open, elapsedMs } = this.byId.get(id)!;
      if (elapsedMs < READ_AHEAD_MS) open!.cursor.readAhead(MOST_SAVED_BYTES, deadline);
    }
  }

  leave(): StatementList {
    const { list } = this;
    for (const id of list.openIds) {
      const statement = list.byId.get(id)!;
      const { cursor } = statement.open!;
      statement.saved = { ...statement.open!, cursor: cursor.save() };
      statement.open = undefined;
      cursor.close();
    }
    this.list = this.vacancy;
    return list;
  }

  enter(list: StatementList, space: SpoolSpace): void {
    this.list = list;
    for (const id of list.openIds) {
      const statement = list.byId.get(id)!;
      statement.open = { ...statement.saved!, cursor: Cursor.restore(statement.saved!.cursor, space) };
      statement.saved = undefined;
    }
  }

  textOf(statement: Statement): SqlText {
    if (statement.sql === undefined) throw new SqlError('noCursor', 'The statement has no text. Prepare it first.');
    return (statement.scanned ??= new SqlText(statement.sql, this.strictDialect));
  }

  /** Notes that the client is told of these columns, and gives whether they are news to it. */
  noteColumns(statement: Statement, columns: NonNullable<Reply['columns']>): boolean {
    const print =
      columnPrints.get(columns) ?? columnPrints.set(columns, fingerprint(JSON.stringify(columns))).get(columns);
    if (print === statement.columnsSent) return false;
    statement.columnsSent = print;
    this.list.revision++;
    return true;
  }

  /** Whether the work in hand has passed its statement's time limit. */
  get isOverdue(): boolean {
    return performance.now() > this.deadline;
  }

  find(id: StatementId): Statement | undefined {
    return this.byId.get(id);
  }

  /** Closes the statement's cursor, and keeps its text. */
  close(id: StatementId): void {
    this.closeCursor(this.byId.get(id));
  }

  /** Ends the locks of the statement's cursor, and leaves that open. */
  unlock(id: StatementId): void {
    const open = this.byId.get(id)?.open;
    if (open?.lock === undefined) return;
    this.unlockCursor(open.lock);
    open.lock = undefined;
  }

  free(id: StatementId): void {
    this.close(id);
    const statement = this.byId.get(id);
    if (statement) this.dropText(statement);
    this.byId.delete(id);
  }

  closeAll(): void {
    for (const statement of this.byId.values()) this.closeCursor(statement);
  }

  freeAll(): void {
    this.closeAll();
    this.byId.clear();
    this.list.characters = 0;
  }

  prefetch(id: StatementId): void {
    const statement = this.byId.get(id);
    const open = statement?.open;
    if (statement && open) this.timed(statement, () => open.cursor.prefetch());
  }

  /** Readies a statement for a new run: its cursor is closed, and `sql` replaces its text. Null leaves it none. */
  restart(id: StatementId, sql: string | null | undefined): Statement {
    const statement = this.byId.get(id) ?? { id, timeoutMs: 0, elapsedMs: 0 };
    if (!this.byId.has(id) && this.byId.size >= MOST_STATEMENTS)
      throw new SqlError('tooLarge', `A connection can have at most ${MOST_STATEMENTS} statements. Free some.`);
    this.byId.set(id, statement);
    this.closeCursor(statement);
    statement.elapsedMs = 0;
    if (sql === undefined) return statement;
    this.dropText(statement);
    if (sql !== null) this.keepText(statement, scanWithinBudget(sql, this.strictDialect));
    return statement;
  }

  private dropText(statement: Statement): void {
    this.list.revision++;
    this.list.characters -= statement.sql?.length ?? 0;
    countKept(-(statement.weight ?? 0));
    statement.sql = undefined;
    statement.scanned = undefined;
    statement.weight = undefined;
    statement.columnsSent = undefined;
  }

  private keepText(statement: Statement, scanned: SqlText): void {
    if (this.list.characters + scanned.text.length > LIMITS.keptCharacters) {
      const most = LIMITS.keptCharacters.toLocaleString('en');
      throw new SqlError('tooLarge', `A connection's statements can have ${most} characters in all. Free some.`);
    }
    const weight = weightOf(scanned);
    countKept(weight);
    this.list.characters += scanned.text.length;
    statement.sql = scanned.text;
    statement.scanned = scanned;
    statement.weight = weight;
  }

  deliverFirst(
    statement: Statement,
    { cursor, delivery, lock }: Opened,
    options: Pick<messages.CursorOptions, 'scrollable'>,
    reply: Reply,
    keyed?: KeyedRows,
  ): Answer {
    statement.open = { cursor, scrollable: options.scrollable ?? false, keyed, lock, position: 0 };
    const answer = this.deliver(statement, statement.open, delivery, reply);
    // Most cursors are closed by now, and a set is slow to grow and shrink.
    if (statement.open) this.list.openIds.add(statement.id);
    return answer;
  }

  private deliver(
    statement: Statement,
    open: OpenCursor,
    { rows, count, first, done }: Delivery,
    reply: Reply,
  ): Answer {
    reply.rows = count;
    if (done) reply.done = true;
    if (open.keyed) reply.keyed = true;
    if (open.scrollable) {
      reply.first = first;
      reply.total = open.cursor.total;
      open.position = first + count;
    } else if (done && !open.keyed) this.closeCursor(statement);
    return { reply, rows };
  }

  fetch({ statement: id, position }: messages.FetchRequest): Answer {
    const statement = this.byId.get(id);
    const open = statement?.open;
    if (!statement || !open) throw new SqlError('noCursor', 'The statement has no open cursor.');
    try {
      const next = (): Delivery => (open.scrollable ? open.cursor.at(position ?? open.position) : open.cursor.next());
      return this.deliver(statement, open, this.timed(statement, next), {});
    } catch (error) {
      this.closeCursor(statement);
      throw error;
    }
  }

  private closeCursor(statement: Statement | undefined): void {
    const open = statement?.open;
    if (!statement || !open) return;
    statement.open = undefined;
    this.list.openIds.delete(statement.id);
    open.cursor.close();
    if (open.lock !== undefined) this.unlockCursor(open.lock);
  }

  /** Applies the statement's time limit to the work, and logs the statement once it has taken long. */
  timed<Result>(statement: Statement, work: () => Result): Result {
    const { queryLog } = this;
    if (!queryLog && statement.timeoutMs === 0) return work();
    const start = performance.now();
    this.deadline = statement.timeoutMs > 0 ? start + statement.timeoutMs : Infinity;
    try {
      return work();
    } finally {
      this.deadline = Infinity;
      const isLogged = statement.elapsedMs === Infinity;
      statement.elapsedMs += performance.now() - start;
      if (queryLog && statement.sql !== undefined && !isLogged && statement.elapsedMs >= queryLog.thresholdMs) {
        queryLog.record(statement.sql, statement.elapsedMs);
        statement.elapsedMs = Infinity;
      }
    }
  }
}
