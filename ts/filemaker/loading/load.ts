/** Reads a FileMaker file, and the files that it leads to, into an empty database. Each is read in one pass. */
import type { Schema } from '../../model/schema.js';
import type { ReadingProgress } from '../format/tree.js';
import { withDependencies } from './dependencies.js';
import type { FileMakerFile } from './filemaker-file.js';
import { foreignKeys, nameTables } from './graph.js';
import { type LoadedPart, type Loading, loadPart } from './load-part.js';
import { reportLosses } from './losses.js';
import type { ReadingOptions } from './options.js';
import { OriginalValues } from './original-values.js';
import { Consultations } from './other-files.js';
import { definePart } from './parts.js';
import { Report } from './report.js';
import type { SchemaDraft } from './schema-draft.js';
import { loadSiblings } from './siblings.js';
import { defineTable } from './table-definition.js';
import { CREATE_REFERENCES, type TableLoader } from './table-loader.js';

const NO_LOCALE =
  'The file names no locale, so dates were read month first and numbers with a decimal point, unless set otherwise.';

const OLD_FILE = 'The formulas, lookups, relationships and most validations of a file this old cannot be read.';

export interface Loaded {
  readonly schema: Schema;
  readonly report: Report;
  readonly consultations: Consultations;
}

function dependsOnLocale({ columns }: TableLoader): boolean {
  return columns.some(({ field, filled }) => filled > 0 && ['number', 'date', 'timestamp'].includes(field.type.kind));
}

function defineTables(draft: SchemaDraft, report: Report, { loaders, readers, isLocaleAssumed }: LoadedPart): void {
  for (const loader of loaders) {
    const table = defineTable({ draft, report, readers }, loader);
    const warnsOfLocale = isLocaleAssumed && !draft.isWritable && dependsOnLocale(loader);
    draft.put(warnsOfLocale ? { ...table, caveat: table.caveat ?? NO_LOCALE } : table);
    report.tables.push({ name: table.name, fields: table.fields.length, rows: loader.rows });
  }
  if (isLocaleAssumed && loaders.some(dependsOnLocale)) report.note(NO_LOCALE);
}

/** The caller has begun a transaction. */
export function loadSolution(
  opened: FileMakerFile,
  draft: SchemaDraft,
  options: ReadingOptions,
  onProgress: ReadingProgress,
): Loaded {
  const report = new Report();
  const consultations = new Consultations(options);
  draft.store.database.execute(CREATE_REFERENCES);
  const loading: Loading = { draft, options, consultations, onProgress, originals: new OriginalValues(draft) };
  const parts = loadSiblings(loading, loadPart(loading, 0, opened));
  if (parts[0]!.catalog.isOld) report.note(OLD_FILE);
  loading.originals.finish();
  for (const part of parts) defineTables(draft, report, part);
  for (const { file } of parts.slice(1)) report.note(`Its tables include those of ${file}.`);

  const solution = parts.map((part) => definePart(parts, part, draft.isWritable));
  const loaders = parts.flatMap((part) => part.loaders);
  const occurrences = nameTables(solution[0]!.nodes, draft, report);
  const named: Schema = {
    ...draft.schema,
    locale: solution[0]!.locale,
    solution,
    occurrences,
    relationships: foreignKeys(draft, solution[0]!.joins, occurrences, loaders),
    nextTableId: loading.originals.id + 1,
    nextOccurrenceId: occurrences.reduce((id, used) => Math.max(id, used.id + 1), draft.schema.nextOccurrenceId),
  };
  draft.save(withDependencies(named, loaders, draft.isWritable));
  reportLosses(draft.schema, report);
  return { schema: draft.schema, report, consultations };
}
