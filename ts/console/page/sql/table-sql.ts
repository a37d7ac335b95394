/** The SQL behind a table's grid, its totals and its records. */
import { sqlName } from '../../../dialect/syntax/sql-name.js';
import type { FieldDescription } from '../../../protocol/description.js';
import { readableFields, type Table } from '../database.js';
import { anyOf, conditionSql, likeSql, literalOf, type Test } from './conditions.js';

export interface Filter extends Test {
  readonly field: string;
}

export interface Selection {
  readonly search: string;
  readonly filters: readonly Filter[];
  /** If present, only these records are looked at. The sort `listed` gives them in this order. */
  readonly rowIds?: readonly number[];
}

export interface Sort {
  readonly field: string;
  readonly descending: boolean;
}

/** A summary has one value for all the records found, unless it is a running one, so it stands beneath the grid. */
const isTotal = (field: FieldDescription): boolean =>
  field.class === 'summary' && !field.formulas?.['Summary']?.startsWith('RUNNING');

export const gridFields = (table: Table): FieldDescription[] =>
  readableFields(table).filter((field) => !isTotal(field));
export const totalFields = (table: Table): FieldDescription[] => readableFields(table).filter(isTotal);
export const ownFields = (table: Table): FieldDescription[] =>
  readableFields(table).filter((field) => field.class !== 'summary');

/** Only these have a ROWID that stands for the same record from one query to the next. */
export const hasRecords = (table: Table): boolean => table.kind === 'table';

/** A container gives its file's name, and not its bytes. */
export function valueSql({ name, type }: FieldDescription, repetition = 1): string {
  const column = sqlName(name) + (repetition > 1 ? `[${repetition}]` : '');
  return type === 'container' ? `CAST(${column} AS VARCHAR)` : column;
}

function searchSql(table: Table, word: string): string {
  const tests = ownFields(table).flatMap((field) => {
    const column = valueSql(field);
    if (field.type === 'text' || field.type === 'container') return likeSql(column, '%', word, '%');
    if (field.type === 'number') return literalOf('number', word) ? `${column} = ${word}` : [];
    return /^\d+[-:][\d:-]*$|^\d{4}$/.test(word) ? likeSql(`STRVAL(${column})`, '%', word, '%') : [];
  });
  return anyOf(tests);
}

/** Each word of the search must be in some field, as in FileMaker's Quick Find. */
function conditionsOf(table: Table, { search, filters, rowIds }: Selection): string[] {
  const tests = filters.flatMap((filter) => {
    const field = table.fields.find(({ name }) => name === filter.field);
    return (field && conditionSql(sqlName(field.name), field.type, filter)) ?? [];
  });
  const among = rowIds ? [rowIds.length > 0 ? `ROWID IN (${rowIds.join(', ')})` : '1 = 0'] : [];
  return [...among, ...tests, ...(search.match(/\S+/g) ?? []).map((word) => searchSql(table, word))];
}

export const isNarrowed = (table: Table, selection: Selection): boolean => conditionsOf(table, selection).length > 0;

/** Seeking a ROWID takes as long as its list is, so a long list is cut into parts. */
const IDS_IN_PART = 1000;

/** The sort key that puts records in the order of their ids. Nothing if that is their own order. */
function listedOrder(rowIds: readonly number[]): string | undefined {
  if (rowIds.every((id, at) => at === 0 || rowIds[at - 1]! < id)) return undefined;
  const cases: string[] = [];
  for (let from = 0, charactersBefore = 0; from < rowIds.length; from += IDS_IN_PART) {
    const list = rowIds.slice(from, from + IDS_IN_PART).join();
    cases.push(
      `WHEN ROWID IN (${list}) THEN ${charactersBefore} + POSITION(',' || STRVAL(ROWID) || ',' IN ',${list},')`,
    );
    charactersBefore += list.length;
  }
  return `CASE ${cases.join(' ')} END`;
}

function orderSql(table: Table, { rowIds = [] }: Selection, sort: Sort | 'listed'): string | undefined {
  if (sort === 'listed') return listedOrder(rowIds);
  return `${sqlName(table.name)}.${sqlName(sort.field)}${sort.descending ? ' DESC' : ''}`;
}

export function selectSql(
  columns: readonly string[],
  table: Table,
  selection: Selection,
  sort?: Sort | 'listed',
): string {
  const order = sort && orderSql(table, selection, sort);
  const conditions = conditionsOf(table, selection);
  return [
    `SELECT ${columns.join(', ')}`,
    `FROM ${sqlName(table.name)}`,
    ...(conditions.length > 0 ? [`WHERE ${conditions.join('\n  AND ')}`] : []),
    ...(order ? [`ORDER BY ${order}`] : []),
  ].join('\n');
}
