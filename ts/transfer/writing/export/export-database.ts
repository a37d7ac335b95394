/** Writes a whole database in another program's format. */
import fs from 'node:fs';
import path from 'node:path';
import type { OpenOptions } from '../../../engine/session/database.js';
import { advice, type Note, option, TransferError } from '../../advice.js';
import { useDatabase } from '../../databases.js';
import { Draft } from './draft.js';
import { ExportJob, type FormatWriter } from './job.js';
import { EXPORT_FORMATS, type ExportChoices, type ExportFormat } from './options.js';
import { planTables } from './tables.js';

export interface Exported {
  readonly tables: readonly { readonly name: string; readonly rows: number }[];
  readonly files: number;
  readonly notes: readonly Note[];
}

const WRITERS: Record<ExportFormat, { isFolder: boolean; load: () => Promise<FormatWriter> }> = {
  xlsx: { isFolder: false, load: async () => (await import('./to-xlsx.js')).toXlsx },
  sqlite: { isFolder: false, load: async () => (await import('./to-sqlite.js')).toSqlite },
  csv: { isFolder: true, load: async () => (await import('./to-folder.js')).toCsv },
  json: { isFolder: true, load: async () => (await import('./to-folder.js')).toJson },
  parquet: { isFolder: true, load: async () => (await import('./to-parquet.js')).toParquet },
};

function formatOf(target: string): ExportFormat {
  const extension = path.extname(target).slice(1).toLowerCase();
  const format = /^(db|sqlite3)$/.test(extension) ? 'sqlite' : EXPORT_FORMATS.find((each) => each === extension);
  if (format) return format;
  throw new TransferError(
    advice`The name ${path.basename(target)} tells no format. End it with .xlsx or .sqlite, or give
      ${option('format')}: ${EXPORT_FORMATS.join(', ')}.`,
  );
}

/** Both paths are absolute. `onProgress` counts rows, and throws to stop. */
export async function exportDatabase(
  database: string,
  target: string,
  choices: ExportChoices,
  opening: OpenOptions,
  onProgress: (done: number, total?: number) => void,
): Promise<Exported> {
  const { isFolder, load } = WRITERS[choices.format ?? formatOf(target)];
  const write = await load();
  return useDatabase(database, { ...opening, readOnly: true, lenient: true }, async (db) => {
    const notes: Note[] = [];
    const tables = planTables(db, choices.tables, notes);
    const draft = new Draft(isFolder ? target : path.dirname(target), fs.realpathSync(database), choices.replace);
    try {
      const job = new ExportJob(db, tables, draft, choices, notes, onProgress);
      await write(job, path.basename(target));
      job.report();
      draft.publish();
      return { tables: job.counts, files: job.files, notes };
    } finally {
      draft.discard();
    }
  });
}
