/** Conditions on one table that a source can apply. SQLite applies them again, so one may let too many rows through. */
import { MIRRORED, type Term } from '../../dialect/binding/terms.js';
import type { Comparator } from '../../dialect/syntax/tree.js';
import type { ColumnForm, Product } from '../../model/links.js';
import { compares, mayBeZoned, qualified } from '../names.js';
import { inList, rangeMark } from '../requests.js';
import { argumentKind, FORM_KINDS, isConstant, type LinkedTable, type RequestArguments } from './terms.js';

export interface Filter {
  readonly sql: string;
  /** Whether the filter lets through only the rows that match. */
  readonly isExact: boolean;
}

/** The columns whose equality at the source takes in ours. A collation can only make more texts equal. */
export const COMPARABLE: Record<Product, readonly ColumnForm[]> = {
  postgresql: ['integer', 'decimal', 'text', 'date', 'timestamp', 'zonedTimestamp'],
  mysql: ['integer', 'decimal', 'text', 'date', 'timestamp', 'zonedTimestamp'],
  sqlite: ['integer', 'text'],
  other: ['integer'],
};

/** A SQLite column of any type may hold empty text, which is NULL here and greater than every number there. */
export const sqliteIsFilled = (column: string): string => `IFNULL(${column}, '') NOT IN ('', x'')`;

/** For sources other than PostgreSQL: a column against constants, and AND and OR of those. */
export function simpleFilter(given: Term, table: LinkedTable, values: RequestArguments): Filter | undefined {
  const term = given.plain ?? given;
  const operator = term.kind === 'infix' ? term.operator : term.kind === 'inList' ? 'IN' : undefined;
  if (operator === 'AND' || operator === 'OR') {
    const [left, right] = term.operands.map((operand) => simpleFilter(operand, table, values));
    return left && right && { sql: `(${left.sql} ${operator} ${right.sql})`, isExact: left.isExact && right.isExact };
  }
  if (operator === undefined) return undefined;
  const swaps = operator in MIRRORED && term.operands[1]!.kind === 'column';
  const [subject, ...others] = swaps ? term.operands.toReversed() : term.operands;
  const { link } = table;
  const column = subject?.kind === 'column' ? link.columns[subject.column] : undefined;
  if (subject?.kind !== 'column' || !column || !COMPARABLE[link.product].includes(column.form)) return undefined;
  const kind = FORM_KINDS[column.form]!;
  const name = compares(link, subject.alias, column);
  // Empty text and MariaDB's zero date are NULL only here.
  const isExact = kind === 'number';
  const isSqlite = link.product === 'sqlite';
  if (others[0]?.kind === 'constant' && others[0].value === null) {
    if (operator !== 'IS NOT' && !(operator === 'IS' && isExact)) return undefined;
    if (!isSqlite) return { sql: `${name} ${operator} NULL`, isExact };
    return { sql: `(${operator === 'IS' ? 'NOT ' : ''}${sqliteIsFilled(name)})`, isExact };
  }
  const isAllowed = operator === 'IN' || operator === '=' || (operator in MIRRORED && kind !== 'text');
  if (!isAllowed || others.length > 1000 || !others.every((other) => isConstant(other) && argumentKind(other) === kind))
    return undefined;
  const marks = others.map((other) => values.add(other, kind));
  const facing = swaps ? MIRRORED[operator as Comparator] : operator;
  const isList = operator === 'IN' || (isSqlite && kind === 'text');
  const sql = isList ? inList(link.product, kind, name, marks, String) : `${name} ${facing} ${marks[0]}`;
  if (mayBeZoned(link.product, column.form))
    return { sql: sql + rangeMark(column.name, qualified(link, subject.alias, column.name), facing, marks), isExact };
  return { sql: isSqlite && !isList && operator !== '=' ? `(${sql} AND ${sqliteIsFilled(name)})` : sql, isExact };
}
