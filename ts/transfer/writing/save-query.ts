/** Writes one query's rows to a new file, for a spreadsheet or a program. */
import fs from 'node:fs';
import { pipeline } from 'node:stream/promises';
import type { OpenOptions } from '../../engine/session/database.js';
import type { Note } from '../advice.js';
import { useDatabase } from '../databases.js';
import { inChunks, mapRows } from './result.js';
import { csv, json } from './text-formats.js';
import { writeXlsx } from './xlsx/workbook.js';

export type ResultFormat = 'xlsx' | 'csv' | 'json';

/** Gives the notes on what was not written as it is. `onProgress` counts rows, and throws to stop. */
export function saveQuery(
  { database, sql, target, format }: { database: string; sql: string; target: string; format: ResultFormat },
  opening: OpenOptions,
  onProgress: (rows: number) => void,
): Promise<Note[]> {
  return useDatabase(database, { ...opening, readOnly: true }, async (db) => {
    const answer = db.run(sql);
    let count = 0;
    const rows = mapRows(answer.rows, (row) => {
      onProgress(++count);
      return row;
    });
    const result = { names: answer.columns.map(({ name }) => name), kinds: answer.kinds, rows };
    const notes: Note[] = [];
    const output = fs.createWriteStream(target);
    // Excel takes a CSV file for UTF-8 only if it has a byte order mark.
    if (format === 'csv') output.write('\ufeff');
    if (format === 'xlsx') await writeXlsx(result, output);
    else if (format === 'json') await pipeline(inChunks(json(result)), output);
    else await pipeline(inChunks(csv(result, { onNote: (note) => notes.push(note) })), output);
    return [...notes, ...answer.warnings.map(({ message }) => message)];
  });
}
