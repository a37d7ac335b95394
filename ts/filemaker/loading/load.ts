/** Reads a FileMaker file into an empty database, in one pass. */
import { type BaseTable, emptySchema, type Schema, US_LOCALE } from '../../model/schema.js';
import { readCatalog } from '../format/catalog.js';
import type { FileLocale } from '../format/locale.js';
import { readTables } from '../format/tables.js';
import type { Tree } from '../format/tree.js';
import { foreignKeys, nameTables } from './graph.js';
import type { ReadingOptions } from './options.js';
import { OriginalValues } from './original-values.js';
import { Report } from './report.js';
import type { SchemaDraft } from './schema-draft.js';
import { defineTable } from './table-definition.js';
import { CREATE_REFERENCES, TableLoader } from './table-loader.js';
import { textReaders } from './typed-text.js';

const ASSUMED_LOCALE: FileLocale = { ...US_LOCALE, timeSeparator: ':', morning: '', afternoon: '' };
const NO_LOCALE =
  'The file names no locale, so dates were read month first and numbers with a decimal point, unless set otherwise.';

export interface Loaded {
  readonly schema: Schema;
  readonly report: Report;
}

function localeOf(own: FileLocale = ASSUMED_LOCALE, { dateOrder, decimalSeparator }: ReadingOptions): FileLocale {
  return { ...own, dateOrder: dateOrder ?? own.dateOrder, decimalSeparator: decimalSeparator ?? own.decimalSeparator };
}

function dependsOnLocale({ columns }: TableLoader): boolean {
  return columns.some(({ field, filled }) => filled > 0 && ['number', 'date', 'timestamp'].includes(field.type.kind));
}

/** The caller has begun a transaction. */
export function loadTree(tree: Tree, draft: SchemaDraft, options: ReadingOptions): Loaded {
  const catalog = readCatalog(tree);
  const locale = localeOf(catalog.locale, options);
  const isLocaleAssumed = !catalog.locale && !(options.dateOrder && options.decimalSeparator);
  const [readers, report] = [textReaders(locale), new Report()];
  const spareId = [...catalog.tables.keys()].reduce((id, used) => Math.max(id, used + 1), emptySchema('').nextTableId);
  const originals = new OriginalValues(draft, spareId);

  const loaders: TableLoader[] = [];
  draft.store.database.execute(CREATE_REFERENCES);
  readTables(tree, catalog, (table) => loaders[loaders.push(new TableLoader(draft, readers, originals, table)) - 1]!);
  originals.finish();

  for (const loader of loaders) {
    const table: BaseTable = defineTable({ draft, report, readers }, loader);
    const warnsOfLocale = isLocaleAssumed && !draft.isWritable && dependsOnLocale(loader);
    draft.put(warnsOfLocale ? { ...table, caveat: table.caveat ?? NO_LOCALE } : table);
    report.tables.push({ name: table.name, fields: table.fields.length, rows: loader.rows });
  }
  if (isLocaleAssumed && loaders.some(dependsOnLocale)) report.note(NO_LOCALE);

  const occurrences = nameTables(catalog, draft.schema.tables, report);
  const originalFields = new Map(
    loaders.map(({ table, columns }) => [table.id, columns.map(({ original }) => original)]),
  );
  const { language, dateOrder, dateSeparator, decimalSeparator } = locale;
  draft.save({
    ...draft.schema,
    locale: { language, dateOrder, dateSeparator, decimalSeparator },
    occurrences,
    relationships: foreignKeys(draft, catalog, occurrences, originalFields, report),
    nextTableId: spareId + 1,
    nextOccurrenceId: occurrences.reduce((id, used) => Math.max(id, used.id + 1), draft.schema.nextOccurrenceId),
  });
  return { schema: draft.schema, report };
}
