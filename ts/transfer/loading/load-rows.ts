/** Loads rows into a new or an existing table, in FileMaker's three modes. It is all or nothing. */
import type { Database } from '../../engine/session/database.js';
import { countOf } from '../../model/counts.js';
import { UserError } from '../../model/errors.js';
import { type BaseTable, findNamed, quoteName } from '../../model/schema.js';
import { advice, type Note, option, TransferError } from '../advice.js';
import { BatchedStatement } from './batched-statement.js';
import type { Input, InputRow } from './input.js';
import { type LoadOptions, modeOf } from './load-options.js';
import { type Assignment, type Mapping, mapToExistingTable, mapToNewTable } from './mapping.js';
import { byMatch, byPosition, type RecordFinder } from './record-finders.js';

interface Counts {
  added: number;
  /** A record that several rows match counts each time. */
  updated: number;
  /** Rows that updated nothing and were not added. */
  unused: number;
}

export interface LoadResult extends Readonly<Counts> {
  readonly table: string;
  readonly created: boolean;
  readonly updating: boolean;
  readonly notes: readonly Note[];
}

export function findTable(db: Database, name: string): BaseTable | undefined {
  const occurrence = findNamed(db.schema.occurrences, name);
  if (!occurrence || occurrence.table) return occurrence?.table;
  throw new UserError(`${quoteName(name)} cannot take rows: ${occurrence.unavailable ?? 'it is not in this file'}.`);
}

function createTable(db: Database, table: string, input: Input, options: LoadOptions): Mapping {
  if (modeOf(options) !== 'add')
    throw new TransferError(advice`There is no table ${quoteName(table)} to update. See ${option('table')}.`);
  const mapping = mapToNewTable(input, options);
  db.run(`CREATE TABLE ${quoteName(table)} (${mapping.definitions.join(', ')})`);
  return mapping;
}

class RowWriter {
  readonly counts: Counts = { added: 0, updated: 0, unused: 0 };
  readonly #insert: BatchedStatement;
  readonly #update: BatchedStatement;
  /** The places in a row's values that an update writes. */
  readonly #written: number[];

  constructor(
    db: Database,
    table: string,
    assignments: readonly Assignment[],
    readonly plan: { finder?: RecordFinder; adds: boolean; keepsIds: boolean },
  ) {
    const targets = assignments.flatMap((assignment) => assignment.targets);
    const inserted = plan.keepsIds ? [...targets, 'ROWID', 'ROWMODID'] : targets;
    const marks = inserted.map(() => '?').join(', ');
    this.#insert = new BatchedStatement(
      db,
      `INSERT INTO ${quoteName(table)} (${inserted.join(', ')}) VALUES (${marks})`,
    );
    this.#written = [...targets.keys()].filter((at) => !plan.finder?.compared.includes(at));
    const changes = this.#written.map((at) => `${targets[at]} = ?`).join(', ');
    this.#update = new BatchedStatement(db, `UPDATE ${quoteName(table)} SET ${changes} WHERE ROWID = ?`);
  }

  write(row: InputRow): void {
    const { values, place, recordId = null, modId = 0 } = row;
    const records = this.plan.finder?.find(row) ?? [];
    if (records.length > 0) {
      if (this.#written.length === 0) return;
      for (const id of records) this.#update.add([...this.#written.map((at) => values[at]!), id], place);
      this.counts.updated += records.length;
    } else if (this.plan.adds) {
      // An earlier row's update may give up a unique value that this row takes.
      this.#update.flush();
      this.#insert.add(this.plan.keepsIds ? [...values, recordId, modId] : [...values], place);
      this.counts.added++;
    } else {
      this.counts.unused++;
    }
  }

  finish(): void {
    this.#update.flush();
    this.#insert.flush();
  }
}

async function load(db: Database, table: string, input: Input, options: LoadOptions): Promise<LoadResult> {
  const mode = modeOf(options);
  const existing = findTable(db, table);
  const { assignments, notes } = existing
    ? mapToExistingTable(input, existing, options)
    : createTable(db, table, input, options);
  const batches = input.read(assignments.map(({ column, kind }) => ({ column, kind })));
  const finder = options.match
    ? byMatch(db, table, options.match, assignments)
    : mode === 'update-existing'
      ? byPosition(db, table)
      : undefined;
  const writer = new RowWriter(db, table, assignments, {
    finder,
    adds: mode === 'add' || options.addRemaining === true,
    keepsIds: !existing && input.hasRecordIds === true,
  });
  for await (const rows of batches) for (const row of rows) writer.write(row);
  writer.finish();
  return {
    table,
    created: !existing,
    updating: mode !== 'add',
    notes: [...notes, ...(input.notesOnValues?.() ?? [])],
    ...writer.counts,
  };
}

/** To keep a source's record ids, `db` must have been opened with `loading`. */
export async function loadRows(db: Database, table: string, input: Input, options: LoadOptions): Promise<LoadResult> {
  db.begin();
  try {
    const result = await load(db, table, input, options);
    db.commit();
    return result;
  } catch (error) {
    db.rollback();
    throw error;
  }
}

export function describeLoad({ table, created, updating, added, updated, unused }: LoadResult): Note {
  if (!updating) return `Added ${countOf(added, 'row')} to ${created ? 'the new table ' : ''}${quoteName(table)}`;
  const rest =
    unused > 0
      ? advice`left ${countOf(unused, 'row')} unused (see ${option('addRemaining')})`
      : `added ${countOf(added, 'row')}`;
  return advice`Updated ${countOf(updated, 'record')} of ${quoteName(table)} and ${rest}`;
}
