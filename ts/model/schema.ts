/** The tables, fields and relationships of a database. It is immutable: a change of schema makes a new one. */
import type { Link } from './links.js';
import type { AutoEntry, FileFormula, Part, Validation } from './solution.js';

export type FieldKind = 'text' | 'number' | 'date' | 'time' | 'timestamp' | 'container';

/**
 * The narrowest class that holds every value of a number: 0 or 1, a 32-bit or 64-bit integer, anything that SQLite
 * holds itself, or any decimal. A field's range widens when a value needs it to, so that nothing is rounded away.
 * `native` is how files spell the narrow range.
 */
export const NUMBER_RANGES = ['bit', 'int32', 'int64', 'native', 'wide'] as const;
export type NumberRange = (typeof NUMBER_RANGES)[number];

/** Bounds on the digits of some numbers. */
export interface Digits {
  /** Before the point. A whole number that passes 64 bits counts as 20 at least. */
  readonly whole: number;
  readonly places: number;
  /** One of them is a whole number that a double would change, such as a long key. */
  readonly long: boolean;
}

export interface ValueType {
  readonly kind: FieldKind;
  /** Numbers only. */
  readonly range?: NumberRange;
  /** Numbers only. `double` says that a double holds each value. Absent where nobody has looked. */
  readonly digits?: Digits | 'double';
  /** Text only: no value has more characters. Absent means `DEFAULT_TEXT_LENGTH`. */
  readonly length?: number;
  /** Times only: nothing is known of the values beforehand, and a total may well pass 24 hours. */
  readonly isDuration?: boolean;
}

export const DEFAULT_TEXT_LENGTH = 1_000_000;

/** SQL text in which a number stands for the field with that id, so that renaming a field cannot break it. */
export type Formula = readonly (string | number)[];

export interface Summary {
  /** Only a FileMaker file's summary can be a `LIST`. */
  readonly aggregate: 'SUM' | 'AVG' | 'COUNT' | 'MIN' | 'MAX' | 'LIST';
  readonly field: number;
  readonly running: boolean;
}

export interface Field {
  readonly id: number;
  readonly name: string;
  readonly type: ValueType;
  readonly repetitions: number;
  readonly class: 'normal' | 'calculation' | 'summary';
  /** How often its definition has changed. */
  readonly modCount?: number;
  readonly global?: boolean;
  /** What a global holds when a connection opens: its packed repetitions, in base 64. */
  readonly initial?: string;
  /** No row is empty here. */
  readonly required?: boolean;
  /** New values must not be empty, but older rows may be. */
  readonly requiredOnEntry?: boolean;
  /** The "maximum number of characters" validation. */
  readonly maxLength?: number;
  /** The SQL text of the value that an INSERT gives the field when it leaves it out. */
  readonly default?: string;
  /** The SQL text of the value that each UPDATE gives the field when it leaves it out. */
  readonly onUpdate?: string;
  readonly serial?: boolean;
  /** A calculation that SQL defined. One with neither this nor `calculation` keeps the results that it came with. */
  readonly formula?: Formula;
  readonly summary?: Summary;
  /** A calculation that FileMaker defined. */
  readonly calculation?: FileFormula;
  /** FileMaker's calculation or summary is worked out whenever it is read, by ts/engine/calculations. */
  readonly unstored?: boolean;
  readonly entry?: AutoEntry;
  readonly validation?: Validation;
  /** Whether FileMaker had an index of it, which a formula can ask. */
  readonly wasIndexed?: boolean;
  /** As a match field it tells case and accents apart. */
  readonly matchesExactly?: boolean;
  /** Why the field has no values to give, as the end of a sentence: "it is an unstored calculation". */
  readonly unavailable?: string;
  readonly comment?: string;
  /** What a reader should know of its values. A connection is warned once. */
  readonly caveat?: string;
  /** In an account's view: it may read the field, but not set it. */
  readonly locked?: boolean;
}

export interface Index {
  readonly id: number;
  /** Absent for FileMaker's own kind, which belongs to one field. */
  readonly name?: string;
  readonly fields: readonly number[];
  readonly role: 'primary' | 'unique' | 'lookup';
}

/** A CHECK constraint: no row may make its condition false. */
export interface Check {
  readonly name?: string;
  readonly condition: Formula;
}

/** A query that has a name. It is kept as text, and bound afresh for each account that reads it. */
export interface View {
  readonly name: string;
  readonly sql: string;
  /** The names of its columns, where they are not the query's. */
  readonly columns?: readonly string[];
}

export type Right = 'view' | 'create' | 'edit' | 'delete';

/** How an account's view of a table falls short of the table. */
export interface TableAccess {
  readonly rights: readonly Right[];
  /** Nameless, and out of any statement's reach. They still get their automatic values. */
  readonly hiddenFields: readonly Field[];
  readonly hiddenIndexes: readonly Index[];
}

export interface BaseTable {
  readonly id: number;
  readonly name: string;
  readonly modCount: number;
  readonly fields: readonly Field[];
  readonly indexes: readonly Index[];
  readonly checks?: readonly Check[];
  /** What a reader should know of its rows. A connection is warned once. */
  readonly caveat?: string;
  /** Ids are never used again. */
  readonly nextFieldId: number;
  readonly nextIndexId: number;
  /** Present when the rows live in another ODBC source. */
  readonly link?: Link;
  /** The fields of each index that relationships use. These are the engine's own, and no catalog call lists them. */
  readonly matchIndexes?: readonly (readonly number[])[];
  /** Its rows have the column that ts/model/typed-texts.ts describes. */
  readonly keepsTypedText?: boolean;
  /** Absent where nothing is withheld. */
  readonly access?: TableAccess;
}

/** What SQL calls a table: a name for a base table. */
export interface Occurrence {
  readonly id: number;
  readonly name: string;
  /** Absent when the rows are elsewhere; `unavailable` then says why, as for a field. */
  readonly table?: BaseTable;
  readonly unavailable?: string;
}

/** Fields of one occurrence that refer to fields of another. It is reported in the catalog, and not enforced. */
export interface Relationship {
  readonly name?: string;
  readonly child: number;
  readonly childFields: readonly number[];
  readonly parent: number;
  readonly parentFields: readonly number[];
}

export interface Locale {
  /** A BCP 47 tag, for the names of days and months. */
  readonly language: string;
  readonly dateOrder: 'mdy' | 'dmy' | 'ymd';
  readonly dateSeparator: string;
  readonly decimalSeparator: string;
}

export const US_LOCALE: Locale = { language: 'en', dateOrder: 'mdy', dateSeparator: '/', decimalSeparator: '.' };

export interface Schema {
  /** The file's name without its extension. */
  readonly name: string;
  readonly locale: Locale;
  readonly tables: readonly BaseTable[];
  readonly occurrences: readonly Occurrence[];
  readonly relationships: readonly Relationship[];
  readonly views?: readonly View[];
  /** The tables and views that one connection has for itself. They are never saved. */
  readonly temporary?: Schema;
  readonly nextTableId: number;
  readonly nextOccurrenceId: number;
  /** Present in a database that came from FileMaker files. */
  readonly solution?: readonly Part[];
  /** In the schema that ExecuteSQL sees: the part whose names it has. */
  readonly part?: number;
  /** Present in the view that an account without Full Access has. A view is never changed or saved. */
  readonly view?: { readonly privilegeSet: string; readonly hidesNames: boolean };
}

/** Ids start where FileMaker's do. */
export function emptySchema(name: string): Schema {
  const ids = { nextTableId: 129, nextOccurrenceId: 1_065_089 };
  return { name, locale: US_LOCALE, tables: [], occurrences: [], relationships: [], ...ids };
}

/** Far above the ids of any file's tables, those of a FileMaker file's siblings included. */
const FIRST_TEMPORARY_ID = 2 ** 50;

export const NO_TEMPORARIES: Schema = {
  ...emptySchema(''),
  nextTableId: FIRST_TEMPORARY_ID,
  nextOccurrenceId: FIRST_TEMPORARY_ID,
};

export const isTemporary = ({ id }: Pick<BaseTable, 'id'>): boolean => id >= FIRST_TEMPORARY_ID;

/** Adds the table, or replaces the one with its id. */
export function withTable(schema: Schema, table: BaseTable): Schema {
  const isNew = !schema.tables.some(({ id }) => id === table.id);
  return {
    ...schema,
    tables: isNew ? [...schema.tables, table] : schema.tables.map((old) => (old.id === table.id ? table : old)),
    occurrences: schema.occurrences.map((old) => (old.table?.id === table.id ? { ...old, table } : old)),
  };
}

/** Replaces all the tables. */
export function withTables(schema: Schema, tables: readonly BaseTable[]): Schema {
  const byId = new Map(tables.map((table) => [table.id, table]));
  const occurrences = schema.occurrences.map((old) => (old.table ? { ...old, table: byId.get(old.table.id) } : old));
  return { ...schema, tables, occurrences };
}

export function withField(table: BaseTable, field: Field): BaseTable {
  return { ...table, fields: table.fields.map((old) => (old.id === field.id ? field : old)) };
}

/** Names ignore case, quoted or not. */
export function nameKey(name: string): string {
  return name.normalize('NFC').toLowerCase();
}

const nameIndexes = new WeakMap<object, Map<string, number>>();

/** `candidates` must never change, as the look-up keeps an index of it. */
export function findNamed<Named extends { readonly name: string }>(
  candidates: readonly Named[],
  name: string,
): Named | undefined {
  let byKey = nameIndexes.get(candidates);
  if (!byKey) {
    byKey = new Map(candidates.map((candidate, position) => [nameKey(candidate.name), position] as const).reverse());
    nameIndexes.set(candidates, byKey);
  }
  return candidates[byKey.get(nameKey(name)) ?? -1];
}

export function quoteName(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

export function rangeHolds(outer: NumberRange, inner: NumberRange): boolean {
  return NUMBER_RANGES.indexOf(outer) >= NUMBER_RANGES.indexOf(inner);
}

export function allows(table: BaseTable | undefined, right: Right): boolean {
  return table?.access?.rights.includes(right) ?? true;
}

export function allFields({ fields, access }: BaseTable): readonly Field[] {
  return access ? [...fields, ...access.hiddenFields] : fields;
}

/** Whether a statement may give the field a value. */
export function isSettable(table: BaseTable | undefined, field: Field): boolean {
  return field.class === 'normal' && !field.locked && (allows(table, 'edit') || allows(table, 'create'));
}

/** Whether the field's values lie in its table's rows. */
export function isStored(field: Field): boolean {
  const isWorkedOut = field.formula !== undefined || field.unstored || field.class === 'summary';
  return !field.global && !isWorkedOut && field.unavailable === undefined;
}

/** Why a connection cannot read the field. With `Calculations=Stored` it works out none of a FileMaker file's. */
export function whyUnavailable(field: Field, storedOnly = false): string | undefined {
  if (!storedOnly || !field.unstored || field.global) return field.unavailable;
  const kind = field.class === 'summary' ? 'a summary' : 'an unstored calculation';
  return `it is ${kind}, and this connection has Calculations=Stored`;
}

/** Whether a change of one of its fields can have the engine enter, work out or check a value. */
export function hasEntryRules(table: BaseTable): boolean {
  return allFields(table).some((field) => isStored(field) && (field.calculation ?? field.entry ?? field.validation));
}

/** Whether deleting one of its records may delete related ones. */
export function cascades({ solution = [] }: Schema, table: BaseTable): boolean {
  return solution.some(({ nodes, joins }) => {
    const isOwn = (occurrence: number): boolean =>
      nodes.some((node) => node.id === occurrence && node.table === table.id);
    return joins.some(
      ({ left, right }) => (right.isDeleted && isOwn(left.occurrence)) || (left.isDeleted && isOwn(right.occurrence)),
    );
  });
}

/** The lowest file format that holds the schema. A reader of format 1 would not run checks, formulas and rules. */
export function formatNeededBy(schema: Schema): number {
  const hasRules = (table: BaseTable): boolean =>
    hasEntryRules(table) ||
    cascades(schema, table) ||
    table.fields.some((field) => field.unstored && !field.unavailable);
  const hasChecks = schema.tables.some(({ checks = [] }) => checks.length > 0);
  return hasChecks || (schema.solution && schema.tables.some(hasRules)) ? 2 : 1;
}
