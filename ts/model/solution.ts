/**
 * What a FileMaker file defines beside its tables: formulas, the relationships graph, value lists. A *solution* is the
 * file that was opened and the files that it leads to. Each is one *part*, with a graph of its own.
 */
import type { Locale } from './schema.js';

/** A field as a graph names it. */
export interface FieldPlace {
  readonly occurrence: number;
  readonly field: number;
}

/** A field as the database names it. */
export type FieldIds = readonly [table: number, field: number];

/** A formula as its file has it. */
export interface FormulaDefinition {
  /** FileMaker's token form, in base 64. */
  readonly tokens: string;
  /** The occurrence that it is evaluated from. */
  readonly context: number;
  /** "Do not evaluate if all referenced fields are empty". */
  readonly skipsEmpty?: boolean;
}

/** What a value rests on, as far as its definition shows. */
export interface Dependencies {
  /** Each field that it names, and each that the relationships to those match or sort by. */
  readonly reads: readonly FieldIds[];
  /** The fields of its own record whose change has it worked out again. */
  readonly triggers: readonly number[];
  /** It chooses what to read as it runs, as `Evaluate` and `ExecuteSQL` may. */
  readonly readsAnything?: boolean;
  /** It counts or summarizes the found set, itself or through another field of its record. */
  readonly usesFoundSet?: boolean;
  /** It rests on chance, the clock or a `$$` variable. */
  readonly isVolatile?: boolean;
  /** It may give another result for the same record: it asks for the connection's state, or chooses what to read. */
  readonly isCircumstantial?: boolean;
  /** What fmsql lacks to work it out, as the end of "it needs …". */
  readonly needs?: string;
}

export type FileFormula = FormulaDefinition & Dependencies;

export interface Lookup extends Dependencies {
  readonly context: number;
  readonly from: FieldPlace;
  /** The text to enter where no record matches. Without it the field stays as it is. */
  readonly otherwise?: string;
}

/** The auto-enter options that SQL's DEFAULT and AUTO_INCREMENT cannot express. */
export interface AutoEntry {
  /** `fm_serials` counts how many have been given out since `first`. */
  readonly serial?: { readonly first: string; readonly step: number };
  readonly lookup?: Lookup;
  readonly formula?: FileFormula & { readonly replaces?: boolean };
}

/** The rules beside "not empty", "unique" and the maximum length. */
export interface Validation {
  readonly valueList?: number;
  /** From and to, as they were typed. */
  readonly range?: readonly [string, string];
  readonly isExisting?: boolean;
  readonly isTimeOfDay?: boolean;
  readonly formula?: FileFormula;
  readonly message?: string;
}

/** An occurrence in a graph. It has either a table or the reason why not. */
export interface GraphNode {
  readonly id: number;
  readonly name: string;
  readonly table?: number;
  readonly unavailable?: string;
  /** Where FileMaker draws it. Absent if it was never placed. */
  readonly box?: { left: number; top: number; width: number; height: number; color: string };
}

export const JOIN_OPERATORS = ['=', '<>', '<', '<=', '>', '>=', 'x'] as const;
export type JoinOperator = (typeof JOIN_OPERATORS)[number];

export interface JoinCondition {
  readonly left: number;
  /** `x` matches every record. */
  readonly operator: JoinOperator;
  readonly right: number;
}

export interface SortOrder extends FieldPlace {
  readonly descending?: boolean;
  readonly valueList?: number;
}

export interface JoinSide {
  readonly occurrence: number;
  readonly sort?: readonly SortOrder[];
  /** Its related records are deleted with a record of the other side. */
  readonly isDeleted?: boolean;
}

/** A relationship of the graph. It has no conditions if they could not be read. */
export interface Join {
  readonly left: JoinSide;
  readonly right: JoinSide;
  readonly conditions: readonly JoinCondition[];
}

export interface Named {
  readonly id: number;
  readonly name: string;
}

export interface StoredFunction extends Named {
  readonly parameters: readonly string[];
  readonly tokens: string;
}

export type ListItems =
  | { readonly kind: 'custom'; readonly items: readonly string[] }
  | {
      readonly kind: 'field';
      readonly first: FieldPlace;
      /** The field that the items are sorted by, if that is the list's second. */
      readonly sortedBy?: FieldPlace;
      /** "Only related values, starting from". */
      readonly relatedTo?: number;
    }
  | { readonly kind: 'borrowed'; readonly part: number; readonly list: number }
  | { readonly kind: 'unknown' };

export interface ValueList extends Named {
  readonly modCount: number;
  readonly items: ListItems;
}

export interface Part {
  /** The file's name without its extension. */
  readonly name: string;
  /** Present while the part is read from its file, and absent once it is converted. */
  readonly file?: { readonly path: string; readonly size: number };
  readonly locale: Locale;
  readonly nodes: readonly GraphNode[];
  readonly joins: readonly Join[];
  readonly functions: readonly StoredFunction[];
  readonly valueLists: readonly ValueList[];
  readonly scripts: readonly Named[];
  readonly layouts: readonly Named[];
}

/** Every file numbers its tables alike, so each part has its own range of ids. The opened file keeps its own. */
const TABLE_IDS_IN_PART = 2 ** 32;

export const tableIdIn = (part: number, idInFile: number): number => part * TABLE_IDS_IN_PART + idInFile;
export const partOf = (tableId: number): number => Math.max(0, Math.floor(tableId / TABLE_IDS_IN_PART));
export const idInFile = (tableId: number): number => tableId % TABLE_IDS_IN_PART;

/** The table of the values that did not fit their fields. */
export const ORIGINAL_VALUES = 'fmsql_OriginalValues';
