/** All that a formula can reach. The engine implements it, so the language itself does no I/O. */
import type { FieldKind, Locale } from '../model/schema.js';
import type { Formula } from './syntax/tree.js';
import type { Value } from './values/value.js';

/** A field as a formula names it: through an occurrence of the relationships graph. */
export interface FieldReference {
  readonly occurrence: number;
  readonly field: number;
}

/** A field as text names it. Without `occurrence`, it is one of the record's own. */
export interface FieldName {
  readonly occurrence: string | undefined;
  readonly name: string;
}

export interface FieldFacts {
  readonly occurrenceName: string;
  /** For `GetBaseTableName`. */
  readonly baseTableName?: string;
  readonly name: string;
  readonly kind: FieldKind;
  readonly repetitions: number;
  /** Whether it is reached through a relationship, and so may have any number of records. */
  readonly isRelated: boolean;
}

/** The record that a formula is evaluated for. Records count from 1, and so do repetitions. */
export interface RecordScope {
  /** Gives nothing for a field that was deleted, or that no relationship leads to. */
  describe(reference: FieldReference): FieldFacts | undefined;
  /** Without `occurrence`, the field is one of the record's own. */
  findField(occurrence: string | undefined, name: string): FieldReference | undefined;
  /** The value in this record, or in the first related one. It is empty where there is none. */
  field(reference: FieldReference, repetition: number): Value;
  /** How many related records there are. For a field of the record's own, the size of the found set. */
  recordCount(reference: FieldReference): number;
  /** The value in one of the records that `recordCount` counts. */
  nthField(reference: FieldReference, record: number, repetition: number): Value;
}

/** A query's rows for ExecuteSQL, or FileMaker's code for why it failed. */
export type SqlAnswer = { readonly rows: Iterable<readonly Value[]> } | { readonly errorCode: number };

export interface CustomFunction {
  readonly name: string;
  readonly parameters: readonly string[];
  /** It is compiled once, so give the same tree each time. */
  readonly body: Formula;
}

export type CustomFunctionFinder = (idOrName: number | string) => CustomFunction | undefined;

export type ConnectionSelector =
  | 'FileName'
  | 'FilePath'
  | 'FileSize'
  | 'AccountName'
  | 'UserName'
  | 'AccountPrivilegeSetName'
  | 'CurrentPrivilegeSetName'
  | 'RecordID'
  | 'RecordModificationCount'
  | 'RecordNumber'
  | 'ActiveRecordNumber'
  | 'FoundCount'
  | 'TotalRecordCount'
  | 'CurrentTimestamp';

export type DesignFunction =
  | 'DatabaseNames'
  | 'TableNames'
  | 'TableIDs'
  | 'BaseTableNames'
  | 'BaseTableIDs'
  | 'FieldNames'
  | 'FieldIDs'
  | 'FieldType'
  | 'FieldComment'
  | 'ValueListNames'
  | 'ValueListIDs'
  | 'ValueListItems'
  | 'ScriptNames'
  | 'ScriptIDs'
  | 'LayoutNames'
  | 'LayoutIDs';

export interface Environment {
  readonly locale: Locale;
  /** `$$` variables by `nameKey`, with `[n]` after the name for a later repetition. They last for the connection. */
  readonly globalVariables: Map<string, Value>;
  /** A custom function's definition, by its id in the file or by its name. */
  customFunction(idOrName: number | string): CustomFunction | undefined;
  /** Answers a selector of `Get` that rests on the connection or the record. Nothing means that it cannot. */
  get(selector: ConnectionSelector): Value | undefined;
  /** Answers a design function, such as `FieldNames`, by its documented name. Nothing means that it cannot. */
  design(name: DesignFunction, args: readonly string[]): Value | undefined;
  executeSql(sql: string, parameters: readonly Value[]): SqlAnswer;
  /** Called every few thousand steps. It throws to stop the formula, and no formula can catch that. */
  checkProgress(): void;
}
