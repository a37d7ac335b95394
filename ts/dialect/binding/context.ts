/** The state of planning one statement, and the scopes in which its names are looked up. */
import type { ProblemName, SqlError, Warning } from '../../model/errors.js';
import type { BaseTable, Field, Occurrence, Schema, ValueType, View } from '../../model/schema.js';
import { outputColumn } from '../../model/storage-names.js';
import type { Cell } from '../../model/values/cells.js';
import type { Inputs, Note, PlanOptions } from '../plan.js';
import type { SqlText } from '../syntax/scanner.js';
import type { Column, NamedWindow } from '../syntax/tree.js';
import {
  type BoundQuery,
  type FromPlan,
  type OutputColumn,
  type SelectPlan,
  type SortTerm,
  term,
  type Term,
  type TermType,
} from './terms.js';

/** What the binder gathers while it plans one statement: aliases, parameter types, warnings and assumptions. */
export class Context {
  readonly assumptions: ((inputs: Inputs) => boolean)[] = [];
  readonly warnings: Warning[] = [];
  /** The caveats of the tables and fields that the statement names. */
  readonly caveats = new Set<string>();
  readonly parameters: (ValueType | undefined)[];
  /** Each table that the plan reads, by its alias in the plan. */
  readonly tables = new Map<string, Occurrence>();
  /** For EXPLAIN: what each hash table is for, by its alias, and the choices that SQLite's plan does not show. */
  readonly notes = new Map<string, Note>();
  readonly remarks = new Set<string>();
  readsCatalog = false;
  viewsRead = 0;
  /** Whether a `*` in the view that is being bound has left out a hidden field. */
  hasPartialStar = false;
  hasLinks = false;
  /** Whether the plan has FileMaker's formulas worked out. */
  calculates = false;
  isChanging = false;
  private aliases = 0;

  constructor(
    readonly schema: Schema,
    readonly inputs: Inputs,
    readonly options: PlanOptions,
    parameterCount: number,
  ) {
    this.parameters = Array.from({ length: parameterCount }, () => undefined);
  }

  newAlias(): string {
    return `a${++this.aliases}`;
  }

  /** Reads something that is not part of the statement's shape, and ties the plan to the answer. */
  assume<Answer extends string | undefined>(read: (inputs: Inputs) => Answer): Answer {
    const answer = read(this.inputs);
    this.assumptions.push((inputs) => read(inputs) === answer);
    return answer;
  }

  warn(code: number, message: string): void {
    if (!this.warnings.some((warning) => warning.message === message))
      this.warnings.push({ state: '01000', code, message });
  }

  /** Makes a query into a derived table, and gives the terms that read its columns. */
  derive(query: BoundQuery): { from: FromPlan; terms: Term[] } {
    const alias = this.newAlias();
    return { from: { kind: 'derived', alias, query: query.plan }, terms: outputTerms(alias, query.columns) };
  }

  /** As `derive`, for a select of the planner's own, whose columns need no names. */
  deriveSelect(plan: SelectPlan): { from: FromPlan; terms: Term[] } {
    return this.derive({ plan, columns: namelessColumns(plan.items) });
  }
}

export const namelessColumns = (items: readonly Term[]): OutputColumn[] =>
  items.map(({ type }) => ({ name: '', type }));

export function outputTerms(alias: string, columns: readonly OutputColumn[]): Term[] {
  return columns.map(({ name, type }, at) =>
    term({ kind: 'column', alias, column: outputColumn(at), label: name }, type),
  );
}

/** A value that is worked out each time the plan runs. Equal identities mean equal values. */
export function computed(identity: string, type: TermType, value: (inputs: Inputs) => Cell): Term {
  return term({ kind: 'slot', slot: { kind: 'computed', value }, identity: () => identity }, type);
}

export function fixed(cell: Cell, type: TermType): Term {
  return computed(`${type.kind} ${Buffer.isBuffer(cell) ? cell.toString('hex') : cell}`, type, () => cell);
}

/** The one column that USING or NATURAL makes of a column from each side. */
export interface MergedColumn {
  readonly name: string;
  /** The first table of the join, before whose own columns `*` gives this one. */
  readonly first: Relation;
  /** It is bound anew for each use, as a later outer join can change how its sides are read. */
  bind(scope: Scope, at: number): Term;
}

interface Joined {
  /** By the key of the name: what that means without a table before it. */
  merged?: Map<string, MergedColumn>;
}

export interface TableRelation extends Joined {
  readonly kind: 'table';
  readonly name: string;
  readonly alias: string;
  readonly occurrence: Occurrence;
  readonly table: BaseTable;
  /** Whether the table lies on the side of an outer join that may have no row. */
  optional: boolean;
  /** Present where a formula's found set is narrower than the table. */
  foundSet?: () => Term;
}

export interface DerivedRelation extends Joined {
  readonly kind: 'derived';
  readonly name: string | undefined;
  readonly alias: string;
  readonly columns: readonly OutputColumn[];
  readonly recurs?: boolean;
  /** How many of the last columns `*` leaves out. */
  readonly hiddenColumns?: number;
  optional: boolean;
}

export type Relation = TableRelation | DerivedRelation;

export interface CommonTable {
  readonly name: string;
  readonly alias: string;
  readonly columns: readonly OutputColumn[];
  /** Set within the table's own definition. */
  readonly recurs?: boolean;
}

/** What a select learns about itself while its expressions are bound. */
export interface Block {
  aggregates: number;
  /** The order in which running summaries accumulate. */
  readonly order: SortTerm[];
  readonly windows?: readonly NamedWindow[];
  /** Whether it calls GROUPING. */
  asksGrouping?: boolean;
}

interface ScopeParts {
  readonly sqlText: SqlText;
  readonly relations: readonly Relation[];
  /** The query around this one. */
  readonly parent?: Scope;
  readonly commonTables: readonly CommonTable[];
  /** Present where aggregates may stand. */
  readonly block?: Block;
  /** For messages: where in the statement this is. */
  readonly clause: string;
  /** The select list's aliases, where a name that is no column may be one. */
  readonly aliases?: (name: string) => Term | undefined;
  /** The views whose text this is within, the innermost last. */
  readonly openViews?: readonly View[];
  /** Set in the text of a view that outlasts the connection. */
  readonly isLasting?: boolean;
  /** Set for the `*` of a result, which one failing calculation must not break. */
  readonly isLenient?: boolean;
  /** Set in an expression that the catalog is to keep. It is told of each field that the expression names. */
  readonly keep?: (column: Column, field: Field) => void;
}

export class Scope {
  constructor(
    readonly context: Context,
    readonly parts: ScopeParts,
  ) {}

  static of(context: Context): Scope {
    return new Scope(context, {
      sqlText: context.inputs.sqlText,
      relations: [],
      commonTables: [],
      clause: 'this statement',
      parent: undefined,
      block: undefined,
      aliases: undefined,
    });
  }

  with(parts: Partial<ScopeParts>): Scope {
    return new Scope(this.context, { ...this.parts, ...parts });
  }

  get sqlText(): SqlText {
    return this.parts.sqlText;
  }

  /** False in a formula or default from the catalog, whose literals are the same on every run. */
  get isStatement(): boolean {
    return this.sqlText === this.context.inputs.sqlText;
  }

  error(problem: ProblemName, at: number, detail: string): SqlError {
    return this.sqlText.error(problem, at, detail);
  }

  /** The only way to a literal's text, so that no plan depends on one unawares. */
  spelling(at: number): string {
    return this.isStatement ? this.context.assume(({ sqlText }) => sqlText.spelling(at)) : this.sqlText.spelling(at);
  }

  /** A whole number that is part of the statement's meaning, such as a size. */
  wholeNumber(at: number): number | undefined {
    const spelling = this.spelling(at);
    return /^\d+$/.test(spelling) ? Number(spelling) : undefined;
  }
}
