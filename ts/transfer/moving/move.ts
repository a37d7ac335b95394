/** Moves a database's tables to PostgreSQL, and leaves links in their place. */
import { Effects } from '../../engine/execution/effects.js';
import { locateFile } from '../../engine/session/files.js';
import type { Source } from '../../external/client/source.js';
import { distinctName } from '../../external/linking/shadow-tables.js';
import { quoted, quotedPath } from '../../external/names.js';
import type { LinkedTable } from '../../external/planning/terms.js';
import { SqlError } from '../../model/errors.js';
import { withSettledNeeds } from '../../model/formula-needs.js';
import { type BaseTable, findNamed, isStored, quoteName, type Schema, withTable } from '../../model/schema.js';
import { tableName, TYPED_COLUMN } from '../../model/storage-names.js';
import type { IntegerCell } from '../../model/values/cells.js';
import { Catalog } from '../../storage/catalog.js';
import type { Store } from '../../storage/store.js';
import { checkRows, copyRows, localBatches, storedNames } from './copying.js';
import { createIndexes, createTable, linkFor, postgresName } from './layout.js';
import { lostRules } from './lost-rules.js';

export interface MoveOptions {
  readonly sourceId: string;
  /** Absent for all the local tables. */
  readonly tables?: readonly string[];
  /** PostgreSQL's, which is made if need be. */
  readonly schema?: string;
  readonly onProgress: (label: string, rows: number, total: number) => void;
  /** Told what does not carry over: what a FileMaker file's conversion changed, and the rules that need local rows. */
  readonly onNote: (note: string) => void;
}

export interface Moved {
  readonly table: LinkedTable;
  readonly rows: number;
}

const LOCK_WAIT_MS = 15_000;

function waitForLock(lockWaitMs: number): void {
  if (lockWaitMs > LOCK_WAIT_MS) throw new SqlError('lockTimeout', 'Another program has the whole file locked.');
}

function chosenTables(schema: Schema, names: readonly string[] | undefined): BaseTable[] {
  const named = (name: string): BaseTable => {
    const table = findNamed(schema.occurrences, name)?.table;
    if (table && !table.link) return table;
    throw new SqlError('tableUnavailable', `The database has no table ${quoteName(name)} with rows of its own.`);
  };
  const tables = names ? [...new Set(names.map(named))] : schema.tables.filter(({ link }) => !link);
  if (tables.length === 0) throw new SqlError('tableUnavailable', 'The database has no table with rows of its own.');
  const checked = tables.find(({ checks }) => checks?.length);
  if (!checked) return tables;
  throw new SqlError(
    'unsupported',
    `${quoteName(checked.name)} would lose its CHECK constraints. Drop them, and make them again at the source.`,
  );
}

function lastRowId(store: Store, table: BaseTable): IntegerCell {
  return (store.query('SELECT seq FROM sqlite_sequence WHERE name = ?', tableName(table))[0]?.[0] ?? 0) as IntegerCell;
}

function moveTable(store: Store, source: Source, table: LinkedTable, { onProgress }: MoveOptions): number {
  const { link } = table;
  const total = Number(store.queryOnce(`SELECT count(*) FROM ${tableName(table)}`)[0]![0]);
  source.run(createTable(link, BigInt(lastRowId(store, table)) + 1n));
  const rows = copyRows(store, source, table, (done) => onProgress(`Copying ${table.name}`, done, total));
  for (const sql of [...createIndexes(table, link), `ANALYZE ${quotedPath(link, link.path)}`]) source.run(sql);
  checkRows(store, source, table, (done) => onProgress(`Checking ${table.name}`, done, total));
  return rows;
}

function keepTable(from: Store, to: Store, table: BaseTable): void {
  const names = [...storedNames(table), ...(table.keepsTypedText ? [TYPED_COLUMN] : [])];
  const insert = `INSERT INTO ${tableName(table)} (${names.join(', ')}) VALUES (${names.map(() => '?').join(', ')})`;
  for (const rows of localBatches(from, table, names)) for (const row of rows) to.query(insert, ...row);
  to.query('DELETE FROM sqlite_sequence WHERE name = ?', tableName(table));
  to.query('INSERT INTO sqlite_sequence VALUES (?, ?)', tableName(table), lastRowId(from, table));
  for (const row of from.query('SELECT table_id, field_id, next FROM fm_serials WHERE table_id = ?', table.id))
    to.query('INSERT INTO fm_serials VALUES (?, ?, ?)', ...row);
}

function fill(from: Store, to: Store, schema: Schema): void {
  const catalog = new Catalog('');
  to.database.execute('BEGIN IMMEDIATE');
  catalog.refresh(to);
  catalog.save(to, schema);
  // A serial that has no record yet follows from the rows, which a link does not keep.
  const effects = new Effects();
  for (const table of schema.tables) {
    if (!table.link) keepTable(from, to, table);
    for (const field of table.fields) if (field.serial && isStored(field)) effects.serial(from, { table, field }, 0);
  }
  effects.saveSerials(to);
  to.database.execute('COMMIT');
}

/** Reads one snapshot of `file`, and makes `target`. The caller has begun a transaction at the source, and ends it. */
export function moveTables(file: string, target: string, source: Source, options: MoveOptions): Moved[] {
  const from = locateFile(file, false).open(waitForLock);
  let to: Store | undefined;
  try {
    to = locateFile(target, true).open(waitForLock);
    from.database.execute('BEGIN');
    const catalog = new Catalog('');
    catalog.refresh(from);
    const { schema } = catalog;
    if (options.schema !== undefined) source.run(`CREATE SCHEMA IF NOT EXISTS ${quoted(source, options.schema)}`);
    const owner = options.schema ?? source.rows('SELECT current_schema()')[0]![0] ?? 'public';
    const taken = new Set<string>();
    const moved = chosenTables(schema, options.tables).map((local) => {
      const [only, another] = schema.occurrences.filter(({ table }) => table === local);
      const path = [owner, distinctName((only && !another ? only : local).name, taken, postgresName)];
      const link = linkFor(local, options.sourceId, path);
      const table = { ...local, link, keepsTypedText: undefined, matchIndexes: undefined };
      return { table, rows: moveTable(from, source, table, options) };
    });
    const linked = withSettledNeeds(moved.reduce((changed, { table }) => withTable(changed, table), schema));
    for (const note of lostRules(schema, linked)) options.onNote(note);
    fill(from, to, linked);
    return moved;
  } finally {
    from.close();
    to?.close();
  }
}
