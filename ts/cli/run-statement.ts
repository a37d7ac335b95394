/** Runs one statement for `query` or `shell`, and shows what came of it. */
import type { Database } from '../engine/session/database.js';
import { countOf } from '../model/counts.js';
import type { Value } from '../protocol/values.js';
import type { Note } from '../transfer/advice.js';
import type { ContainerFolder } from '../transfer/writing/containers.js';
import { mapRows, type Result } from '../transfer/writing/result.js';
import { printable, printNote } from './failures.js';
import { type OutputOptions, writeResult } from './output/write-result.js';
import { ProgressBar } from './progress.js';

export interface StatementOptions extends OutputOptions {
  readonly parameters?: Value[];
  readonly containerFolder?: ContainerFolder;
  /** Called now and then while rows are written. It throws to stop. */
  readonly checkProgress?: () => void;
}

const ROWS_BETWEEN_CHECKS = 100;

const PAST_TENSES = new Map(Object.entries({ INSERT: 'inserted', UPDATE: 'updated', DELETE: 'deleted' }));

export interface Outcome {
  readonly isQuery: boolean;
  /** "3 rows", "1 row updated", "Done". */
  readonly summary: string;
}

export async function runStatement(db: Database, sql: string, options: StatementOptions): Promise<Outcome> {
  const answer = db.run(sql, options.parameters);
  const { columns, kinds, command } = answer;
  const progress = new ProgressBar(options.output !== undefined);
  let count = 0;
  if (columns.length > 0) {
    const rows = mapRows(answer.rows, (row) => {
      progress.update('Writing', ++count);
      if (count % ROWS_BETWEEN_CHECKS === 0) options.checkProgress?.();
      return row;
    });
    const result: Result = { names: columns.map(({ name }) => name), kinds, rows };
    const written = options.containerFolder?.saveFrom(db, columns, result) ?? result;
    const notes: Note[] = [];
    await writeResult(written, { ...options, onNote: (note) => notes.push(note) }).finally(() => progress.clear());
    notes.forEach(printNote);
  }
  for (const { message } of answer.warnings) console.error(`Warning: ${printable(message)}`);
  if (columns.length > 0) return { isQuery: true, summary: countOf(count, 'row') };
  const done = PAST_TENSES.get(command.split(' ')[0]!.toUpperCase());
  return { isQuery: false, summary: done ? `${countOf(answer.affected, 'row')} ${done}` : 'Done' };
}
