/** What the page can ask of its server. Both sides compile against this file, so it imports only types. */
import type { FieldKind, Right } from '../model/schema.js';
import type { SchemaDescription } from '../protocol/description.js';
import type { RelatedIds, RelatedRequest } from '../protocol/related-records.js';
import type { LoadOptions } from '../transfer/loading/load-options.js';
import type { ExportOptions as FileOptions } from '../transfer/reading/export-options.js';
import type { ExportFormat } from '../transfer/writing/export/options.js';

/** docs/console.md lists these. */
export const CONSOLE_LIMITS = {
  requestBytes: 4 * 2 ** 20,
  uploadBytes: 2 * 2 ** 30,
  callsAtOnce: 32,
  rowsInReply: 500,
  /** Longer text is cut, and marked so. */
  charactersInCell: 100_000,
  entriesInFolder: 2000,
  relatedRecords: 100_000,
} as const;

export interface Progress {
  readonly stage: string;
  readonly done: number;
  readonly total?: number;
}

export interface Problem {
  readonly message: string;
  /** The SQLSTATE. */
  readonly state?: string;
  /** The option of an import or an export that most likely settles it. */
  readonly option?: string;
  /** Where this is present, the message is a doubt, and any of these answers it. */
  readonly choices?: readonly { readonly value: string | boolean; readonly outcome: string }[];
}

/** A reply is lines of JSON: any number of the first kind, and then one of the others. */
export type ReplyLine = { progress: Progress } | { result: unknown } | { problem: Problem };

/** Every call on a database names it by its path, so that two tabs never act on each other's. */
export interface OnFile {
  readonly file: string;
}

export interface NewFile {
  readonly folder: string;
  readonly name: string;
}

export interface Surroundings {
  /** The database that `fmsql open` was given. */
  readonly file?: string;
  readonly recent: readonly { readonly file: string; readonly name: string; readonly folder: string }[];
  readonly platform: string;
  /** Where new files go unless the user says otherwise. */
  readonly documents: string;
}

export interface OpenedFile extends OnFile {
  readonly name: string;
  readonly folder: string;
  readonly bytes: number;
  readonly isFileMaker: boolean;
  readonly schema: SchemaDescription;
}

export interface FolderEntry {
  readonly name: string;
  readonly path: string;
  /** Absent for a folder. */
  readonly bytes?: number;
}

export interface Folder {
  readonly path: string;
  readonly parent?: string;
  /** The file in it that was asked for, if one was. */
  readonly file?: string;
  readonly entries: readonly FolderEntry[];
  readonly isCut: boolean;
  /** The home folder, the drives and the like. */
  readonly places: readonly FolderEntry[];
}

/** Each lane is a connection of its own, so that a slow total does not hold up the grid. */
export type Lane = 'grid' | 'totals' | 'record' | 'query';

export interface RowsRequest extends OnFile {
  readonly lane: Lane;
  readonly sql: string;
  /** Requests with the same SQL and run read one result. */
  readonly run: string;
  readonly from: number;
  readonly count: number;
  /** How far to read so as to count the rows. */
  readonly reach?: number;
  /** The most characters of a text. */
  readonly longest: number;
}

/** Numbers are text too, with all of their digits. */
export type Cell = string | null;

export interface Rows {
  readonly columns: readonly { readonly name: string; readonly type: FieldKind }[];
  readonly rows: readonly (readonly Cell[])[];
  /** How many rows are known, which is all that there are if `isWhole`. */
  readonly total: number;
  readonly isWhole: boolean;
  readonly warnings: readonly string[];
}

export type ReadingOptions = Omit<FileOptions, 'onProgress'>;

/** The page's words for the options that a transfer's errors and notes name. */
export const OPTION_LABELS: Readonly<Record<string, string>> = {
  ...{ format: 'Format', encoding: 'Encoding', delimiter: 'Separator', quotes: 'Quotation marks', sheet: 'Sheet' },
  ...{ skip: 'Lines to skip', omitLines: 'Lines to leave out', header: 'First row', columns: 'Field' },
  ...{ dateOrder: 'Date order', decimal: 'Decimal mark', firstYear: 'Earliest year', nulls: 'Text for no value' },
  ...{ map: 'Field', omit: 'Import', type: 'Type', match: 'Match', table: 'Table', mode: 'What to do' },
  ...{ addRemaining: 'Add the other rows', replace: 'Replace', formulaGuard: 'Excel workbook' },
};

export interface SourceLogin {
  /** A DSN's name, or a connection string. */
  readonly source: string;
  readonly user?: string;
  readonly password?: string;
}

export type ImportInput =
  { readonly upload: string; readonly options: ReadingOptions } | (SourceLogin & { readonly query: string });

export interface ImportPreview {
  readonly name?: string;
  readonly named: boolean;
  readonly columns: readonly {
    readonly name: string;
    readonly kind: FieldKind;
    readonly repetitions: number;
    readonly values: readonly string[];
  }[];
  readonly notes: readonly string[];
  /** Why the values cannot be read yet. */
  readonly problem?: Problem;
}

export interface Imported {
  readonly table: string;
  readonly summary: string;
  readonly notes: readonly string[];
}

/** The keywords that the DSN form shows, each with its other spellings. A DSN's other keywords stay as they are. */
export const FORM_KEYWORDS = {
  Description: [],
  Database: ['ServerDataSource', 'SDSN'],
  Server: ['Host', 'HST'],
  Port: ['PRT'],
  UID: [],
  ServerFingerprint: [],
  CertificateFailureType: [],
  AutoDetectEncoding: [],
  MultiByteEncoding: [],
  UnicodeTextTypes: [],
  UseLongVarchar: [],
  ReadOnly: [],
  QueryLog_On: [],
  QueryLogFile: [],
  QueryLogTime: [],
} as const;

export type FormKeywords = { readonly [Keyword in keyof typeof FORM_KEYWORDS]?: string };

export interface SourceName {
  readonly name: string;
  readonly scope: 'user' | 'system';
}

export interface DataSource extends SourceName {
  /** Absent for fmsql's own. */
  readonly otherDriver?: string;
  readonly keywords: FormKeywords;
}

export interface Finding {
  readonly name: string;
  readonly isBroken: boolean;
  readonly text: string;
}

export interface PrivilegeSet {
  readonly name: string;
  readonly isBuiltIn: boolean;
  readonly isShared: boolean;
  readonly otherTables: readonly Right[];
}

export interface Account {
  readonly name: string;
  readonly privilegeSet: string;
  readonly canLogIn: 'yes' | 'disabled' | 'not shared';
}

export interface Roster {
  /** The name that clients give. Absent if no host would serve a file that is named so. */
  readonly servedName?: string;
  readonly accounts: readonly Account[];
  readonly sets: readonly PrivilegeSet[];
}

export interface TableStanding {
  readonly table: string;
  readonly rights: readonly Right[];
  readonly hidden: readonly string[];
  readonly readOnly: readonly string[];
}

export type SetChange =
  | { readonly kind: 'otherTables'; readonly rights: readonly Right[] }
  | { readonly kind: 'table'; readonly table: string; readonly rights: readonly Right[] }
  | { readonly kind: 'field'; readonly table: string; readonly field: string; readonly access: FieldAccess };

export type FieldAccess = 'normal' | 'read-only' | 'hidden';

export interface OwnHost {
  /** The name by which clients reach it. */
  readonly server: string;
  readonly port: number;
  readonly isOpenToOthers: boolean;
  readonly fingerprint: string;
}

export interface HostedClient {
  readonly id: number;
  readonly account: string;
  readonly address: string;
  readonly tls: boolean;
  readonly since: string;
  readonly state: string;
  /** The client whose lock it is waiting for. */
  readonly waitsFor?: number;
  readonly holdsDatabase: boolean;
  readonly locks: readonly { readonly table: string; readonly records: number | 'all' }[];
}

export interface HostState {
  /** The database's clients. Absent if no host serves its folder. */
  readonly clients?: readonly HostedClient[];
  /** Present if the console runs that host. */
  readonly own?: OwnHost;
}

type Named = OnFile & { readonly name: string };

export interface FileCalls {
  surroundings(request: object): Surroundings;
  folder(request: { path: string }): Folder;
  open(request: OnFile): OpenedFile;
  create(request: NewFile): OnFile;
  convert(request: OnFile & NewFile): OnFile & { notes: readonly string[] };
  exportAll(request: OnFile & NewFile & { format: ExportFormat; replace: boolean }): {
    target: string;
    summary: string;
    notes: readonly string[];
  };
  showFolder(request: { path: string }): void;
}

export interface QueryCalls {
  rows(request: RowsRequest): Rows;
  /** Null where the two are not joined by a FileMaker relationship. */
  related(request: OnFile & RelatedRequest): RelatedIds | null;
  check(request: OnFile & { sql: string }): void;
  /** The only call that runs SQL on a connection that can write. */
  change(request: OnFile & { sql: string }): { affected: number; warnings: readonly string[] };
  saveQuery(request: OnFile & { sql: string; format: 'xlsx' | 'csv' | 'json' }): {
    download: string;
    notes: readonly string[];
  };
}

export interface ImportCalls {
  sourceTables(request: SourceLogin): { name: string; query: string }[];
  previewImport(request: {
    input: ImportInput;
    knownNames?: readonly string[];
    kinds: readonly (readonly [string, FieldKind])[];
  }): ImportPreview;
  runImport(request: OnFile & { input: ImportInput; table: string; options: LoadOptions }): Imported;
}

export interface DataSourceCalls {
  dataSources(request: object): { sources: DataSource[]; defaults: FormKeywords };
  addDataSource(request: SourceName & { keywords: FormKeywords }): void;
  changeDataSource(request: SourceName & { keywords: FormKeywords }): void;
  removeDataSource(request: SourceName): void;
  testDataSource(request: SourceName & { login?: { user: string; password: string } }): string;
  testKeywords(request: { keywords: FormKeywords; password: string }): string;
  hostedDatabases(request: { keywords: FormKeywords; password: string }): string[];
  doctor(request: object): Finding[];
}

export interface SharingCalls {
  roster(request: OnFile): Roster;
  addAccount(request: Named & { privilegeSet: string; password: string }): void;
  changeAccount(request: Named & { privilegeSet?: string; password?: string; disabled?: boolean }): void;
  removeAccount(request: Named): void;
  addSet(request: Named & { rights: readonly Right[] }): void;
  standings(request: Named): TableStanding[];
  changeSet(request: Named & { change: SetChange }): void;
  removeSet(request: Named): void;
  share(request: OnFile & { sets?: readonly string[]; shared: boolean }): void;
  host(request: OnFile): HostState;
  startHost(request: OnFile & { port: number; isOpenToOthers: boolean }): void;
  stopHost(request: OnFile): void;
  disconnect(request: OnFile & { id: number }): void;
}

export interface Calls extends FileCalls, QueryCalls, ImportCalls, DataSourceCalls, SharingCalls {
  quit(request: object): void;
}

export type CallName = keyof Calls;
export type RequestOf<Name extends CallName> = Parameters<Calls[Name]>[0];
export type ResultOf<Name extends CallName> = ReturnType<Calls[Name]>;
