/** Which conditions an index can answer. */
import type { BaseTable, Index } from '../../model/schema.js';
import { ROWID_COLUMN, valueColumn } from '../../model/storage-names.js';
import { MIRRORED, type QueryPlan, type Term } from '../binding/terms.js';
import { type Column, columnsOf, isRowByRow, split } from './trees.js';

/** A way to find a table's rows. Without an index, it is by ROWID. */
export interface Path {
  readonly index?: Index;
  readonly columns: readonly string[];
  readonly isUnique: boolean;
}

export function pathsOf({ indexes }: BaseTable): Path[] {
  return [
    { columns: [ROWID_COLUMN], isUnique: true },
    ...indexes.map((index) => ({
      index,
      columns: index.fields.map((id) => valueColumn({ id })),
      isUnique: index.role !== 'lookup',
    })),
  ];
}

export const leadsPath = (table: BaseTable, column: string): boolean =>
  pathsOf(table).some(({ columns }) => columns[0] === column);

/** A condition that compares a column of one table with values from elsewhere. */
export interface Bound {
  readonly condition: Term;
  readonly column: Column;
  readonly kind: 'equal' | 'list' | 'range';
  readonly values: readonly Term[];
}

export function boundOf(condition: Term, alias: string): Bound | undefined {
  const isOwn = (term: Term): term is Column => term.kind === 'column' && term.alias === alias;
  const bound = (kind: Bound['kind'], [column, ...values]: readonly Term[]): Bound | undefined => {
    const compared = condition.kind === 'subquery' ? [condition.query] : values;
    const readsOwn = columnsOf(compared).some(isOwn);
    return isOwn(column!) && !readsOwn ? { condition, column, kind, values } : undefined;
  };
  const { operands } = condition;
  if (condition.kind === 'builtin' && condition.name === 'unlikely') return boundOf(operands[0]!, alias);
  if (condition.kind === 'inList' || (condition.kind === 'subquery' && condition.use === 'in'))
    return bound('list', operands);
  if (condition.kind !== 'infix' || condition.operator === '<>') return undefined;
  if (condition.operator === 'IS') return bound('list', operands);
  if (!(condition.operator in MIRRORED)) return undefined;
  const kind = condition.operator === '=' ? 'equal' : 'range';
  return bound(kind, operands) ?? bound(kind, operands.toReversed());
}

/** The bounds that one search of a path can use: equalities on its first columns, and then a range. */
export function boundsOn({ columns }: Path, bounds: readonly Bound[]): Bound[] {
  const used: Bound[] = [];
  for (const name of columns) {
    const own = bounds.filter(({ column }) => column.column === name);
    const exact = own.find(({ kind }) => kind === 'equal') ?? own.find(({ kind }) => kind === 'list');
    if (!exact) return [...used, ...own];
    used.push(exact);
  }
  return used;
}

export const findsOneRow = (path: Path, used: readonly Bound[]): boolean =>
  path.isUnique && used.length === path.columns.length && used.every(({ kind }) => kind === 'equal');

/** Whether SQLite can answer a condition from indexes, perhaps with one search for each arm of an OR. */
export function isSearchable(condition: Term, alias: string, table: BaseTable, takesRanges = true): boolean {
  const arms = split(condition, 'OR');
  if (arms.length > 1)
    return arms.every((arm) => split(arm).some((part) => isSearchable(part, alias, table, takesRanges)));
  const bound = boundOf(condition, alias);
  return bound !== undefined && (takesRanges || bound.kind !== 'range') && leadsPath(table, bound.column.column);
}

/** Whether SQLite can search the tables of a UNION ALL for a value of one of its columns. */
export function isIndexedThrough(query: QueryPlan, position: number): boolean {
  if (query.kind === 'with') return false;
  if (query.kind === 'compound')
    return query.operator === 'UNION ALL' && [query.left, query.right].every((arm) => isIndexedThrough(arm, position));
  const { from, items } = query;
  const item = items[position]!;
  if (from?.kind !== 'table' || from.index !== undefined || item.kind !== 'column' || !isRowByRow(query)) return false;
  return item.alias === from.alias && leadsPath(from.table, item.column);
}
