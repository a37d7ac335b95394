/** An export as a plain SQLite database, with the tables' own names, their keys, and containers as blobs. */
import fs from 'node:fs';
import { countOf } from '../../../model/counts.js';
import { DistinctNames } from '../../../model/distinct-names.js';
import { UserError } from '../../../model/errors.js';
import { type FieldKind, quoteName } from '../../../model/schema.js';
import type { Cell } from '../../../model/values/cells.js';
import { valueText } from '../../../model/values/value-text.js';
import type { Value } from '../../../protocol/values.js';
import { addon, type NativeDatabase, OPEN_FLAGS } from '../../../storage/addon.js';
import { sqliteCode, toSqlError } from '../../../storage/failures.js';
import { containersOf, type ExportJob, type FormatWriter } from './job.js';
import { type ColumnSurvey, surveyRows } from './survey.js';
import type { ExportTable } from './tables.js';

interface SqliteType {
  readonly name: string;
  /** Never given NULL. */
  readonly convert: (value: Value) => Cell;
}

const asItIs = (value: Value): Cell => value as Cell;
const TEXT: SqliteType = { name: 'TEXT', convert: valueText };

const quoted = (name: string): string => quoteName(name.replaceAll('\0', ' '));
const listOf = (names: readonly string[]): string => `(${names.map(quoted).join(', ')})`;

function typeOf(kind: FieldKind, survey: ColumnSurvey): SqliteType {
  if (kind === 'container') return { name: 'BLOB', convert: asItIs };
  if (kind !== 'number') return { name: kind.toUpperCase(), convert: valueText };
  if (survey.hasNumbers && survey.isInteger) return { name: 'INTEGER', convert: asItIs };
  if (!survey.isRoundable) return TEXT;
  return { name: 'REAL', convert: (value) => (typeof value === 'number' ? value : Number(valueText(value))) };
}

/** Gives nothing unless the table has a column for each of the fields. */
function columnsFor({ columns }: ExportTable, fields: readonly number[]): string[] | undefined {
  const names = fields.flatMap((id) => columns.find(({ field }) => field?.id === id)?.name ?? []);
  return names.length === fields.length ? names : undefined;
}

class SqliteExport {
  /** Tables and indexes share their names, and SQLite keeps those that start with `sqlite_` for itself. */
  readonly #names = new DistinctNames();
  readonly #tableNames: Map<ExportTable, string>;

  constructor(
    private readonly job: ExportJob,
    private readonly database: NativeDatabase,
  ) {
    const allowed = (name: string): string => name.replace(/^(?=sqlite_)/i, '_');
    this.#tableNames = new Map(job.tables.map((table) => [table, this.#names.take(allowed(table.name))]));
  }

  write(table: ExportTable): void {
    const { job, database } = this;
    const name = this.#tableNames.get(table)!;
    if (name !== table.name) job.notes.push(`The table ${quoteName(table.name)} is called ${quoteName(name)}.`);
    const distinct = new DistinctNames();
    const names = [
      ...table.columns.map((each) => each.name),
      ...containersOf(table).map((each) => `${each.name}_name`),
    ];
    const { surveys, batches } = surveyRows(job.rows(table), names.length, job.draft.scratchFile);
    const types = names.map((_, at) => typeOf(table.columns[at]?.kind ?? 'text', surveys[at]!));
    const rounded = names.filter((_, at) => types[at]!.name === 'REAL' && surveys[at]!.inexact > 0);
    names.forEach((column, at) => {
      const place = `${quoteName(table.name)}.${quoteName(column)}`;
      if (types[at] === TEXT) job.notes.push(`${place} is written as text, to keep the digits of its long numbers.`);
      if (!rounded.includes(column)) return;
      const count = countOf(surveys[at]!.inexact, 'long fraction');
      job.notes.push(
        `${place}: rounded ${count} to SQLite's 16 or 17 digits. The other formats but xlsx keep them all.`,
      );
    });
    // Rounding could make two values of a key equal.
    const indexes = table.base.indexes.flatMap(({ fields, role }) => {
      const columns = columnsFor(table, fields);
      return columns ? { columns, role: columns.some((each) => rounded.includes(each)) ? 'lookup' : role } : [];
    });
    const recordId = table.columns.filter(({ sql }) => sql === 'ROWID').map((each) => each.name);
    const key = indexes.find(({ role }) => role === 'primary')?.columns ?? recordId;
    const definitions = [
      ...names.map((column, at) => `${quoted(distinct.take(column))} ${types[at]!.name}`),
      ...(key.length > 0 ? [`PRIMARY KEY ${listOf(key)}`] : []),
      ...this.#foreignKeys(table),
    ];
    database.execute(`CREATE TABLE ${quoted(name)} (\n  ${definitions.join(',\n  ')}\n)`);
    const marks = names.map(() => '?').join(', ');
    const insert = new addon.Statement(database, `INSERT INTO ${quoted(name)} VALUES (${marks})`, false);
    for (const { rows } of batches) {
      job.report();
      for (const row of rows) insert.all(row.map((value, at) => (value === null ? null : types[at]!.convert(value))));
    }
    for (const { columns, role } of indexes) {
      if (role === 'primary') continue;
      const index = quoted(this.#names.take(`${name}_${columns.join('_')}`.replace(/^(?=sqlite_)/i, '_')));
      database.execute(
        `CREATE ${role === 'unique' ? 'UNIQUE ' : ''}INDEX ${index} ON ${quoted(name)} ${listOf(columns)}`,
      );
    }
  }

  /** Relationships between several occurrences of the same base tables give one key. */
  #foreignKeys(table: ExportTable): Set<string> {
    const { occurrences, relationships } = this.job.db.schema;
    const baseOf = (id: number): number | undefined => occurrences.find((each) => each.id === id)?.table?.id;
    const keys = relationships.flatMap(({ child, childFields, parent, parentFields }) => {
      const own = baseOf(child) === table.base.id && columnsFor(table, childFields);
      const other =
        own && this.job.tables.find((each) => each.base.id === baseOf(parent) && columnsFor(each, parentFields));
      if (!own || !other) return [];
      const referenced = `${quoted(this.#tableNames.get(other)!)} ${listOf(columnsFor(other, parentFields)!)}`;
      return `FOREIGN KEY ${listOf(own)} REFERENCES ${referenced}`;
    });
    return new Set(keys);
  }
}

export const toSqlite: FormatWriter = (job, name) => {
  const file = job.draft.claimFile(name);
  // SQLite would apply an older database's log to the new one.
  if (['-wal', '-journal'].some((suffix) => job.draft.hasOld(name + suffix)))
    throw new UserError(`${name} is in use, or was not closed properly. Choose another target.`);
  // SQLite would make it for its owner alone, unlike the other formats.
  fs.writeFileSync(file, '');
  const database = new addon.Database(file, OPEN_FLAGS.readWrite);
  try {
    database.watch(() => job.report());
    database.execute('PRAGMA journal_mode = OFF; BEGIN');
    const output = new SqliteExport(job, database);
    for (const table of job.tables) output.write(table);
    database.execute('COMMIT');
  } catch (error) {
    throw sqliteCode(error) === undefined ? error : toSqlError(error);
  } finally {
    database.close();
  }
};
