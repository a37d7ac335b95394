/** The typed tree: names are resolved, conversions spelt out, and each operation is one that SQLite can run. */
import { SqlError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import type { BaseTable, FieldKind, Index, ValueType } from '../../model/schema.js';
import type { Origin, Slot } from '../plan.js';
import type { RoutineName } from '../routines/index.js';
import type { Comparator, Frame, FrameBound, JoinSide, SetOperator } from '../syntax/tree.js';

/** `bytes` is a container's content, `null` an untyped NULL, and `pending` a parameter that awaits its type. */
export type TermKind = FieldKind | 'truth' | 'bytes' | 'null' | 'pending';
export interface TermType extends Omit<ValueType, 'kind'> {
  readonly kind: TermKind;
}

export const TRUTH: TermType = { kind: 'truth' };
export const BYTES: TermType = { kind: 'bytes' };
export const TEXT: ValueType = { kind: 'text' };
export const SHORT_TEXT: ValueType = { kind: 'text', length: 255 };
export const NUMBER: ValueType = { kind: 'number', range: 'wide' };
export const NARROW: ValueType = { kind: 'number', range: 'native' };
export const INTEGER: ValueType = { kind: 'number', range: 'int32' };
export const DATE: ValueType = { kind: 'date' };
export const TIME: ValueType = { kind: 'time' };
export const TIMESTAMP: ValueType = { kind: 'timestamp' };
export const CONTAINER: ValueType = { kind: 'container' };

/** Arithmetic here is SQLite's own, and is used on integers only. */
export type Infix = Comparator | 'AND' | 'OR' | 'IS' | 'IS NOT' | '+' | '-' | '*' | '/' | '%' | '->>';
/** What each comparator becomes when its sides change places. */
export const MIRRORED = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

/** `row` holds several values, which are sought together among the rows of a subquery. `+` drops an affinity. */
export type Builtin = 'coalesce' | 'nullif' | 'unlikely' | 'fm_isAmong' | '+' | 'row';
export type AggregateName =
  | 'count'
  | 'sum'
  | 'min'
  | 'max'
  | 'fm_sum'
  | 'fm_minimum'
  | 'fm_maximum'
  | 'rank'
  | 'row_number'
  | 'json_group_array'
  | 'dense_rank'
  | 'ntile'
  | 'lag'
  | 'lead'
  | 'first_value'
  | 'last_value'
  | 'nth_value'
  | 'fm_interpolated'
  | 'fm_ranked'
  | 'fm_rankedFromTop'
  | 'fm_joined'
  | 'fm_joinedDistinct'
  | 'fm_hashRows'
  | 'fm_hashKeys'
  | 'fm_hashGroups'
  // GROUPING(), which grouping-sets.ts replaces.
  | 'grouping';

export interface SortTerm {
  readonly term: Term;
  readonly descending?: boolean;
  readonly nulls?: 'FIRST' | 'LAST';
}

export interface Window {
  /** Absent to take all rows at once. A select fills it in when it has bound its ORDER BY. */
  readonly order?: readonly SortTerm[];
}

/** The rows of a window that an aggregate covers. A distance is in the units of the sort key's cells. */
export interface FramePlan extends Pick<Frame, 'unit' | 'exclusion'> {
  readonly bounds: readonly { readonly side: FrameBound['side']; readonly distance?: string }[];
}

/**
 * Says what an aggregate's operands are: its arguments, then its window's partition keys, and last its sort keys.
 * All are operands, so that a pass over the tree need not know of windows to reach them.
 */
export interface Layout {
  readonly partitionKeys: number;
  /** The order of the window's rows, or without a window, of the aggregate's values. */
  readonly order: readonly Omit<SortTerm, 'term'>[];
  readonly frame?: FramePlan;
}

type Form =
  | { kind: 'column'; alias: string; column: string; label?: string; at?: number }
  /**
   * `identity` is equal for slots that always hold the same value. FileMaker 11 reads `X'1f'` as a number and later
   * versions as bytes, so it is a number that offers `asBytes` for where only bytes will do. A text literal has
   * `isEmptyText`, and asking it ties the plan to the answer.
   */
  | { kind: 'slot'; slot: Slot; identity: () => string; asBytes?: Term; isEmptyText?: () => boolean }
  | { kind: 'constant'; value: number | null }
  | { kind: 'pending'; index: number; at: number }
  | { kind: 'routine'; name: RoutineName }
  | { kind: 'builtin'; name: Builtin }
  | { kind: 'infix'; operator: Infix }
  | { kind: 'not' | 'negative' }
  /** The operands are conditions and results in turn, and perhaps a last result. */
  | { kind: 'case' }
  /** The first operand is sought among the others. */
  | { kind: 'inList' }
  /** `shared` works out its first operand once, and gives its second, in which `kept` stands for the first. */
  | { kind: 'shared' | 'kept'; token: symbol }
  /** The first operand, which is worked out once for each set of values that the others have. */
  | { kind: 'remembered' }
  | { kind: 'subquery'; use: 'value' | 'exists' | 'in'; query: QueryPlan }
  | { kind: 'aggregate'; name: AggregateName; distinct?: boolean; window?: Window; layout?: Layout };

export type Term = Readonly<Form> & {
  readonly type: TermType;
  readonly operands: readonly Term[];
  /** How many nodes it has when written out, counting a shared one each time. */
  readonly weight: number;
  readonly origin?: Origin;
  /** For a comparison of wide numbers: the same in its plain form, which a source with exact numbers can run. */
  readonly plain?: Term;
};

export type Aggregate = Term & { kind: 'aggregate' };

export type FromPlan =
  /** `index` is the one to use, or null for none but the ROWID's. Without it SQLite chooses. */
  | { readonly kind: 'table'; readonly alias: string; readonly table: BaseTable; readonly index?: Index | null }
  | { readonly kind: 'common'; readonly alias: string; readonly name: string }
  /** The items of one that `isFenced` are worked out once a row, and not copied to where they are read. */
  | { readonly kind: 'derived'; readonly alias: string; readonly query: QueryPlan; readonly isFenced?: boolean }
  /** Rows of one of the addon's hash tables. The arguments are the table's number, and any key. */
  | {
      readonly kind: 'hashed';
      readonly alias: string;
      readonly reader: 'fm_matches' | 'fm_groups' | 'fm_leftOver';
      readonly arguments: readonly Term[];
    }
  /** A JSON array, with each element as the column `value` of a row. */
  | { readonly kind: 'array'; readonly alias: string; readonly json: Term }
  /** The rows that another source gives for a request. Unless it `streams`, they are fetched once and kept. */
  | {
      readonly kind: 'remote';
      readonly alias: string;
      readonly request: Term;
      readonly values: Term;
      readonly columns: readonly { readonly name: string; readonly isText: boolean }[];
      readonly streams: boolean;
      readonly description: string;
    }
  | {
      readonly kind: 'join';
      readonly side: JoinSide;
      readonly left: FromPlan;
      readonly right: FromPlan;
      readonly on?: Term;
      /** The left side is the outer loop, whatever SQLite would prefer. */
      readonly isOrdered?: boolean;
    };

export interface SelectPlan {
  readonly kind: 'select';
  readonly items: readonly Term[];
  readonly distinct?: boolean;
  readonly from?: FromPlan;
  readonly where?: Term;
  readonly groupBy?: readonly Term[];
  readonly having?: Term;
  readonly orderBy?: readonly SortTerm[];
  readonly limit?: Term;
  readonly offset?: Term;
}

export interface CommonPlan {
  readonly name: string;
  readonly query: QueryPlan;
  /** All its rows are worked out before the first is read. */
  readonly isMaterialized?: boolean;
  readonly isRecursive?: boolean;
}

export type QueryPlan =
  | SelectPlan
  | { readonly kind: 'compound'; readonly operator: SetOperator; readonly left: QueryPlan; readonly right: QueryPlan }
  | { readonly kind: 'with'; readonly tables: readonly CommonPlan[]; readonly body: QueryPlan };

export interface OutputColumn {
  readonly name: string;
  readonly type: TermType;
  readonly origin?: Origin;
}

export interface BoundQuery {
  readonly plan: QueryPlan;
  readonly columns: readonly OutputColumn[];
  /** Set when the query cannot give more than one row. */
  readonly isSingleRow?: boolean;
}

function termsOfFrom(from: FromPlan | undefined): Term[] {
  if (from?.kind === 'join')
    return [...termsOfFrom(from.left), ...termsOfFrom(from.right), ...(from.on ? [from.on] : [])];
  if (from?.kind === 'hashed') return [...from.arguments];
  return from?.kind === 'derived' ? termsOfQuery(from.query) : [];
}

/** The outermost terms anywhere in a query. */
export function termsOfQuery(query: QueryPlan): Term[] {
  if (query.kind === 'compound') return termsOfQuery(query.left).concat(termsOfQuery(query.right));
  if (query.kind === 'with') return [...query.tables.map((table) => table.query), query.body].flatMap(termsOfQuery);
  const sorted = query.orderBy?.map(({ term }) => term);
  const clauses = [query.items, termsOfFrom(query.from), query.where, query.groupBy, query.having, sorted];
  return clauses.flat().filter((term) => term !== undefined);
}

/** A term's operands, and the sort keys of a summary's window. */
export function partsOf(term: Term): readonly Term[] {
  const order = term.kind === 'aggregate' ? term.window?.order : undefined;
  return order ? [...term.operands, ...order.map((key) => key.term)] : term.operands;
}

export function childrenOf(term: Term): readonly Term[] {
  return term.kind === 'subquery' ? [...term.operands, ...termsOfQuery(term.query)] : term.operands;
}

export function contains(term: Term, test: (part: Term) => boolean): boolean {
  return test(term) || childrenOf(term).some((child) => contains(child, test));
}

const VARYING_ROUTINES: readonly RoutineName[] = ['random', 'newUuid', 'calculateAnew', 'evaluate'];

export const isRandom = (term: Term): boolean =>
  contains(term, (part) => part.kind === 'routine' && VARYING_ROUTINES.includes(part.name));

function conditionsOfFrom(from: FromPlan | undefined): Term[] {
  if (from?.kind !== 'join') return [];
  return [...conditionsOfFrom(from.left), ...conditionsOfFrom(from.right), ...(from.on ? [from.on] : [])];
}

/** Whether chance decides its values or which rows it has, so that all who read it must be given the same ones. */
export function drawsValues(query: QueryPlan): boolean {
  if (query.kind === 'compound') return drawsValues(query.right) || drawsValues(query.left);
  if (query.kind === 'with') return drawsValues(query.body);
  const { items, from, where, having, orderBy = [] } = query;
  const choosing = [...conditionsOfFrom(from), where, having, ...orderBy.map(({ term }) => term)];
  return [...items, ...choosing].some((term) => term !== undefined && isRandom(term));
}

export const isWindow = (term: Term): boolean => term.kind === 'aggregate' && term.window !== undefined;

/** Unlike `contains`, this leaves out subqueries, whose windows are their own. */
export const hasWindow = (term: Term): boolean => isWindow(term) || term.operands.some(hasWindow);

export const hasSubquery = (term: Term): boolean => term.kind === 'subquery' || term.operands.some(hasSubquery);

/** The aggregates that gather a group, and so not windows or those of subqueries. */
export function aggregatesIn(term: Term): Aggregate[] {
  return term.kind === 'aggregate' && !term.window ? [term] : partsOf(term).flatMap(aggregatesIn);
}

/** Whether it has an aggregate that gathers a group. */
export const gathers = (term: Term): boolean =>
  (term.kind === 'aggregate' && !term.window) || term.operands.some(gathers);

export const isGrouped = ({ groupBy, having, items }: SelectPlan): boolean =>
  Boolean(groupBy ?? having) || items.some(gathers);

export function tooComplex(): SqlError {
  return new SqlError('tooComplex', 'The statement is too complex. Split it, or nest it less deeply.');
}

/** `form` must be a new object, as it becomes the term. */
export function term(form: Form, type: TermType, operands: readonly Term[] = []): Term {
  const parts = form.kind === 'subquery' ? [...operands, ...termsOfQuery(form.query)] : operands;
  const weight = parts.reduce((sum, part) => sum + part.weight, 1);
  if (weight > LIMITS.statementTokens) throw tooComplex();
  // Node 20 takes twenty times as long over a spread that adds a key, so each key that copies set is there already.
  return Object.assign(form, { type, operands, weight, origin: undefined });
}

export const constant = (value: number | null, type: TermType = INTEGER): Term =>
  term({ kind: 'constant', value }, type);

export const NULL = constant(null, { kind: 'null' });

export const retyped = (original: Term, type: TermType): Term => ({ ...original, type, origin: undefined });

export const routine = (name: RoutineName, type: TermType, ...operands: Term[]): Term =>
  term({ kind: 'routine', name }, type, operands);

export const builtin = (name: Builtin, type: TermType, ...operands: Term[]): Term =>
  term({ kind: 'builtin', name }, type, operands);

export const infix = (operator: Infix, type: TermType, left: Term, right: Term): Term =>
  term({ kind: 'infix', operator }, type, [left, right]);

export const not = (operand: Term): Term => term({ kind: 'not' }, TRUTH, [operand]);

export const isNotNull = (operand: Term): Term => infix('IS NOT', TRUTH, operand, NULL);

export const caseOf = (type: TermType, ...operands: Term[]): Term => term({ kind: 'case' }, type, operands);

export const aggregate = (name: AggregateName, type: TermType, ...operands: Term[]): Term =>
  term({ kind: 'aggregate', name }, type, operands);

export const subquery = (use: 'value' | 'exists' | 'in', type: TermType, query: QueryPlan, ...operands: Term[]): Term =>
  term({ kind: 'subquery', use, query }, type, operands);

/** A balanced tree, because SQLite limits the depth of an expression. */
export function chain(operator: 'AND' | 'OR', operands: readonly Term[]): Term {
  if (operands.length === 1) return operands[0]!;
  const middle = operands.length >> 1;
  return infix(operator, TRUTH, chain(operator, operands.slice(0, middle)), chain(operator, operands.slice(middle)));
}

export const isWide = (type: TermType): boolean => type.kind === 'number' && (type.range ?? 'wide') === 'wide';
