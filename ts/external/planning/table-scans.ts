/** Reads one linked table: only the columns that the select uses, and as few rows as the source can tell apart. */
import * as terms from '../../dialect/binding/terms.js';
import { type FromPlan, isGrouped, type SelectPlan, type Term } from '../../dialect/binding/terms.js';
import { allFields } from '../../model/schema.js';
import { ROWID_COLUMN, valueColumn } from '../../model/storage-names.js';
import { compares, mayBeZoned, qualified, quotedPath, selected } from '../names.js';
import type { Reading, ScanRequest } from '../requests.js';
import { type Filter, simpleFilter, sqliteIsFilled } from './filters.js';
import { PostgresWriter } from './postgres.js';
import { remoteFrom, requestFor } from './remote-from.js';
import {
  type Column,
  columnsIn,
  conjuncts,
  FORM_KINDS,
  type LinkedTable,
  readsOnly,
  type RequestArguments,
} from './terms.js';

export interface TableScan {
  readonly select: SelectPlan;
  readonly alias: string;
  readonly table: LinkedTable;
  readonly conditions: readonly Term[];
  readonly keys?: { readonly column: Column; readonly values: Term };
  readonly pushesDown: boolean;
  readonly streams: boolean;
  readonly locks: boolean;
}

function outputOf({ alias, table }: TableScan, name: string): { sql: string; reading: Reading } {
  const { link } = table;
  const column = link.columns[name];
  // A row with no ROWID still has to be told from the missing side of a join.
  if (!column) return { sql: name === ROWID_COLUMN ? '1' : '0', reading: { label: '', form: 'integer' } };
  const field = allFields(table).find((candidate) => valueColumn(candidate) === name);
  return {
    sql: selected(link, alias, column),
    reading: { label: field?.name ?? column.name, column: column.name, form: column.form, range: field?.type.range },
  };
}

/** The source can cut the rows short where it filters and sorts them just as SQLite does afterwards. */
function limitOf(
  { select, table: { link }, alias }: TableScan,
  filters: readonly Filter[],
  values: RequestArguments,
): string | undefined {
  const { limit, offset = terms.constant(0), orderBy = [] } = select;
  const isPlain = select.from?.kind === 'table' && !select.distinct && !isGrouped(select);
  const hasWindow = terms.termsOfQuery(select).some((term) => terms.contains(term, ({ kind }) => kind === 'aggregate'));
  if (!limit || (limit.kind === 'constant' && limit.value === -1) || !isPlain || hasWindow) return undefined;
  if (filters.length < conjuncts(select.where).length || !filters.every(({ isExact }) => isExact)) return undefined;
  if (link.product !== 'mysql' && link.product !== 'sqlite') return undefined;
  const keys = orderBy.map(({ term, descending, nulls }) => {
    const value = term.kind === 'routine' && term.name === 'orderKey' ? term.operands[0]! : term;
    const column = value.kind === 'column' && value.alias === alias && !nulls ? link.columns[value.column] : undefined;
    const isExact = column?.form === 'integer' || (column?.form === 'decimal' && link.product === 'mysql');
    if (!isExact) return undefined;
    const name = compares(link, alias, column);
    const mayBeEmpty = link.product === 'sqlite' && column.name !== link.columns[ROWID_COLUMN]?.name;
    return `${mayBeEmpty ? `CASE WHEN ${sqliteIsFilled(name)} THEN ${name} END` : name}${descending ? ' DESC' : ''}`;
  });
  if (keys.includes(undefined)) return undefined;
  const count = values.add(terms.infix('+', terms.NARROW, limit, offset), 'count');
  return `${keys.length > 0 ? ` ORDER BY ${keys.join(', ')}` : ''} LIMIT ${count}`;
}

export function scanTable(scan: TableScan): FromPlan {
  const { select, alias, table, keys } = scan;
  const { link } = table;
  const used = terms
    .termsOfQuery(select)
    .flatMap(columnsIn)
    .filter((column) => column.alias === alias);
  const names = used.length > 0 ? [...new Set(used.map(({ column }) => column))] : [ROWID_COLUMN];
  const outputs = names.map((name) => outputOf(scan, name));

  const writer = new PostgresWriter(new Map());
  const values = writer.arguments;
  const isPostgres = writer.attempt(() => writer.from({ kind: 'table', alias, table })) !== undefined;
  const filterOf = (term: Term): Filter | undefined =>
    isPostgres
      ? writer.attempt(() => ({ sql: writer.condition(term, true), isExact: true }))
      : simpleFilter(term, table, values);
  const filters = scan.conditions.filter((term) => readsOnly(term, alias)).flatMap((term) => filterOf(term) ?? []);
  const keyColumn = keys && link.columns[keys.column.column]!;
  const request: ScanRequest = {
    ...requestFor([table]),
    select: `SELECT ${outputs.map(({ sql }) => sql).join(', ')} FROM ${quotedPath(link, link.path)} ${alias}`,
    filters: filters.map(({ sql }) => sql),
    ending: scan.pushesDown ? limitOf(scan, filters, values) : undefined,
    keys: keyColumn && {
      column: compares(link, alias, keyColumn),
      kind: FORM_KINDS[keyColumn.form]!,
      argument: values.terms.push(keys.values),
      zoned: mayBeZoned(link.product, keyColumn.form)
        ? { name: keyColumn.name, sql: qualified(link, alias, keyColumn.name) }
        : undefined,
    },
    locks: scan.locks,
    arguments: values.kinds,
    readings: outputs.map(({ reading }) => reading),
  };
  return remoteFrom(alias, request, values.terms, names, scan.streams);
}
