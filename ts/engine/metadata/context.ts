import type { Occurrence, Schema } from '../../model/schema.js';
import type { TypeOptions } from './sql-types.js';

/** What a session knows that bears on its answers to SQLGetInfo and the catalog calls. */
export interface MetadataContext {
  schema: Schema;
  systemTables: readonly Occurrence[];
  /** The views that the account can read, each as a table. */
  views(): readonly Occurrence[];
  types: TypeOptions;
  odbcVersion: number;
  /** The client is Microsoft Access. */
  access: boolean;
  /** ROWID and ROWMODID are listed among a table's columns. */
  storedOnly?: boolean;
  showRowIds: boolean;
  strictDialect: boolean;
  readOnly: boolean;
  user: string;
  version: string;
}
