/** A source's tables, with their columns and keys. */
import { SqlError } from '../../model/errors.js';
import type { LinkedColumn } from '../../model/links.js';
import { nameKey, quoteName, type ValueType } from '../../model/schema.js';
import { suggestion } from '../../model/suggestions.js';
import type { Source } from '../client/source.js';
import { quoted, quotedPath } from '../names.js';
import { declaredType, describedType, otherText } from './column-types.js';

type Path = readonly string[];

export interface SourceTable {
  /** MariaDB calls it a database. */
  readonly schema?: string;
  readonly name: string;
  readonly kind: string;
  readonly path: Path;
}

export interface InputColumn extends LinkedColumn {
  readonly type: ValueType;
  readonly declaration: string;
}

export function listTables(source: Source): SourceTable[] {
  const isMysql = source.product === 'mysql';
  const current = isMysql ? source.rows('SELECT DATABASE()')[0]![0] : undefined;
  return source.catalog('SQLTables', undefined, undefined, '%').map(([catalog, owner, name, kind]) => {
    const schema = (isMysql ? catalog : owner) || undefined;
    return { schema, name: name!, kind: kind ?? '', path: schema && schema !== current ? [schema, name!] : [name!] };
  });
}

/** `name` may begin with its schema and a dot. Case matters only between tables that differ in nothing else. */
export function findSourceTable(source: Source, name: string): SourceTable {
  const tables = listTables(source);
  const fullName = (table: SourceTable): string => (table.schema ? `${table.schema}.${table.name}` : table.name);
  const named = (fold: (text: string) => string): SourceTable[] =>
    tables.filter((table) => [table.name, fullName(table)].map(fold).includes(fold(name)));
  const found = [named(String), named(nameKey)].find(({ length }) => length > 0) ?? [];
  if (found.length === 1) return found[0]!;
  if (found.length > 1)
    throw new SqlError('badStatement', `Say which table you mean: ${found.map(fullName).join(', ')}.`);
  const hint =
    suggestion(
      name,
      tables.map((table) => table.name),
    ) || ' See `fmsql source tables`.';
  throw new SqlError('tableUnavailable', `The source has no table ${quoteName(name)}.${hint}`);
}

/**
 * Each gives a name, a declared type, NOT NULL, and whether text compares plainly. Drivers guess at these. A
 * domain counts as its base type.
 */
function declaredColumns(source: Source, path: Path): (string | null)[][] {
  if (source.product === 'postgresql')
    return source.rows(
      `WITH RECURSIVE layers AS (
         SELECT attnum, attname, attnotnull, attcollation, atttypid AS type, atttypmod AS modifier
         FROM pg_attribute WHERE attrelid = to_regclass(?) AND attnum > 0 AND NOT attisdropped
         UNION ALL SELECT attnum, attname, attnotnull, attcollation, typbasetype, typtypmod
         FROM layers JOIN pg_type t ON t.oid = type AND typtype = 'd')
       SELECT attname, format_type(type, modifier), CAST(attnotnull AS integer),
         CAST(attcollation IN (0, 100) AS integer)
       FROM layers JOIN pg_type t ON t.oid = type AND typtype <> 'd' ORDER BY attnum`,
      [quotedPath(source, path)],
    );
  if (source.product === 'sqlite')
    return source.rows('SELECT name, type, "notnull", 1 FROM pragma_table_xinfo(?) WHERE hidden <> 1', [path.at(-1)!]);
  return source.rows(
    `SELECT column_name, column_type, is_nullable = 'NO', COALESCE(character_set_name = 'utf8mb4', 1)
     FROM information_schema.columns WHERE table_schema = COALESCE(NULLIF(?, ''), DATABASE()) AND table_name = ?
     ORDER BY ordinal_position`,
    [path.at(-2) ?? '', path.at(-1)!],
  );
}

/** None if the table is missing. */
export function listColumns(source: Source, path: Path): InputColumn[] {
  const { product } = source;
  if (product !== 'other')
    return declaredColumns(source, path).map(([name, declaration, notNull, isPlain]) => {
      const found = declaredType(product, declaration ?? '');
      const type = found.form === 'text' && isPlain !== '1' ? otherText(found.type.length) : found;
      return { name: name!, declaration: declaration ?? '', notNull: notNull === '1' || undefined, ...type };
    });
  const result = source.execute(`SELECT * FROM ${quotedPath(source, path)} WHERE 0 = 1`);
  try {
    return result.columns.map((column) => ({
      name: column.name,
      declaration: column.typeName,
      ...describedType(column),
    }));
  } finally {
    result.close();
  }
}

function keyCatalog(source: Source, call: 'SQLPrimaryKeys' | 'SQLStatistics', path: Path): (string | null)[][] {
  const schema = path.at(-2);
  if (source.product === 'mysql') return source.catalog(call, schema ?? source.database, undefined, path.at(-1));
  return source.catalog(call, undefined, schema, path.at(-1));
}

export function primaryKey(source: Source, path: Path): string[] {
  const rows = keyCatalog(source, 'SQLPrimaryKeys', path);
  return rows.sort((left, right) => Number(left[4]) - Number(right[4])).map((row) => row[3]!);
}

export function uniqueKeys(source: Source, path: Path): string[][] {
  const keys = new Map<string, string[]>();
  for (const [, , , isRepeated, , index, , , column] of keyCatalog(source, 'SQLStatistics', path))
    if (index && isRepeated === '0') keys.set(index, [...(keys.get(index) ?? []), column ?? '']);
  return [...keys.values()];
}

/** Whether every row has values in these columns, and no two rows the same. */
export function tellsRowsApart(source: Source, path: Path, columns: readonly string[]): boolean {
  const names = columns.map((name) => `t.${quoted(source, name)}`);
  const having = ['COUNT(*) > 1', ...names.map((name) => `${name} IS NULL`)].join(' OR ');
  const groups = `SELECT 1 AS n FROM ${quotedPath(source, path)} t GROUP BY ${names.join(', ')} HAVING ${having}`;
  return Number(source.rows(`SELECT COUNT(*) FROM (${groups}) g`)[0]![0]) === 0;
}
