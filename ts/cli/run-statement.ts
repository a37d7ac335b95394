/** Runs one statement for `query` or `shell`, and shows what came of it. */
import type { Database } from '../engine/session/database.js';
import { countOf } from '../model/counts.js';
import { findNamed, quoteName } from '../model/schema.js';
import type { ColumnDescription } from '../protocol/messages.js';
import type { Value } from '../protocol/values.js';
import type { Note } from '../transfer/advice.js';
import { saveContainers } from '../transfer/writing/containers.js';
import type { FileFolder } from '../transfer/writing/file-folder.js';
import { mapRows, type Result } from '../transfer/writing/result.js';
import { printable, printNote } from './failures.js';
import { type OutputOptions, writeResult } from './output/write-result.js';
import { ProgressBar } from './progress.js';

export interface StatementOptions extends OutputOptions {
  readonly parameters?: Value[];
  readonly containerFolder?: FileFolder;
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

/** `*` gives only a field's first repetition, as in FileMaker. Whoever names another one needs no note. */
function leftOutRepetitions(db: Database, sql: string, columns: readonly ColumnDescription[]): string[] {
  const bare = sql.replace(/'[^']*'|"[^"]*"/g, 'x');
  if (!/(\bselect|\bdistinct|\ball|\btop\s+\d+|[,.])\s*\*/i.test(bare) || bare.includes('[')) return [];
  const { occurrences } = db.schema;
  const repeating = columns.flatMap(({ table = '', field = '' }) => {
    const found = findNamed(findNamed(occurrences, table)?.table?.fields ?? [], field);
    return found && found.repetitions > 1 ? quoteName(found.name) : [];
  });
  if (repeating.length === 0) return [];
  const remedy = `Name the others, as in ${repeating[0]}[2], or use \`fmsql export\`.`;
  return [`* gives only the first repetition of ${[...new Set(repeating)].join(', ')}. ${remedy}`];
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
    const written = options.containerFolder ? saveContainers(options.containerFolder, db, columns, result) : result;
    const notes: Note[] = [];
    await writeResult(written, { ...options, onNote: (note) => notes.push(note) }).finally(() => progress.clear());
    [...notes, ...leftOutRepetitions(db, sql, columns)].forEach(printNote);
  }
  for (const { message } of answer.warnings) console.error(`Warning: ${printable(message)}`);
  if (columns.length > 0) return { isQuery: true, summary: countOf(count, 'row') };
  const done = PAST_TENSES.get(command.split(' ')[0]!.toUpperCase());
  return { isQuery: false, summary: done ? `${countOf(answer.affected, 'row')} ${done}` : 'Done' };
}
