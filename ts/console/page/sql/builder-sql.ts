/** What the query builder holds, and the SQL that it stands for. */
import { sqlName } from '../../../dialect/syntax/sql-name.js';
import { type FieldKind, nameKey } from '../../../model/schema.js';
import type { SchemaDescription } from '../../../protocol/description.js';
import { findTable, type Table } from '../database.js';
import { COMPARISONS, conditionSql, type Test } from './conditions.js';

export interface FieldName {
  readonly table: string;
  readonly field: string;
}

/** Compares a field of an earlier table with one of the table that is joined. */
export interface JoinTest {
  readonly earlier: FieldName;
  readonly operator: string;
  readonly field: string;
}

export interface BuiltTable {
  /** Its name in the query. */
  readonly name: string;
  /** The table that `name` is an alias of, where the query has that table more than once. */
  readonly aliasOf?: string;
  /** Absent for the first table. With no tests, every row goes with every other. */
  readonly on?: readonly JoinTest[];
  readonly keepsUnmatched?: boolean;
}

interface Treatment {
  readonly title: string;
  readonly kinds: readonly FieldKind[];
  readonly isTotal: boolean;
  readonly sql: (column: string) => string;
}

const ORDERED: readonly FieldKind[] = ['number', 'text', 'date', 'time', 'timestamp'];
const DATED: readonly FieldKind[] = ['date', 'timestamp'];

const aggregate = (title: string, name: string, kinds: readonly FieldKind[]): Treatment => {
  return { title, kinds, isTotal: true, sql: (column) => `${name}(${column})` };
};

export const TREATMENTS = {
  sum: aggregate('Sum', 'SUM', ['number']),
  average: aggregate('Average', 'AVG', ['number']),
  least: aggregate('Minimum', 'MIN', ORDERED),
  most: aggregate('Maximum', 'MAX', ORDERED),
  count: aggregate('Count', 'COUNT', ORDERED),
  year: { title: 'Year', kinds: DATED, isTotal: false, sql: (column) => `YEAR(${column})` },
  month: { title: 'Month', kinds: DATED, isTotal: false, sql: (column) => `SUBSTR(STRVAL(${column}), 1, 7)` },
} satisfies Record<string, Treatment>;

/** A column of the result: a field, something worked out from one, or the number of rows. */
export type Term = (FieldName & { readonly treatment?: keyof typeof TREATMENTS }) | 'rows';

export interface Design {
  readonly tables: readonly BuiltTable[];
  readonly columns: readonly Term[];
  readonly conditions: readonly (FieldName & Test)[];
  readonly meetsAny: boolean;
  readonly order: readonly { readonly term: Term; readonly descending: boolean }[];
}

export const EMPTY_DESIGN: Design = { tables: [], columns: [], conditions: [], meetsAny: false, order: [] };

const isTotal = (term: Term): boolean => term === 'rows' || (!!term.treatment && TREATMENTS[term.treatment].isTotal);

export const hasTotals = ({ columns }: Design): boolean => columns.some(isTotal);

export const termKey = (term: Term): string =>
  JSON.stringify(term === 'rows' ? term : { table: term.table, field: term.field, treatment: term.treatment });

/** A field's name, after its table's if a column of another table has that name too. */
export function fieldTitle({ columns }: Design, { table, field }: FieldName): string {
  const isShared = columns.some(
    (term) => term !== 'rows' && term.table !== table && nameKey(term.field) === nameKey(field),
  );
  return isShared ? `${table} ${field}` : field;
}

export function termTitle(design: Design, term: Term): string {
  if (term === 'rows') return 'Number of rows';
  return (term.treatment ? `${TREATMENTS[term.treatment].title} of ` : '') + fieldTitle(design, term);
}

/** The table that the query knows by that name. */
export function tableNamed(schema: SchemaDescription, tables: readonly BuiltTable[], name: string): Table | undefined {
  return findTable(schema, tables.find((table) => table.name === name)?.aliasOf ?? name);
}

export function kindOf(schema: SchemaDescription, { tables }: Design, { table, field }: FieldName): FieldKind {
  return tableNamed(schema, tables, table)?.fields.find(({ name }) => name === field)?.type ?? 'text';
}

/** Whether the joins can give one record of that table in several rows. */
function isRepeated(schema: SchemaDescription, { tables }: Design, start: string): boolean {
  const isKey = (table: string, fields: readonly string[]): boolean => {
    const { name: occurrence = '', fields: own = [] } = tableNamed(schema, tables, table) ?? {};
    const key = schema.tables.find(({ occurrences }) => occurrences.includes(occurrence))?.primaryKey ?? [];
    const isUnique = own.some(({ name, index, serial }) => fields.includes(name) && (serial || index === 'unique'));
    return isUnique || (key.length > 0 && key.every((name) => fields.includes(name)));
  };
  const pairs = tables.flatMap(({ name, on = [] }) =>
    on.flatMap(({ earlier, operator, field }): [FieldName, FieldName][] => {
      const own = { table: name, field };
      return operator === '='
        ? [
            [earlier, own],
            [own, earlier],
          ]
        : [];
    }),
  );
  // The tables of which at most one record goes with a record of `start`. The loop also visits what it adds.
  const single = new Set([start]);
  for (const near of single) {
    for (const { name } of tables) {
      const fields = pairs.flatMap(([one, other]) => (one.table === near && other.table === name ? other.field : []));
      if (isKey(name, fields)) single.add(name);
    }
  }
  return single.size < tables.length;
}

/** The totals that may count a record more than once, as it is joined to several others. */
export function inflatedTotals(schema: SchemaDescription, design: Design): Term[] {
  return design.columns.filter(
    (term) =>
      term !== 'rows' &&
      ['sum', 'average', 'count'].includes(term.treatment ?? '') &&
      isRepeated(schema, design, term.table),
  );
}

/** A query with totals can be sorted only by its own columns. */
export function withValidOrder(design: Design): Design {
  const isShown = (term: Term): boolean => design.columns.some((column) => termKey(column) === termKey(term));
  const order = design.order.filter(({ term }) => isShown(term) || (!hasTotals(design) && !isTotal(term)));
  return { ...design, order };
}

/** The tables that are joined through one that keeps unmatched rows, and would drop those rows unless they did too. */
export function joinedThroughOuter({ tables }: Design): Set<string> {
  const [outer, through] = [new Set<string>(), new Set<string>()];
  for (const { name, on = [], keepsUnmatched } of tables) {
    if (on.some(({ earlier }) => outer.has(earlier.table))) through.add(name);
    if (keepsUnmatched || through.has(name)) outer.add(name);
  }
  return through;
}

/** Also takes out the tables that were joined through it, and all that names their fields. */
export function withoutTable(design: Design, name: string): Design {
  const tables = design.tables.reduce<BuiltTable[]>((kept, table) => {
    const isReached = table.on?.every(({ earlier }) => kept.some((each) => each.name === earlier.table)) ?? true;
    return table.name === name || !isReached || (table.on && kept.length === 0) ? kept : [...kept, table];
  }, []);
  const stays = (term: Term): boolean => tables.some((table) => term === 'rows' || table.name === term.table);
  const order = design.order.filter(({ term }) => stays(term));
  return {
    ...design,
    tables,
    order,
    columns: design.columns.filter(stays),
    conditions: design.conditions.filter(stays),
  };
}

/** FileMaker relates text with numbers, as the type of the far field, but SQL refuses to compare them. */
function keySql(column: string, kind: FieldKind, farKind: FieldKind): string {
  if (kind === 'number' && farKind === 'text') return `STRVAL(${column})`;
  return kind === 'text' && farKind === 'number' ? `NUMVAL(${column})` : column;
}

export function designSql(schema: SchemaDescription, design: Design): string {
  const [first, ...joined] = design.tables;
  if (!first) return '';
  const fieldSql = ({ table, field }: FieldName): string =>
    (joined.length > 0 ? `${sqlName(table)}.` : '') + sqlName(field);
  const termSql = (term: Term): string => {
    if (term === 'rows') return 'COUNT(*)';
    return term.treatment ? TREATMENTS[term.treatment].sql(fieldSql(term)) : fieldSql(term);
  };
  const columnSql = (term: Term): string =>
    term !== 'rows' && termTitle(design, term) === term.field
      ? termSql(term)
      : `${termSql(term)} AS ${sqlName(termTitle(design, term).slice(0, 100))}`;
  const throughOuter = joinedThroughOuter(design);
  const joinSql = ({ name, aliasOf, on = [], keepsUnmatched }: BuiltTable): string => {
    const table = (aliasOf === undefined ? '' : `${sqlName(aliasOf)} AS `) + sqlName(name);
    const tests = on.filter(({ operator }) => COMPARISONS.includes(operator));
    if (tests.length === 0) return `CROSS JOIN ${table}`;
    const texts = tests.map(({ earlier, operator, field }) => {
      const own = { table: name, field };
      const key = keySql(fieldSql(earlier), kindOf(schema, design, earlier), kindOf(schema, design, own));
      return `${key} ${operator} ${fieldSql(own)}`;
    });
    return `${keepsUnmatched || throughOuter.has(name) ? 'LEFT ' : ''}JOIN ${table} ON ${texts.join(' AND ')}`;
  };
  const clause = (word: string, items: readonly string[], between = ', '): string[] =>
    items.length > 0 ? [`${word} ${items.join(between)}`] : [];
  const conditions = design.conditions.flatMap(
    (test) => conditionSql(fieldSql(test), kindOf(schema, design, test), test) ?? [],
  );
  return [
    `SELECT ${design.columns.map(columnSql).join(', ') || '*'}`,
    `FROM ${sqlName(first.name)}`,
    ...joined.map(joinSql),
    ...clause('WHERE', conditions, design.meetsAny ? '\n  OR ' : '\n  AND '),
    ...clause('GROUP BY', hasTotals(design) ? design.columns.filter((term) => !isTotal(term)).map(termSql) : []),
    ...clause(
      'ORDER BY',
      design.order.map(({ term, descending }) => termSql(term) + (descending ? ' DESC' : '')),
    ),
  ].join('\n');
}
