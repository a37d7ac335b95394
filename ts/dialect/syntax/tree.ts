/**
 * A statement as it was written. `at` is the index of a token. A tree holds no literal's value, only its token, so it
 * serves every statement of the same shape.
 */
import type { Summary } from '../../model/schema.js';
import type { MomentKind } from '../../model/values/moments.js';

interface Located {
  readonly at: number;
}

/** The tokens from `first` to `last`. */
export interface Span {
  readonly first: number;
  readonly last: number;
}

export interface Name extends Located {
  readonly text: string;
  readonly quoted: boolean;
}

export type Comparator = '=' | '<>' | '<' | '<=' | '>' | '>=';
export type Operator = '+' | '-' | '*' | '/' | '%' | '^' | '||';
export type TimeUnit = 'YEAR' | 'MONTH' | 'DAY' | 'HOUR' | 'MINUTE' | 'SECOND';

export interface Literal extends Located {
  readonly kind: 'literal';
  /** Set for text that follows DATE, TIME or TIMESTAMP, or stands in `{d}`, `{t}` or `{ts}`. */
  readonly moment?: MomentKind;
  readonly negative?: boolean;
}

export interface Parameter extends Located {
  readonly kind: 'parameter';
  readonly index: number;
}

export interface Column extends Located {
  readonly kind: 'column';
  readonly table?: Name;
  readonly name: Name;
  readonly repetition?: Expression;
}

export interface Call extends Located {
  readonly kind: 'call';
  /** In upper case. */
  readonly name: string;
  readonly arguments: readonly Expression[];
  readonly distinct?: boolean;
  readonly star?: boolean;
  /** Set when the call stands in `{fn }`, and so has ODBC's meaning. */
  readonly escaped?: boolean;
  /** An aggregate's own ORDER BY, among its arguments or in WITHIN GROUP. */
  readonly order?: readonly SortKey[];
  readonly filter?: Expression;
  readonly over?: WindowDefinition;
}

export interface FrameBound {
  readonly side: 'PRECEDING' | 'CURRENT ROW' | 'FOLLOWING';
  /** Absent for CURRENT ROW and UNBOUNDED. */
  readonly distance?: Expression;
}

export interface Frame extends Located {
  readonly unit: 'ROWS' | 'RANGE' | 'GROUPS';
  readonly start: FrameBound;
  readonly end: FrameBound;
  readonly exclusion?: 'CURRENT ROW' | 'GROUP' | 'TIES';
}

export interface WindowDefinition {
  /** The named window that it is, or builds on. */
  readonly base?: Name;
  readonly partition?: readonly Expression[];
  readonly order?: readonly SortKey[];
  readonly frame?: Frame;
}

export interface NamedWindow {
  readonly name: Name;
  readonly window: WindowDefinition;
}

export interface TypeName extends Located {
  readonly name: string;
  /** The tokens of the length, or of the precision and scale. */
  readonly sizes: readonly number[];
}

export type ValueSet =
  | { readonly kind: 'values'; readonly values: readonly Expression[] }
  | { readonly kind: 'query'; readonly query: Query };

type Node<Kind extends string, Parts = object> = Located & { readonly kind: Kind } & Readonly<Parts>;

export type Expression =
  | Literal
  | Parameter
  | Column
  | Call
  | Node<'null'>
  | Node<'default'>
  | Node<'truth', { value: boolean }>
  | Node<'sign', { negative: boolean; operand: Expression }>
  | Node<'arithmetic', { operator: Operator; left: Expression; right: Expression }>
  | Node<'interval', { amount: Expression; unit: TimeUnit }>
  | Node<'comparison', { operator: Comparator; left: Expression; right: Expression }>
  | Node<'quantified', { operator: Comparator; all: boolean; left: Expression; set: ValueSet }>
  | Node<'between', { operand: Expression; low: Expression; high: Expression }>
  | Node<'like', { operand: Expression; pattern: Expression; escape?: Expression; ignoresCase: boolean }>
  | Node<'row', { values: readonly Expression[] }>
  | Node<'partOf', { part: Expression; whole: Expression }>
  | Node<'is', { operand: Expression; test: 'NULL' | 'TRUE' | 'FALSE' | 'UNKNOWN' }>
  | Node<'not', { operand: Expression }>
  | Node<'logical', { operator: 'AND' | 'OR'; operands: readonly Expression[] }>
  | Node<'subquery' | 'exists' | 'unique', { query: Query }>
  | Node<'case', { operand?: Expression; branches: readonly Branch[]; otherwise?: Expression }>
  | Node<'cast', { operand: Expression; type: TypeName }>
  | Node<'namedFile', { content: Expression; name: Expression }>;

export type ExpressionOf<Kind> = Expression & { readonly kind: Kind };

export interface Branch {
  readonly when: Expression;
  readonly then: Expression;
}

export type Item = Node<'all', { table?: Name }> | Node<'value', { value: Expression; alias?: Name; span: Span }>;

export type JoinSide = 'INNER' | 'LEFT' | 'RIGHT' | 'FULL';

export type From =
  | Node<'table', { name: Name; alias?: Name }>
  | Node<'derived', { query: Query; alias?: Name; names?: readonly Name[] }>
  | Node<'join', { side: JoinSide; left: From; right: From; on?: Expression; using?: readonly Name[] | 'NATURAL' }>;

export interface SortKey {
  readonly value: Expression;
  readonly descending: boolean;
  readonly nulls?: 'FIRST' | 'LAST';
}

export interface RowLimit extends Located {
  /** Absent in `FETCH FIRST ROW`. */
  readonly count?: Literal | Parameter;
  readonly clause: 'FETCH' | 'LIMIT' | 'TOP';
  readonly percent?: boolean;
  readonly ties?: boolean;
}

export interface Select extends Located {
  readonly kind: 'select';
  readonly distinct: boolean;
  readonly top?: RowLimit;
  readonly items: readonly Item[];
  readonly from?: From;
  readonly where?: Expression;
  readonly groupBy?: readonly Expression[];
  /** With ROLLUP and its kin: the keys of each set, all of which are among `groupBy`. */
  readonly groupingSets?: readonly (readonly Expression[])[];
  readonly having?: Expression;
  readonly windows?: readonly NamedWindow[];
}

export type SetOperator = 'UNION' | 'UNION ALL' | 'EXCEPT' | 'INTERSECT';

export type Compound = Node<
  'compound',
  { operator: SetOperator | 'EXCEPT ALL' | 'INTERSECT ALL'; left: Block; right: Block }
>;
export type Values = Node<'values', { rows: readonly (readonly Expression[])[] }>;
export type Block = Select | Compound | Values | Query;

export interface CommonTable {
  readonly name: Name;
  readonly names?: readonly Name[];
  readonly query: Query;
  readonly recursive: boolean;
}

export interface Query extends Located {
  readonly kind: 'query';
  readonly commonTables?: readonly CommonTable[];
  readonly body: Block;
  readonly orderBy?: readonly SortKey[];
  readonly offset?: Literal | Parameter;
  readonly limit?: RowLimit;
}

export type Selection = Node<'selection', { query: Query; forUpdate: boolean }>;
export type Selector = Node<'condition', { condition: Expression }> | Node<'cursor', { name: Name }>;

export interface Assignment {
  readonly target: Column;
  readonly value: Expression;
}

export type Insertion =
  Node<'defaults'> | Node<'rows', { rows: readonly (readonly Expression[])[] }> | Node<'query', { query: Query }>;

/** ON CONFLICT. Without assignments it is DO NOTHING. */
export interface Conflict extends Located {
  readonly key?: readonly Name[];
  readonly assignments?: readonly Assignment[];
  readonly where?: Expression;
}

export type Returning = Node<'returning', { items: readonly Item[] }>;

export type Insert = Node<
  'insert',
  { table: Name; targets?: readonly Column[]; insertion: Insertion; conflict?: Conflict; returning?: Returning }
>;
export type Update = Node<
  'update',
  {
    table: Name;
    alias?: Name;
    assignments: readonly Assignment[];
    from?: From;
    selector?: Selector;
    returning?: Returning;
  }
>;
export type Delete = Node<'delete', { table: Name; alias?: Name; selector?: Selector; returning?: Returning }>;
export type Change = Insert | Update | Delete;

/** An expression that the catalog keeps as text. */
export interface Kept {
  readonly value: Expression;
  readonly span: Span;
}

export interface Reference {
  readonly table: Name;
  readonly fields?: readonly Name[];
}

export type FieldOption =
  | Node<'required' | 'nullable' | 'unique' | 'primary' | 'global' | 'external' | 'serial'>
  | Node<'named', { name: Name }>
  | Node<'default' | 'onUpdate' | 'formula' | 'check', Kept>
  | Node<'reference', Reference>
  | Node<'summary', { aggregate: Summary['aggregate']; running: boolean; field: Name }>;

export type FieldDefinition = Node<
  'field',
  { name: Name; type: TypeName; repetitions?: number; options: readonly FieldOption[] }
>;

export type Constraint =
  | Node<'primary' | 'unique', { name?: Name; fields: readonly Name[] }>
  | Node<'check', { name?: Name; condition: Kept }>
  | Node<'foreign', { name?: Name; fields: readonly Name[]; reference: Reference }>;

/** `quiet` stands for IF EXISTS and IF NOT EXISTS. */
export type Alteration =
  | Node<'addConstraint', { constraint: Constraint }>
  | Node<'addField', { field: FieldDefinition; quiet: boolean }>
  | Node<'dropField' | 'dropConstraint', { name: Name; quiet: boolean }>
  | Node<'setDefault', { name: Name; default?: Kept }>
  | Node<'setRequired', { name: Name; isRequired: boolean }>
  | Node<'setType', { name: Name; type: TypeName; using?: Expression }>
  | Node<'rename', { to: Name }>
  | Node<'renameField', { name: Name; to: Name }>;

interface NewName {
  readonly table: Name;
  readonly quiet: boolean;
  readonly isTemporary: boolean;
}

interface OldName {
  readonly table: Name;
  readonly quiet: boolean;
  /** CASCADE: the views that read it go too. */
  readonly dropsViews: boolean;
}

export type Definition =
  | Node<'createTable', NewName & { elements: readonly (FieldDefinition | Constraint)[] }>
  | Node<'createTableAs', NewName & { names?: readonly Name[]; query: Query; hasRows: boolean }>
  | Node<'createView', NewName & { names?: readonly Name[]; query: Query; span: Span; replaces: boolean }>
  | Node<'alterTable', { table: Name; alteration: Alteration }>
  | Node<'dropTable', OldName>
  | Node<'dropView', OldName>
  | Node<'createIndex', { name?: Name; unique: boolean; quiet: boolean; table: Name; fields: readonly Name[] }>
  | Node<'dropFieldIndex', { quiet: boolean; table: Name; fields: readonly Name[] }>
  | Node<'dropNamedIndex', { quiet: boolean; name: Name; table?: Name }>;

export type DefinitionOf<Kind> = Definition & { readonly kind: Kind };

export type Statement =
  | Selection
  | Change
  | Definition
  | Node<'explain', { statement: Selection | Change }>
  | Node<'analyze', { table?: Name }>
  | Node<'transaction', { action: 'begin' | 'commit' | 'rollback' }>;
