/** The engine within this process, for the `fmsql` command. It takes the same path as a driver's requests. */
import type { ReadingOptions } from '../../filemaker/loading/options.js';
import { SqlError } from '../../model/errors.js';
import { Keywords } from '../../model/keywords.js';
import type { FieldKind, Schema } from '../../model/schema.js';
import { decodeValues, encodeValues } from '../../protocol/codec.js';
import type { ColumnDescription, Diagnostic, StatementId } from '../../protocol/messages.js';
import type { Value } from '../../protocol/values.js';
import type { FieldCheck } from '../calculations/check.js';
import { kindOfColumn } from '../metadata/sql-types.js';
import { openLocalSession } from './local-session.js';
import type { Session, SessionRequest } from './session.js';
import type { Answer } from './statements.js';

export { splitStatements } from '../../dialect/syntax/script.js';
export { valueText } from '../../model/values/value-text.js';

export interface OpenOptions extends Pick<ReadingOptions, 'onReading'> {
  readonly create?: boolean;
  readonly readOnly?: boolean;
  /** An INSERT may give ROWID, ROWMODID and stored calculations. */
  readonly loading?: boolean;
  /** A calculation that fails in some record is NULL there, with a warning, and is no error. */
  readonly lenient?: boolean;
  /** Connection keywords, in lower case. */
  readonly options?: Readonly<Record<string, string>>;
  /** Called now and then during long work. It throws to stop that work. */
  readonly checkProgress?: () => void;
}

export interface Result {
  readonly command: string;
  /** Empty when the statement gives no rows. */
  readonly columns: readonly ColumnDescription[];
  readonly kinds: readonly FieldKind[];
  /** Read as they are asked for, and only once. */
  readonly rows: Iterable<Value[]>;
  readonly affected: number;
  /** Complete once the rows have been read. */
  readonly warnings: readonly Diagnostic[];
}

const NO_ROWS = Buffer.alloc(0);

/** The statement for `runMany`, which leaves no cursor. */
const BATCH_STATEMENT = 0;

/** A session with JavaScript values in place of frames. Every call is synchronous, and throws only SqlError. */
export class Database {
  private lastStatement: StatementId = BATCH_STATEMENT;

  private constructor(private readonly session: Session) {}

  static open(path: string, { create, readOnly, options, lenient, ...rest }: OpenOptions = {}): Database {
    const flags = { ...(create && { create: 'Yes' }), ...(readOnly && { readonly: 'Yes' }) };
    return new Database(
      openLocalSession(new Keywords({ ...options, ...flags, database: path }), { ...rest, isLenient: lenient }),
    );
  }

  get schema(): Schema {
    return this.session.schema;
  }

  /** After `begin` or a BEGIN statement, until that transaction ends. */
  get inTransaction(): boolean {
    return this.session.inTransaction;
  }

  run(sql: string, parameters: readonly Value[] = []): Result {
    const statement = ++this.lastStatement;
    let answer: Answer | undefined;
    try {
      answer = this.ask({ op: 'execute', statement, sql }, encodeValues(parameters));
    } finally {
      if (!answer?.rows || answer.reply.done) this.ask({ op: 'free', statement });
    }
    const { command = '', columns = [], affected = 0 } = answer.reply;
    const warnings = [...(answer.reply.warnings ?? [])];
    const kinds = columns.map(kindOfColumn);
    return {
      command,
      columns,
      kinds,
      affected,
      warnings,
      rows: answer.rows ? this.readRows(statement, answer, columns.length, warnings) : [],
    };
  }

  /** Runs an INSERT, UPDATE or DELETE once for each set. Together they succeed or fail. */
  runMany(sql: string, sets: readonly (readonly Value[])[]): { affected: number; counts: number[] } {
    if (sets.some((set) => set.length !== sets[0]!.length))
      throw new SqlError('parameterCount', 'The sets of parameters differ in length.');
    const request = { op: 'execute', statement: BATCH_STATEMENT, sql, sets: sets.length, itemize: true } as const;
    const { affected = 0, counts = [] } = this.ask(request, encodeValues(sets.flat())).reply;
    return { affected, counts };
  }

  /** Changes the schema in a way that SQL cannot express, such as by adding an occurrence. */
  define(change: (schema: Schema) => Schema): void {
    this.session.define(change);
  }

  /** Works each stored calculation out again, and compares that with the result that the database has. */
  checkCalculations(): FieldCheck[] {
    return this.session.checkCalculations();
  }

  begin(): void {
    this.ask({ op: 'configure', autocommit: false });
  }

  commit(): void {
    this.end('commit');
  }

  rollback(): void {
    this.end('rollback');
  }

  /** Rolls back what was not committed. */
  close(): void {
    this.session.close();
  }

  private end(op: 'commit' | 'rollback'): void {
    try {
      this.ask({ op });
    } finally {
      this.ask({ op: 'configure', autocommit: true });
    }
  }

  private ask(request: SessionRequest, rows: Buffer = NO_ROWS): Answer {
    return this.session.handle(request, rows);
  }

  private *readRows(statement: StatementId, first: Answer, width: number, warnings: Diagnostic[]): Generator<Value[]> {
    try {
      for (let answer = first; ; answer = this.ask({ op: 'fetch', statement })) {
        if (answer !== first) warnings.push(...(answer.reply.warnings ?? []));
        const values = decodeValues(answer.rows!);
        const stride = values.length / (answer.reply.rows ?? 1);
        for (let at = 0; at < values.length; at += stride) yield values.slice(at, at + width);
        if (answer.reply.done) return;
      }
    } finally {
      this.ask({ op: 'free', statement });
    }
  }
}
