/** What native/addon exports for other sources. */
import type { Cell } from '../../model/values/cells.js';
import { addon, type NativeDatabase } from '../../storage/addon.js';

/** A number goes as a double. The source converts text to the type that it needs. */
export type Parameter = null | string | number | Buffer;
export type Fetched = null | string | Buffer;
/** How a column is fetched. A double comes as its eight bytes. */
export const FETCH_AS = { text: 0, bytes: 1, double: 2 } as const;
export type CatalogFunction = 'SQLTables' | 'SQLColumns' | 'SQLPrimaryKeys' | 'SQLStatistics';

export interface DescribedColumn {
  readonly name: string;
  readonly typeName: string;
  /** ODBC's code. */
  readonly type: number;
  readonly size: number;
  readonly scale: number;
}

/** A failed call throws an Error with these as its `diagnostics`. */
export interface Diagnostic {
  readonly state: string;
  readonly message: string;
}

export interface NativeClient {
  /** Text then passes as UTF-8, and not as UTF-16. */
  setNarrow(narrow: boolean): void;
  /** Whether bytes are sent as SQL_LONGVARBINARY, as at first, or as SQL_VARBINARY. */
  setLongBinary(isLong: boolean): void;
  /**
   * `watcher` is called every 20 ms while any call waits, and throws to cancel it. If the source then stays silent for
   * two seconds, the connection is closed.
   */
  connect(connectionString: string, watcher?: () => void, loginSeconds?: number): void;
  info(code: number): string;
  /** For a 16-bit answer. Nothing if the driver has none. */
  smallInfo(code: number): number | undefined;
  setAutocommit(autocommit: boolean): void;
  endTransaction(commit: boolean): void;
  /** Rolls back. */
  close(): void;

  allocate(): number;
  execute(statement: number, sql: string, parameters: readonly Parameter[]): void;
  catalog(statement: number, name: CatalogFunction, ...names: (string | undefined)[]): void;
  describe(statement: number): DescribedColumn[];
  /** The values of the next rows, one after another. It stops early after a megabyte. */
  fetch(statement: number, fetchAs: Uint8Array, mostRows: number): Fetched[] & { done?: true };
  rowCount(statement: number): number;
  moreResults(statement: number): boolean;
  free(statement: number): void;
}

export interface Scan {
  readonly width: number;
  /** The cells of some more rows, one after another, or none at the end. */
  next(): Cell[];
  close(): void;
}

/** SQLite calls the last six as its own transaction proceeds, once that has written to a source. */
export interface RemoteHost {
  scan(request: string, values: Cell): Scan;
  /** Gives the ROWID of an inserted row. */
  write(request: string, values: Cell): number;
  savepoint(level: number): void;
  release(level: number): void;
  rollbackTo(level: number): void;
  /** Commits at the sources, before the file does. It throws to stop the file's commit. */
  commit(): void;
  committed(): void;
  rollback(): void;
}

interface ExternalAddon {
  OdbcClient: new () => NativeClient;
  /** Chooses the process's driver manager, before its first connection. False if the library does not load. */
  useManager: (library: string) => boolean;
  /** Defines the virtual table `fm_remoteWIDTH (request, arguments)`, with columns from `c0`. */
  defineRemoteTables: (database: NativeDatabase, host: RemoteHost, width: number) => void;
}

export const { OdbcClient, useManager, defineRemoteTables } = addon as unknown as ExternalAddon;
