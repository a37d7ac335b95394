/** What the dialect makes of a statement, for the engine to run. */
import type { Warning } from '../model/errors.js';
import type { BaseTable, Field, FieldKind, Occurrence, Schema, ValueType } from '../model/schema.js';
import type { Cell, IntegerCell } from '../model/values/cells.js';
import type { ChangePlan } from './binding/changes.js';
import { Context } from './binding/context.js';
import type { QueryPlan, Term } from './binding/terms.js';
import type { SqlText } from './syntax/scanner.js';
import type { Definitions } from './system-tables.js';

/** How a column's values are spread. */
export interface Spread {
  readonly distinct: number;
  /** From 1, where equal values are scattered over the table, towards 0, where they lie together. */
  readonly clustering: number;
}

/** Some of a table's rows, from which the planner judges them all. */
export interface TableSample {
  /** So few rows that no plan for them is slow. */
  readonly isSmall: boolean;
  rows(): number;
  spread(column: string): Spread;
  /** Runs SQL whose last variable is the sample's runs of ROWIDs. Gives nothing if a value makes it fail. */
  query(sql: string, cells: readonly Cell[]): number[][] | undefined;
}

/** All that may differ between two runs of one plan, apart from the parameters' values. */
export interface Inputs {
  readonly sqlText: SqlText;
  user(): string;
  /** The current timestamp, which is the same throughout a statement. */
  now(): IntegerCell;
  /** Undefined until the statement runs, and for NULL. */
  parameterKind(index: number, width: number): FieldKind | undefined;
  /** False if the parameter is run with no value that could be a double. */
  mayBeDouble(index: number, width: number): boolean;
  /** Its value in the first set. Undefined until the statement runs. */
  parameter(slot: Slot & { kind: 'parameter' }): Cell | undefined;
  /** The same object for as long as the table's rows are much the same. */
  sampleOf(table: BaseTable): TableSample;
  /** The packed repetitions that this connection gave a global field, if it did. */
  global(table: number, field: number): Buffer | null;
  /** The ROWID under a named cursor, or of the row being refreshed. `at` is the token to blame. */
  currentRow(table: BaseTable, cursor?: { name: string; at: number }): number;
  /** The ROWID of the row that this connection inserted last, if it went into this table or none is given. */
  newestRow(table?: BaseTable): number | null;
  /** Only for a plan that `calculates`. */
  definitions(): Definitions;
}

/**
 * `bytes` is a container's content. `amongDays` is a date, or a timestamp that is compared with dates. `double` is a
 * number that was sent as one, and NULL for any other value.
 */
export type ParameterUse = Exclude<FieldKind, 'container'> | 'bytes' | 'amongDays' | 'double';

/** One of SQLite's variables. No value, and no text of the user's, is ever part of the SQL. */
export type Slot =
  | { readonly kind: 'parameter'; readonly index: number; readonly use: ParameterUse }
  | { readonly kind: 'computed'; readonly value: (inputs: Inputs) => Cell; readonly isLiteral?: boolean };

export interface Step {
  readonly sql: string;
  readonly slots: readonly Slot[];
  /** Present when it involves linked tables: what it sends to their sources. */
  readonly remote?: readonly string[];
}

/** Reads each literal, and so throws if one is wrong. */
export function checkLiterals({ slots }: Step, inputs: Inputs): void {
  for (const slot of slots) if (slot.kind === 'computed' && slot.isLiteral) slot.value(inputs);
}

/** The field that a result column reads directly. */
export interface Origin {
  readonly occurrence: Occurrence;
  readonly field: Field | 'ROWID' | 'ROWMODID';
  readonly repetition: number;
  readonly nullable: boolean;
}

export interface ResultColumn {
  readonly name: string;
  readonly type: ValueType;
  readonly origin?: Origin;
}

/** A query whose rows are those of one table. Each then ends with its ROWID. */
export interface Keying {
  readonly occurrence: Occurrence;
  readonly refresh: Step;
}

/** Has FileMaker's auto-enter options, validations or cascading deletes applied to the rows that a change touches. */
export interface ChangeRules {
  readonly event: 'insert' | 'update' | 'delete';
  /** The stored values that the statement sets. */
  readonly targets: readonly (readonly [field: number, repetition: number])[];
}

/** What a hash table is read for. */
export type Note =
  | { readonly kind: 'probe'; readonly aliases: readonly string[]; readonly keys: readonly Term[] }
  | { readonly kind: 'groups' | 'leftOver' };

export type Action =
  | {
      readonly kind: 'query';
      readonly step: Step;
      readonly columns: readonly ResultColumn[];
      readonly keying?: Keying;
      readonly forUpdate: boolean;
    }
  | {
      readonly kind: 'change';
      readonly steps: readonly Step[];
      readonly table: BaseTable;
      /**
       * For an INSERT of one row that reads no table: a form that takes all the sets of parameters in one run. Both
       * forms are undone by SQLite itself when they fail.
       */
      readonly overSets?: () => Step;
      readonly rules?: ChangeRules;
      /** A query that fails if a row that was just changed does not pass the table's checks. */
      readonly check?: Step;
      /** For an UPDATE of unique fields: a form that stores those last, for when its rows collide on the way. */
      readonly deferringKeys?: Step;
      /** RETURNING. With `choosing`, that lists the rows, and they are read before they change. */
      readonly returning?: { readonly step: Step; readonly columns: readonly ResultColumn[]; readonly choosing?: Step };
      /** Whether it only adds rows, and so gives them consecutive ids. */
      readonly onlyAdds?: boolean;
    }
  | {
      readonly kind: 'definition';
      /** With `isTemporary`, the connection's own tables and views. */
      readonly schema: Schema;
      readonly isTemporary: boolean;
      /** Plans the change that fills, converts or checks the rows, once the schema has been saved. */
      readonly planRows?: (schema: Schema) => Plan;
    }
  /** Without a table, it is for all of them. */
  | { readonly kind: 'analyze'; readonly table?: BaseTable }
  | { readonly kind: 'transaction'; readonly action: 'begin' | 'commit' | 'rollback' }
  | ({ readonly kind: 'explain'; readonly step: Step } & Pick<Context, 'tables' | 'notes' | 'remarks'>);

export type ChangeAction = Action & { readonly kind: 'change' };

export interface Plan {
  readonly action: Action;
  /** As SQL_DIAG_DYNAMIC_FUNCTION names it. */
  readonly command: string;
  readonly parameters: readonly ValueType[];
  readonly warnings: readonly Warning[];
  /** Warnings about the data, which a connection is given only once. */
  readonly caveats: readonly Warning[];
  /** The base tables that it reads or changes. */
  readonly tables: readonly BaseTable[];
  /** Whether it has FileMaker's formulas worked out. */
  readonly calculates: boolean;
  /** False when running it would not reveal that the schema has changed. */
  readonly guardsSchema: boolean;
  /** What the planner looked at beyond the statement's shape. The plan is right only while all of these hold. */
  readonly assumptions: readonly ((inputs: Inputs) => boolean)[];
}

/** Writes the SQL of a statement that names a linked table. ts/external has the one implementation. */
export interface LinkPlanner {
  writeQuery(context: Context, query: QueryPlan): Step;
  writeChange(context: Context, change: ChangePlan): Step;
}

export type Rewrite = 'merging' | 'joins' | 'groups' | 'subqueries';

export interface PlanOptions {
  /** ROWID, ROWMODID and stored calculations can be inserted, and are taken as they come. */
  readonly loading?: boolean;
  /** Access finds the row that it just inserted by asking for the one whose generated key IS NULL. */
  readonly findsNewRow?: boolean;
  /** R's odbc package makes every text column VARCHAR(255), however long its values, so that size sets no limit. */
  readonly ignoresStockLength?: boolean;
  /** Called only for a statement that names a linked table. */
  readonly links?: () => LinkPlanner;
  /** A FileMaker file's unstored calculations and summaries are unavailable. */
  readonly storedOnly?: boolean;
  /** A calculation that fails in some record is NULL there, with a warning, also where it is named. */
  readonly isLenient?: boolean;
  /** False to leave all the work on linked tables to SQLite. */
  readonly pushdown?: boolean;
  /** For tests: the rewrites to leave out, and whether to plan small tables as large ones are. */
  readonly without?: readonly Rewrite[];
  readonly plansSmallTables?: boolean;
}
