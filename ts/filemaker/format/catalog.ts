/** What a file says before its tables' contents: the locale, the tables' names, the graph and other definitions. */
import type { Join, Named, StoredFunction } from '../../model/solution.js';
import { type FileSource, readDataSource } from './data-sources.js';
import { Entries } from './entries.js';
import { countedInteger, pathInteger } from './integers.js';
import { type FileLocale, parseLocale } from './locale.js';
import { type FileOccurrence, readOccurrence, readRelationship } from './relationships.js';
import type { Tree } from './tree.js';
import { type FileValueList, readValueList } from './value-lists.js';
import { forEachListed, forEachNumbered, readBytes } from './values.js';

export interface FileCatalog {
  locale?: FileLocale;
  /** Set for a .fp3 or .fp5 file. */
  readonly isOld?: boolean;
  /** Names by id. */
  readonly tables: Map<number, string>;
  readonly sources: Map<number, FileSource>;
  readonly occurrences: FileOccurrence[];
  readonly relationships: Join[];
  readonly functions: StoredFunction[];
  readonly valueLists: FileValueList[];
  readonly scripts: Named[];
  readonly layouts: Named[];
  /** The base directories of externally stored containers, in the order of their ids. */
  readonly containerFolders: string[];
}

const FIRST_TABLE = 128;
const SECTIONS = {
  settings: 2,
  schema: 3,
  layouts: 4,
  functions: 16,
  scripts: 17,
  sources: 32,
  lists: 33,
  folders: 38,
};
const SCHEMA = { tables: '\x10', occurrences: '\x11', relationships: '\xfb' };
const KEYS = { directory: 1, order: 3, list: 5, summaries: 7, locale: 13, arity: 32, parameters: 33, body: 35 };

export function emptyCatalog(): FileCatalog {
  const lists = { occurrences: [], relationships: [], functions: [], valueLists: [], scripts: [], layouts: [] };
  return { tables: new Map(), sources: new Map(), containerFolders: [], ...lists };
}

function readSchema(tree: Tree, { tables, occurrences, relationships }: FileCatalog): void {
  while (tree.next(1)) {
    const { key } = tree;
    if (key === SCHEMA.tables)
      forEachListed(tree, 2, (id) => tables.set(id, new Entries(tree, 4).name || `Table ${id}`));
    if (key === SCHEMA.occurrences) forEachListed(tree, 2, (id) => occurrences.push(readOccurrence(tree, id)));
    if (key === SCHEMA.relationships) forEachListed(tree, 2, () => relationships.push(readRelationship(tree)));
  }
}

/** An entry that does not count its parameters is a folder or a separator. A function may have no body. */
function readFunction(tree: Tree, id: number): StoredFunction[] {
  const entries = new Entries(tree, 3, { bytes: [KEYS.arity, KEYS.parameters], formulas: [KEYS.body] });
  const parameters = entries.text(KEYS.parameters)?.split(';') ?? [];
  const body = entries.formula(KEYS.body);
  const isFunction = body !== undefined || entries.bytes(KEYS.arity).length > 0;
  return isFunction ? [{ id, name: entries.name, parameters, tokens: body?.tokens ?? '' }] : [];
}

const FLAGS_KEY = '\xf0';
/** These mark the start and the end of a folder. */
const FOLDER_FLAGS = 0x03;

/** Scripts or layouts in the user's order, from their section's directory. */
function readNames(tree: Tree): Named[] {
  const order: number[] = [];
  const names = new Map<number, string>();
  const readSummary = (id: number): void => {
    const entries = new Entries(tree, 4, { bytes: [FLAGS_KEY] });
    if (((entries.bytes(FLAGS_KEY).at(-1) ?? 0) & FOLDER_FLAGS) === 0) names.set(id, entries.name);
  };
  forEachNumbered(tree, 1, (section) => {
    if (section !== KEYS.directory) return;
    forEachNumbered(tree, 2, (part) => {
      while (part === KEYS.order && tree.next(3)) order.push(countedInteger(readBytes(tree, 3)) ?? 0);
      if (part === KEYS.summaries) forEachNumbered(tree, 3, readSummary);
    });
  });
  return order.flatMap((id) => (names.has(id) ? { id, name: names.get(id)! } : []));
}

function readSection(tree: Tree, section: number, catalog: FileCatalog): void {
  switch (section) {
    case SECTIONS.settings:
      catalog.locale = parseLocale(new Entries(tree, 1, { bytes: [KEYS.locale] }).bytes(KEYS.locale));
      return;
    case SECTIONS.schema:
      return readSchema(tree, catalog);
    case SECTIONS.layouts:
    case SECTIONS.scripts:
      for (const named of readNames(tree)) catalog[section === SECTIONS.scripts ? 'scripts' : 'layouts'].push(named);
      return;
    case SECTIONS.functions:
      return forEachListed(tree, 1, (id) => catalog.functions.push(...readFunction(tree, id)));
    case SECTIONS.sources:
      return forEachListed(tree, 1, (id) => catalog.sources.set(id, readDataSource(tree, 3, id)));
    case SECTIONS.lists:
      return forEachListed(tree, 1, (id) => catalog.valueLists.push(readValueList(tree, 3, id)));
    case SECTIONS.folders:
      return forEachNumbered(tree, 1, (key) => {
        while (key === KEYS.list && tree.next(2)) catalog.containerFolders.push(new Entries(tree, 3).name);
      });
  }
}

/** Leaves the tree before the first table. Accounts, and what scripts and layouts hold, are passed over unread. */
export function readCatalog(tree: Tree): FileCatalog {
  const catalog = emptyCatalog();
  while (tree.next(0)) {
    const section = pathInteger(tree.key) ?? 0;
    if (section >= FIRST_TABLE) {
      tree.putBack();
      break;
    }
    readSection(tree, section, catalog);
  }
  return catalog;
}
