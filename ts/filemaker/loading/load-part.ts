/** Reads one file's records into the database. Its tables are defined once all the solution's files are in. */
import path from 'node:path';
import { US_LOCALE } from '../../model/schema.js';
import { tableIdIn } from '../../model/solution.js';
import type { FileCatalog } from '../format/catalog.js';
import { type FileContents, readContents } from '../format/contents.js';
import type { FileLocale } from '../format/locale.js';
import type { ReadingProgress } from '../format/tree.js';
import { ExternalContainers } from './external-containers.js';
import type { FileMakerFile } from './filemaker-file.js';
import type { ReadingOptions } from './options.js';
import type { OriginalValues } from './original-values.js';
import type { Consultations } from './other-files.js';
import type { SchemaDraft } from './schema-draft.js';
import { TableLoader } from './table-loader.js';
import { textReaders, type TextReaders } from './typed-text.js';

const ASSUMED_LOCALE: FileLocale = { ...US_LOCALE, timeSeparator: ':', morning: '', afternoon: '' };

/** What all the files of a solution are read with. */
export interface Loading {
  readonly draft: SchemaDraft;
  readonly options: ReadingOptions;
  readonly originals: OriginalValues;
  readonly consultations: Consultations;
  readonly onProgress: ReadingProgress;
}

export interface LoadedPart {
  readonly number: number;
  readonly file: string;
  readonly catalog: FileCatalog;
  readonly locale: FileLocale;
  readonly isLocaleAssumed: boolean;
  readonly readers: TextReaders;
  readonly loaders: readonly TableLoader[];
  /** For each data source that an occurrence uses: the part that it is, or why it has none. */
  readonly sources: Map<number, number | string>;
}

export const isOdbc = (catalog: FileCatalog, source: number): boolean =>
  catalog.sources.get(source)?.paths.some(({ scheme }) => scheme === 'odbc') ?? false;

/** The shadow of an external SQL table has that table's fields, and none of its rows. */
function isShadow(catalog: FileCatalog, tableId: number): boolean {
  const sources = catalog.occurrences.filter(({ table }) => table === tableId).map(({ source }) => source);
  return !sources.includes(0) && sources.some((source) => isOdbc(catalog, source));
}

export function loadPart(loading: Loading, number: number, opened: FileMakerFile): LoadedPart {
  const { path: file } = opened;
  return opened.read((sectors) =>
    loadContents(
      loading,
      number,
      file,
      readContents(sectors, loading.onProgress, path.parse(file).name, loading.options.codePage),
    ),
  );
}

function loadContents(loading: Loading, number: number, file: string, contents: FileContents): LoadedPart {
  const { draft, originals, consultations } = loading;
  const { dateOrder, decimalSeparator } = loading.options;
  const { catalog } = contents;
  const own = catalog.locale ?? ASSUMED_LOCALE;
  const locale = {
    ...own,
    isLastCentury: catalog.isOld,
    dateOrder: dateOrder ?? own.dateOrder,
    decimalSeparator: decimalSeparator ?? own.decimalSeparator,
  };
  const readers = textReaders(locale);
  const containers = new ExternalContainers(file, catalog.containerFolders, consultations);
  if (number === 0) originals.placeAfter(catalog.tables.keys());
  const all: TableLoader[] = [];
  contents.readTables((table) => {
    const numbered = { ...table, id: tableIdIn(number, table.id) };
    all.push(new TableLoader({ draft, readers, originals, containers, locale }, numbered));
    return all.at(-1)!;
  });
  const loaders = all.filter(({ table, rows }) => rows > 0 || !isShadow(catalog, table.id - tableIdIn(number, 0)));
  for (const loader of all) if (!loaders.includes(loader)) draft.remove(loader.table);
  const isLocaleAssumed = !catalog.locale && !(dateOrder && decimalSeparator);
  return { number, file, catalog, locale, isLocaleAssumed, readers, loaders, sources: new Map() };
}
