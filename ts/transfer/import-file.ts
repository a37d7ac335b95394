/** Imports an export into a database, which is made if need be. */
import type { OpenOptions } from '../engine/session/database.js';
import { useDatabase } from './databases.js';
import { type LoadOptions, modeOf } from './loading/load-options.js';
import { findTable, type LoadResult, loadRows } from './loading/load-rows.js';
import type { ExportOptions } from './reading/export-options.js';
import { openExport } from './reading/open-export.js';

export async function importFile(
  path: string,
  file: string,
  options: LoadOptions & ExportOptions & { readonly table?: string },
  opening: OpenOptions = {},
): Promise<LoadResult> {
  modeOf(options);
  const exported = await openExport(file, options);
  const table = options.table ?? exported.name;
  return useDatabase(path, { ...opening, create: true, loading: true }, async (db) => {
    const source = await exported.survey(findTable(db, table)?.fields.map(({ name }) => name));
    const result = await loadRows(db, table, source, options);
    return { ...result, notes: [...source.notes, ...result.notes] };
  });
}
