/** The statements of one session, and their open cursors. */
import type { Plan } from '../../dialect/plan.js';
import { SqlText } from '../../dialect/syntax/scanner.js';
import { SqlError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import type * as messages from '../../protocol/messages.js';
import type { Reply, StatementId } from '../../protocol/messages.js';
import type { Opened } from '../execution/executor.js';
import { type NamedCursor, RunInputs } from '../execution/run-inputs.js';
import type { Cursor, Delivery } from '../results/cursor.js';
import type { QueryLog } from './query-log.js';

export interface Answer {
  readonly reply: Reply;
  readonly rows?: Buffer;
}

interface OpenCursor {
  readonly cursor: Cursor;
  readonly scrollable: boolean;
  /** For a keyed cursor. */
  readonly keyed?: { readonly plan: Plan; readonly inputs: RunInputs };
  /** On a scrollable cursor, the row after the last batch that was sent. */
  position: number;
}

export interface Statement {
  sqlText?: SqlText;
  /** The length of the latest text that it was given. */
  characters: number;
  columnsSent?: Reply['columns'];
  open?: OpenCursor;
  timeoutMs: number;
  /** The engine's time on the latest run. Infinite once that is logged. */
  elapsedMs: number;
}

const MOST_STATEMENTS = 10_000;

/** Keeps each statement under the id that its client chose, hands out its rows batch by batch, and times its work. */
export class Statements {
  private readonly byId = new Map<StatementId, Statement>();
  private characters = 0;
  private deadline = Infinity;

  constructor(
    private readonly strictDialect: boolean,
    private readonly queryLog?: QueryLog,
  ) {}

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

  free(id: StatementId): void {
    this.close(id);
    this.characters -= this.byId.get(id)?.characters ?? 0;
    this.byId.delete(id);
  }

  closeAll(): void {
    for (const statement of this.byId.values()) this.closeCursor(statement);
  }

  freeAll(): void {
    this.closeAll();
    this.byId.clear();
    this.characters = 0;
  }

  prefetch(id: StatementId): void {
    const statement = this.byId.get(id);
    const open = statement?.open;
    if (statement && open) this.timed(statement, () => open.cursor.prefetch());
  }

  /** Readies a statement for a new run: its cursor is closed, and `sql` replaces its text if that is given. */
  restart(id: StatementId, sql: string | undefined): Statement {
    const statement = this.byId.get(id) ?? { characters: 0, timeoutMs: 0, elapsedMs: 0 };
    if (!this.byId.has(id) && this.byId.size >= MOST_STATEMENTS)
      throw new SqlError('tooLarge', `A connection can have at most ${MOST_STATEMENTS} statements. Free some.`);
    this.byId.set(id, statement);
    this.closeCursor(statement);
    statement.elapsedMs = 0;
    if (sql === undefined) return statement;
    statement.sqlText = undefined;
    statement.columnsSent = undefined;
    this.characters -= statement.characters;
    statement.characters = 0;
    const sqlText = new SqlText(sql, this.strictDialect);
    if (this.characters + sql.length > LIMITS.keptCharacters) {
      const most = LIMITS.keptCharacters.toLocaleString('en');
      throw new SqlError('tooLarge', `A connection's statements can have ${most} characters in all. Free some.`);
    }
    statement.sqlText = sqlText;
    statement.characters = sql.length;
    this.characters += sql.length;
    return statement;
  }

  deliverFirst(
    statement: Statement,
    { cursor, delivery }: Opened,
    options: Pick<messages.CursorOptions, 'scrollable'>,
    reply: Reply,
    keyed?: OpenCursor['keyed'],
  ): Answer {
    statement.open = { cursor, scrollable: options.scrollable ?? false, keyed, position: 0 };
    return this.deliver(statement, statement.open, delivery, reply);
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

  namedCursor({ name, statement, key }: messages.CursorPosition): NamedCursor {
    const action = this.byId.get(statement)?.open?.keyed?.plan.action;
    return { name, key, table: action?.kind === 'query' ? action.keying?.occurrence.table?.id : undefined };
  }

  private closeCursor(statement: Statement | undefined): void {
    statement?.open?.cursor.close();
    if (statement) statement.open = undefined;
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
      if (queryLog && statement.sqlText && !isLogged && statement.elapsedMs >= queryLog.thresholdMs) {
        queryLog.record(statement.sqlText.text, statement.elapsedMs);
        statement.elapsedMs = Infinity;
      }
    }
  }
}
