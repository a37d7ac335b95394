/** What the writer of each format works with. */
import path from 'node:path';
import type { Database } from '../../../engine/session/database.js';
import { DistinctNames } from '../../../model/distinct-names.js';
import type { Value } from '../../../protocol/values.js';
import type { Note } from '../../advice.js';
import { extensionFor, FileFolder, safeName, safePart, shortened } from '../file-folder.js';
import type { Draft } from './draft.js';
import type { ExportChoices } from './options.js';
import type { ExportColumn, ExportTable } from './tables.js';

const ROWS_BETWEEN_REPORTS = 100;

/** Writes the tables into the job's draft. `name` is that of the target. */
export type FormatWriter = (job: ExportJob, name: string) => void | Promise<void>;

/** Saves a file under a name that is not yet safe, and gives its path from the draft's folder, with `/`. */
export type SaveFile = (name: string, bytes: Uint8Array) => string;

/** A name for each table that any file system takes. */
export function fileStems(tables: readonly ExportTable[]): string[] {
  const stems = new DistinctNames();
  return tables.map(({ name }) => stems.take(shortened(safePart(name)) || 'table'));
}

export const containersOf = ({ columns }: ExportTable): ExportColumn[] =>
  columns.filter(({ kind }) => kind === 'container');

export class ExportJob {
  readonly counts: { name: string; rows: number }[] = [];
  files = 0;
  #done = 0;
  readonly #total: number | undefined;

  constructor(
    readonly db: Database,
    readonly tables: readonly ExportTable[],
    readonly draft: Draft,
    readonly choices: ExportChoices,
    readonly notes: Note[],
    /** It throws to stop the export. */
    private readonly onProgress: (done: number, total?: number) => void,
  ) {
    const isCounted = tables.every(({ rows }) => rows !== undefined);
    this.#total = isCounted ? tables.reduce((sum, { rows }) => sum + rows!, 0) : undefined;
  }

  report(): void {
    this.onProgress(this.#done, this.#total);
  }

  /**
   * Each row has a value for each column, and after those the name of each container. A summary covers the rows that
   * its query selects, so one query reads them all.
   */
  *rows(table: ExportTable): Generator<Value[]> {
    const names = containersOf(table).map(({ sql }) => `NULLIF(CAST(${sql} AS VARCHAR), '?')`);
    const items = [...table.columns.map(({ sql }) => sql), ...names];
    const result = this.db.run(`SELECT ${items.join(', ')} FROM ${table.from}`);
    const count = { name: table.name, rows: 0 };
    this.counts.push(count);
    for (const row of result.rows) {
      if (++this.#done % ROWS_BETWEEN_REPORTS === 0) this.report();
      count.rows++;
      yield row;
    }
    this.report();
    for (const { message } of result.warnings) if (!this.notes.includes(message)) this.notes.push(message);
  }

  /** As `rows`, but each container is saved, and its path stands in its place. */
  *rowsWithPaths(table: ExportTable, save: SaveFile): Generator<Value[]> {
    const { columns } = table;
    const places = containersOf(table).map((column) => columns.indexOf(column));
    let number = 0;
    for (const row of this.rows(table)) {
      const names = row.splice(columns.length);
      number++;
      places.forEach((at, position) => {
        const bytes = row[at];
        const name = names[position];
        if (!(bytes instanceof Uint8Array)) return;
        const fallback = `${safePart(columns[at]!.name) || 'container'}-${number}${extensionFor(bytes)}`;
        row[at] = save((typeof name === 'string' && safeName(name)) || fallback, bytes);
      });
      yield row;
    }
  }

  /** The folder is an entry of the draft, or lies in one. It is made with its first file. */
  fileSaver(entry: string, ...inner: string[]): SaveFile {
    let folder: FileFolder | undefined;
    return (name, bytes) => {
      folder ??= new FileFolder(path.join(this.draft.claim(entry), ...inner));
      this.files++;
      return [entry, ...inner, path.basename(folder.save(safePart(name), bytes))].join('/');
    };
  }
}
