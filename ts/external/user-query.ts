/** Runs a query that the user wrote, under the source's own settings, and keeps its driver from changing the values. */
import { type DescribedColumn, FETCH_AS, type Fetched } from './client/addon.js';
import { type RowStream, streamRows } from './client/row-stream.js';
import { type Source, SourceError } from './client/source.js';
import { type ColumnType, declaredType, describedType, otherText } from './linking/column-types.js';
import { isBinary, postgresValue, sqliteValue } from './names.js';
import { shortestSingle, textReader } from './running/reading.js';

export interface QueryColumn extends ColumnType {
  readonly name: string;
  readonly fetchAs: number;
  /** Gives the value as the source would write it, or a binary column's bytes. */
  readonly decode: (value: Fetched) => Fetched;
}

export interface UserQuery {
  readonly columns: readonly QueryColumn[];
  readonly stream: RowStream;
}

const SQL_REAL = 7;

function plainColumn(name: string, type: ColumnType): QueryColumn {
  return { ...type, name, fetchAs: isBinary(type.form) ? FETCH_AS.bytes : FETCH_AS.text, decode: (value) => value };
}

function textAsBytes(source: Source, column: QueryColumn): QueryColumn {
  if (column.type.kind !== 'text') return column;
  return { ...column, fetchAs: FETCH_AS.bytes, decode: textReader(source, column.name) };
}

/** Gives nothing if the source refuses the statement. */
function columnsOf(source: Source, sql: string): DescribedColumn[] | undefined {
  try {
    const result = source.execute(sql);
    const { columns } = result;
    result.close();
    return columns.length > 0 ? columns : undefined;
  } catch (error) {
    if (error instanceof SourceError) return undefined;
    throw error;
  }
}

/** Gives nothing for a statement that cannot be a subquery, such as PRAGMA or SHOW. */
const describe = (source: Source, query: string, rows: number): DescribedColumn[] | undefined =>
  columnsOf(source, `SELECT * FROM (${query}) AS q LIMIT ${rows}`);

const aliasesOf = (columns: readonly unknown[]): string[] => columns.map((_, at) => `c${at}`);

/** psqlODBC makes other dates of `infinity` and of years BC, so the server writes them as text. */
function postgresQuery(source: Source, query: string): UserQuery | undefined {
  const described = describe(source, query, 0);
  if (!described) return undefined;
  const aliases = aliasesOf(described);
  const rows = `(${query}) AS q (${aliases.join(', ')})`;
  // COALESCE takes a domain for its base type.
  const typeNames = aliases.map((alias) => `CAST(pg_typeof(COALESCE(${alias}, NULL)) AS text)`);
  const [declarations = []] = source.rows(
    `SELECT ${typeNames.join(', ')} FROM (SELECT 1) AS one LEFT JOIN (SELECT * FROM ${rows} LIMIT 0) AS q ON TRUE`,
  );
  const items = aliases.map((alias, at): [string, ColumnType] => {
    const declaration = declarations[at]!;
    if (declaration === 'money') return [`CAST(${alias} AS numeric)`, declaredType('postgresql', 'numeric')];
    if (declaration === 'oid') return [alias, declaredType('postgresql', 'bigint')];
    if (declaration === 'uuid' || declaration === 'interval') return [`CAST(${alias} AS text)`, otherText()];
    const type = declaredType('postgresql', declaration);
    if (type.type.kind === 'text' || isBinary(type.form)) return [alias, type];
    const isConverted = type.form === 'bits' || type.form === 'zonedTimestamp';
    return [`CAST(${isConverted ? postgresValue(alias, type.form) : alias} AS text)`, type];
  });
  return {
    columns: described.map(({ name }, at) => plainColumn(name, items[at]![1])),
    stream: streamRows(source, `SELECT ${items.map(([sql]) => sql).join(', ')} FROM ${rows}`),
  };
}

/** SQLite's driver rounds a REAL and cuts text at U+0000. It takes an expression's type from the first row. */
function sqliteQuery(source: Source, query: string): UserQuery | undefined {
  const described = describe(source, query, 1);
  if (!described) return undefined;
  const aliases = aliasesOf(described);
  // A subquery renames columns, as a second `id` to `id:1`. The first form fails if the query has a LIMIT of its own.
  const named = columnsOf(source, `${query} LIMIT 0`) ?? columnsOf(source, query) ?? described;
  const columns = described.map((column, at) =>
    textAsBytes(source, plainColumn(named[at]!.name, describedType(column))),
  );
  const items = columns.map(({ form }, at) => sqliteValue(aliases[at]!, form));
  const sql = `WITH fmsql_rows (${aliases.join(', ')}) AS (${query}) SELECT ${items.join(', ')} FROM fmsql_rows`;
  return { columns, stream: source.execute(sql) };
}

/** MariaDB's driver gives a FLOAT's text 6 digits, cuts text at U+0000, and sends bits as bytes, the highest first. */
function mysqlColumn(source: Source, column: DescribedColumn, sendsUtf8: boolean): QueryColumn {
  const plain = plainColumn(column.name, describedType(column));
  if (/^bit$/i.test(column.typeName)) {
    const decode = (value: Fetched): Fetched => value && String(BigInt(`0x0${value.toString('hex')}`));
    return { ...plainColumn(column.name, declaredType('mysql', 'bit')), fetchAs: FETCH_AS.bytes, decode };
  }
  if (column.type === SQL_REAL) {
    const decode = (value: Fetched): Fetched => value && String(shortestSingle((value as Buffer).readDoubleLE()));
    return { ...plain, fetchAs: FETCH_AS.double, decode };
  }
  return sendsUtf8 ? textAsBytes(source, plain) : plain;
}

function unwrappedQuery(source: Source, query: string): UserQuery {
  const isMysql = source.product === 'mysql';
  const sendsUtf8 = isMysql && source.rows('SELECT @@character_set_results')[0]![0] === 'utf8mb4';
  const stream = streamRows(source, query);
  const columns = stream.columns.map((column) =>
    isMysql ? mysqlColumn(source, column, sendsUtf8) : plainColumn(column.name, describedType(column)),
  );
  return { columns, stream };
}

export function runUserQuery(source: Source, query: string): UserQuery {
  const wrap = source.product === 'postgresql' ? postgresQuery : source.product === 'sqlite' ? sqliteQuery : undefined;
  return wrap?.(source, query) ?? unwrappedQuery(source, query);
}
