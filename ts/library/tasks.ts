/** What the library's thread can be asked to do. Arguments and results are plain data. */
import { resolve } from 'node:path';
import type { FieldCheck } from '../engine/calculations/check.js';
import { openLocalSession } from '../engine/session/local-session.js';
import type { Session, SessionRequest } from '../engine/session/session.js';
import type { Source } from '../external/client/source.js';
import { DECIMAL_SEPARATORS } from '../filemaker/loading/options.js';
import { Keywords, keywordMap } from '../model/keywords.js';
import type { Reply } from '../protocol/messages.js';
import type { RelatedIds, RelatedRequest } from '../protocol/related-records.js';
import { checkNewName } from '../transfer/databases.js';
import type { QueryImport } from '../transfer/import-query.js';
import type { LoadResult } from '../transfer/loading/load-rows.js';
import type { Preview, PreviewOptions } from '../transfer/previews.js';
import type { ExportOptions as FileOptions } from '../transfer/reading/export-options.js';
import type { ResultFormat } from '../transfer/writing/save-query.js';
import { type Failure, type SentNote, sendNote, toFailure } from './failures.js';
import type * as types from './types.js';

/** How a task is followed from the calling thread. */
export interface Watch {
  /** Throws if the caller has cancelled. */
  readonly check: () => void;
  /** Also checks. */
  readonly report: (stage: string, done: number, total?: number) => void;
}

export type Plain<Options> = Omit<Options, keyof types.Followable>;
export type Noted<Report> = Omit<Report, 'notes'> & { readonly notes: readonly SentNote[] };

export type SentPreview = Noted<Omit<Preview, 'error'>> & { readonly failure?: Failure };

function importReport({ table, created, added, updated, unused, notes }: LoadResult): Noted<types.ImportReport> {
  return { table, created, added, updated, unused, notes: notes.map(sendNote) };
}

function sendPreview({ error, notes, ...rest }: Preview): SentPreview {
  return { ...rest, notes: notes.map(sendNote), failure: error && toFailure(error) };
}

/** Runs tasks for one connection, or for one transfer. */
export class Tasks {
  private session?: Session;

  constructor(private readonly watch: Watch) {}

  connect(options: Record<string, string>, directory: string, isLenient?: boolean): void {
    this.session = openLocalSession(new Keywords(options, directory), { ...this.sessionOptions(), isLenient });
  }

  ask(request: SessionRequest, parameters: Uint8Array): { reply: Reply; rows?: Uint8Array } {
    const { buffer, byteOffset, length } = parameters;
    const { reply, rows } = this.session!.handle(request, Buffer.from(buffer, byteOffset, length));
    // A message would copy all of the memory that the rows are a part of.
    return { reply, rows: rows && new Uint8Array(rows) };
  }

  relatedIds(request: RelatedRequest): RelatedIds | undefined {
    return this.session!.relatedIds(request);
  }

  checkCalculations(options: Record<string, string>): FieldCheck[] {
    this.connect(options, process.cwd());
    try {
      return this.session!.checkCalculations();
    } finally {
      this.session!.close();
    }
  }

  async import(path: string, file: string, options: Plain<types.ImportOptions>): Promise<Noted<types.ImportReport>> {
    const { importFile } = await import('../transfer/import-file.js');
    const onProgress = (pass: string, done: number, total: number): void =>
      this.watch.report(pass === 'survey' ? 'Reading' : 'Importing', done, total);
    return importReport(await importFile(path, file, { ...options, onProgress }, this.sessionOptions()));
  }

  async importQuery(path: string, source: string, options: QueryImport): Promise<Noted<types.ImportReport>> {
    const { importQuery } = await import('../transfer/import-query.js');
    const onProgress = (rows: number): void => this.watch.report('Importing', rows);
    return importReport(await this.useSource(source, (opened) => importQuery(path, opened, options, onProgress)));
  }

  async previewFile(file: string, options: PreviewOptions & FileOptions): Promise<SentPreview> {
    const { previewFile } = await import('../transfer/previews.js');
    const onProgress = (_pass: string, done: number, total: number): void => this.watch.report('Reading', done, total);
    return sendPreview(await previewFile(file, { ...options, onProgress }));
  }

  async previewQuery(source: string, query: string, options: PreviewOptions): Promise<SentPreview> {
    const { previewQuery } = await import('../transfer/previews.js');
    return sendPreview(await this.useSource(source, (opened) => previewQuery(opened, query, options)));
  }

  /** Each with a query that reads all of it. */
  async sourceTables(source: string): Promise<{ name: string; query: string }[]> {
    const { readableTables } = await import('../transfer/sources.js');
    return this.useSource(source, readableTables);
  }

  async saveQuery(path: string, sql: string, target: string, format: ResultFormat): Promise<SentNote[]> {
    const { saveQuery } = await import('../transfer/writing/save-query.js');
    const onProgress = (rows: number): void => this.watch.report('Writing', rows);
    return (await saveQuery({ database: path, sql, target, format }, this.sessionOptions(), onProgress)).map(sendNote);
  }

  async export(path: string, target: string, options: Plain<types.ExportOptions>): Promise<Noted<types.ExportReport>> {
    const { exportDatabase } = await import('../transfer/writing/export/export-database.js');
    const opening = { ...this.sessionOptions(), options: keywordMap(options.keywords) };
    const report = await exportDatabase(path, target, options, opening, (done, total) =>
      this.watch.report('Exporting', done, total),
    );
    return { ...report, notes: report.notes.map(sendNote) };
  }

  async convert(file: string, path: string, options: Plain<types.ConvertOptions>): Promise<types.ConvertReport> {
    const { convertFile } = await import('../filemaker/loading/convert.js');
    checkNewName(path);
    const { report } = convertFile(file, path, {
      dateOrder: options.dateOrder,
      decimalSeparator: options.decimal && DECIMAL_SEPARATORS[options.decimal],
      mappedFiles: Object.entries(options.mapFiles ?? {}).map(([name, other]) => [name, resolve(other)]),
      onReading: (done, total) => this.watch.report('Converting', done, total),
    });
    const lists = report.lists.map(({ heading, names }) => `${heading}: ${names.join('; ')}`);
    return { tables: report.tables.map(({ name, rows }) => ({ name, rows })), notes: [...report.notes, ...lists] };
  }

  private async useSource<Result>(source: string, work: (opened: Source) => Result | Promise<Result>): Promise<Result> {
    return (await import('../transfer/sources.js')).useSource(source, work, this.watch.check);
  }

  private sessionOptions(): { checkProgress: () => void; onReading: (done: number, total: number) => void } {
    return { checkProgress: this.watch.check, onReading: (done, total) => this.watch.report('Reading', done, total) };
  }
}
