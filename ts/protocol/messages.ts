/** The messages between a driver and the engine. docs/protocol.md gives the framing and the rules. */
import type { SchemaDescription } from './description.js';

export const PROTOCOL_VERSION = 1;
export const DEFAULT_PORT = 2399;

/** Chosen by the client. A statement holds at most one prepared text and one open cursor. */
export type StatementId = number;

export interface ConnectRequest {
  op: 'connect';
  protocol: number;
  /** Every keyword of the DSN and the connection string, in lower case. */
  options: Record<string, string>;
  /** The client's current folder, against which relative paths are resolved. */
  directory?: string;
  /** 2 asks for ODBC 2's date and time type codes in catalog results. */
  odbcVersion?: number;
  /** The client is Microsoft Access. */
  access?: boolean;
  /** The client runs in R. */
  r?: boolean;
  /** The client ends a cursor's locks past its last row, and compares a row before it changes that. */
  locks?: boolean;
}

export interface ConfigureRequest {
  op: 'configure';
  /** Turning it on commits. */
  autocommit?: boolean;
  readOnly?: boolean;
  isolation?: 'read committed' | 'serializable';
  access?: boolean;
}

export interface PrepareRequest {
  op: 'prepare';
  statement: StatementId;
  sql: string;
}

/** A keyed cursor's current row, for WHERE CURRENT OF. */
export interface CursorPosition {
  name: string;
  statement: StatementId;
  /** Absent when the cursor is on no row. */
  key?: number;
}

export interface CursorOptions {
  statement: StatementId;
  maxRows?: number;
  /** The whole result is set aside, so that `fetch` may name any row. */
  scrollable?: boolean;
  /** The most rows in one batch of a cursor that is not scrollable. */
  batchRows?: number;
}

/** The frame's rows are the parameter sets. */
export interface ExecuteRequest extends CursorOptions {
  op: 'execute';
  /** Absent to run the text that was last prepared or run on this statement. */
  sql?: string;
  /** How many parameter sets; 1 if absent. A query takes only one. Together they succeed or fail. */
  sets?: number;
  /** Seconds. It also bounds each fetch. */
  timeout?: number;
  /** Asks for a keyed cursor, which a query on one table can give. FOR UPDATE implies it. */
  keyed?: boolean;
  cursors?: CursorPosition[];
  /** Asks for `counts` and `rowIds` in the reply. */
  itemize?: boolean;
  /** Refuses a statement of the other kind, without running it. */
  expects?: 'rows' | 'count';
  /**
   * Asks an INSERT to open a cursor on these fields of its new rows, by name or by position from 1.
   * An empty list stands for the table's serial field, or else ROWID. Other statements ignore it.
   */
  keys?: (string | number)[];
}

export interface FetchRequest {
  op: 'fetch';
  statement: StatementId;
  /** On a scrollable cursor, asks for the batch that holds this row, counted from 0. */
  position?: number;
}

/** Acts on the table behind a keyed cursor. The frame's one row holds a value for each of `columns`. */
export interface RowRequest {
  op: 'row';
  statement: StatementId;
  /**
   * `refresh` answers with the row as it now is, in the cursor's layout, or with no row if it is gone. An `update` or
   * `delete` that comes next affects nothing if the row has changed in between.
   */
  action: 'refresh' | 'update' | 'delete' | 'add';
  key?: number;
  /** Result columns, counted from 0. */
  columns?: number[];
  /** Asks an `update` to answer, where it can, as a `refresh` would before anyone else could change the row. */
  refresh?: boolean;
}

/** Opens a cursor on a catalog result, such as that of SQLTables. */
export interface CatalogRequest extends CursorOptions {
  op: 'catalog';
  call: string;
  arguments: Record<string, string | number | boolean | null>;
}

export interface SavepointRequest {
  op: 'savepoint';
  action: 'set' | 'rollback' | 'release';
  savepoint: number;
}

/** `close` ends the statement's cursor and `free` forgets the statement. Neither has a reply. */
export interface ReleaseRequest {
  op: 'close' | 'free';
  statement: StatementId;
  /** For `close`, after a reply with `locks`: ends only those. The client has moved past the last row. */
  locksOnly?: boolean;
}

/** `disconnect` is answered once the file is released. */
export interface PlainRequest {
  op: 'info' | 'describe' | 'ping' | 'commit' | 'rollback' | 'disconnect';
}

export type Request =
  | ConnectRequest
  | ConfigureRequest
  | PrepareRequest
  | ExecuteRequest
  | FetchRequest
  | RowRequest
  | CatalogRequest
  | SavepointRequest
  | ReleaseRequest
  | PlainRequest;

export interface Diagnostic {
  /** The ODBC 3 SQLSTATE. */
  state: string;
  /** FileMaker's code, or 0. */
  code: number;
  message: string;
  /** The parameter set at fault, counted from 0. */
  set?: number;
}

/** A parameter, or the type of a result column, as ODBC describes it. */
export interface TypeDescription {
  /** The concise ODBC 3 SQL type. */
  type: number;
  typeName: string;
  size: number;
  scale: number;
  nullable: boolean;
  /** The most characters that a value takes as text, where that is more than the type implies. */
  displaySize?: number;
  /** What the values come as, where the type is one of text only because no other holds them all. */
  holds?: 'number' | 'time';
}

export interface ColumnDescription extends TypeDescription {
  name: string;
  /** The table and field that the column reads directly, if it does. */
  table?: string;
  field?: string;
  writable?: boolean;
  /** A serial number or ROWID. */
  generated?: boolean;
  rowVersion?: boolean;
}

/** Any reply may have `warnings`. One with `error` has nothing else. */
export interface Reply {
  error?: Diagnostic;
  warnings?: Diagnostic[];

  /** connect */
  protocol?: number;
  database?: string;

  /** info: SQLGetInfo's answers by their numbers. */
  info?: Record<string, string | number>;

  /** describe */
  description?: SchemaDescription;

  /** prepare, execute: what the statement does, as SQL_DIAG_DYNAMIC_FUNCTION names it. */
  command?: string;
  /** prepare */
  parameters?: TypeDescription[];
  /**
   * prepare, execute, catalog: empty when there is no result. An execute without `sql` leaves it out
   * when it is the same as in the statement's last reply.
   */
  columns?: readonly ColumnDescription[];

  /** execute, row: the rows that were matched and changed. */
  affected?: number;
  /** execute with `itemize`: `affected` by parameter set, and the ROWID of each new row. `row` gives the latter too. */
  counts?: number[];
  rowIds?: number[];

  /** How many rows the frame holds. Present whenever a cursor was opened or read. */
  rows?: number;
  /** No row follows these. A cursor that is neither scrollable nor keyed is then closed. */
  done?: boolean;
  /** Each row has one more value than there are columns: its key. */
  keyed?: boolean;
  /** execute: the cursor holds locks until it is closed, as FOR UPDATE does in autocommit. */
  locks?: boolean;
  /** On a scrollable cursor: the position of the frame's first row, and the size of the result. */
  first?: number;
  total?: number;
}
