/** Questions about the typed tree that pushdown asks. */
import type { Context } from '../../dialect/binding/context.js';
import { childrenOf, contains, hasSubquery, MIRRORED, type QueryPlan, type Term } from '../../dialect/binding/terms.js';
import type { RoutineName } from '../../dialect/routines/index.js';
import type { ColumnForm, Link } from '../../model/links.js';
import type { BaseTable } from '../../model/schema.js';
import { type ArgumentKind, mark } from '../requests.js';

export type LinkedTable = BaseTable & { readonly link: Link };
export type Column = Term & { kind: 'column' };

export const isLinked = (table: BaseTable): table is LinkedTable => table.link !== undefined;

const WITH_EFFECTS: readonly RoutineName[] = [
  'random',
  'newUuid',
  'serial',
  'setGlobal',
  'refuseEmpty',
  'refuseSeveralRows',
  'listRow',
  'changedRows',
  'deferKey',
  'fitText',
  'fitNumber',
];

export const hasEffects = (term: Term): boolean =>
  contains(term, (part) => part.kind === 'routine' && WITH_EFFECTS.includes(part.name));

/** Whether a term is the same for every row, so that SQLite can work it out and send the result. */
export const isConstant = (term: Term): boolean =>
  !contains(term, ({ kind }) => kind === 'column' || kind === 'aggregate' || kind === 'subquery') && !hasEffects(term);

export function argumentKind({ type: { kind } }: Term): ArgumentKind | undefined {
  if (kind === 'truth') return 'number';
  return kind === 'container' || kind === 'bytes' || kind === 'null' || kind === 'pending' ? undefined : kind;
}

/** The parts of a condition that must all hold. */
export function conjuncts(term: Term | undefined): Term[] {
  if (!term) return [];
  return term.kind === 'infix' && term.operator === 'AND' && !term.plain ? term.operands.flatMap(conjuncts) : [term];
}

export function columnsIn(term: Term): Column[] {
  if (term.kind === 'column') return [term];
  const windowOrder = term.kind === 'aggregate' ? (term.window?.order ?? []) : [];
  return [...childrenOf(term), ...windowOrder.map((key) => key.term)].flatMap(columnsIn);
}

export const readsOnly = (term: Term, alias: string): boolean =>
  columnsIn(term).every((column) => column.alias === alias) && !hasSubquery(term) && !hasEffects(term);

export const tableOf = (context: Context, alias: string): BaseTable | undefined => context.tables.get(alias)?.table;

export const FORM_KINDS: Record<ColumnForm, ArgumentKind | undefined> = {
  ...{ integer: 'number', decimal: 'number', real: 'number', bits: 'number', text: 'text', otherText: 'text' },
  ...{ date: 'date', time: 'time', duration: 'time', timestamp: 'timestamp', zonedTimestamp: 'timestamp' },
  ...{ bytes: undefined, packed: undefined },
};

export function isCondition(term: Term): boolean {
  if (term.kind === 'infix') return term.operator in MIRRORED || /^(AND|OR|IS)/.test(term.operator);
  if (term.kind === 'subquery') return term.use !== 'value';
  return term.kind === 'not' || term.kind === 'inList' || (term.kind === 'routine' && term.name === 'like');
}

export const isLiteral = (term: Term): boolean =>
  term.kind === 'constant'
    ? term.value !== null
    : term.kind === 'slot' && term.slot.kind === 'computed' && term.slot.isLiteral === true;

export function outputsOf(query: QueryPlan): readonly Term[] {
  return query.kind === 'select' ? query.items : outputsOf(query.kind === 'with' ? query.body : query.left);
}

/** The values that SQLite works out and hands to one request. */
export class RequestArguments {
  readonly terms: Term[] = [];
  readonly kinds: (ArgumentKind | 'count')[] = [];

  /** Gives the mark to write for it. */
  add(term: Term, kind: ArgumentKind | 'count'): string {
    this.kinds.push(kind);
    return mark(this.terms.push(term));
  }
}
