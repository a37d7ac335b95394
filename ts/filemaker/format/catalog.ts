/** What a file says before its tables' contents: the locale, the tables' names, and the relationships graph. */
import { pathInteger, wrappedPair } from './integers.js';
import { type FileLocale, parseLocale } from './locale.js';
import type { Tree } from './tree.js';
import { forEachListed, forEachNumbered, readBytes, readText } from './values.js';

export interface FileOccurrence {
  readonly id: number;
  readonly name: string;
  /** The id of an external data source, or 0 for this file. */
  readonly source: number;
  readonly table: number;
}

export interface Condition {
  readonly isEquality: boolean;
  readonly leftField: number;
  readonly rightField: number;
}

export interface FileRelationship {
  readonly left: number;
  readonly right: number;
  readonly conditions: readonly Condition[];
}

export interface FileCatalog {
  locale?: FileLocale;
  /** Names by id. */
  readonly tables: Map<number, string>;
  readonly sources: Map<number, string>;
  readonly occurrences: FileOccurrence[];
  readonly relationships: FileRelationship[];
}

const FIRST_TABLE = 128;
const SECTIONS = { settings: 2, schema: 3, sources: 32 };
const SCHEMA = { tables: '\x10', occurrences: '\x11', relationships: '\xfb' };
const KEYS = { definition: 2, conditions: 3, locale: 13, name: 16 };

function readNames(tree: Tree, depth: number, noun: string, names: Map<number, string>): void {
  forEachListed(tree, depth, (id) => {
    let name = '';
    forEachNumbered(tree, depth + 2, (key) => {
      if (key === KEYS.name) name = readText(tree, depth + 2);
    });
    names.set(id, name || `${noun} ${id}`);
  });
}

function readOccurrence(tree: Tree, id: number): FileOccurrence {
  let name = '';
  let ids: [number, number] | undefined;
  forEachNumbered(tree, 4, (key) => {
    if (key === KEYS.definition) ids = wrappedPair(readBytes(tree, 4));
    if (key === KEYS.name) name = readText(tree, 4);
  });
  const [source, table] = ids ?? [0, 0];
  return { id, name: name || `Occurrence ${id}`, source, table };
}

/** An id that cannot be read is 0, which no occurrence or field has. */
function readRelationship(tree: Tree): FileRelationship {
  let ids: [number, number] | undefined;
  const conditions: Condition[] = [];
  forEachNumbered(tree, 4, (key) => {
    if (key === KEYS.definition) ids = wrappedPair(readBytes(tree, 4));
    if (key !== KEYS.conditions) return;
    forEachNumbered(tree, 5, () => {
      const bytes = readBytes(tree, 5);
      const [leftField, rightField] = wrappedPair(bytes, 1) ?? [0, 0];
      conditions.push({ isEquality: bytes[0] === 0, leftField, rightField });
    });
  });
  const [left, right] = ids ?? [0, 0];
  return { left, right, conditions };
}

function readSchema(tree: Tree, { tables, occurrences, relationships }: FileCatalog): void {
  while (tree.next(1)) {
    const { key } = tree;
    if (key === SCHEMA.tables) readNames(tree, 2, 'Table', tables);
    if (key === SCHEMA.occurrences) forEachListed(tree, 2, (id) => occurrences.push(readOccurrence(tree, id)));
    if (key === SCHEMA.relationships) forEachListed(tree, 2, () => relationships.push(readRelationship(tree)));
  }
}

/** Leaves the tree before the first table. Accounts, scripts and layouts are passed over unread. */
export function readCatalog(tree: Tree): FileCatalog {
  const catalog: FileCatalog = { tables: new Map(), sources: new Map(), occurrences: [], relationships: [] };
  while (tree.next(0)) {
    const section = pathInteger(tree.key) ?? 0;
    if (section >= FIRST_TABLE) {
      tree.putBack();
      break;
    }
    if (section === SECTIONS.schema) readSchema(tree, catalog);
    if (section === SECTIONS.sources) readNames(tree, 1, 'Source', catalog.sources);
    if (section !== SECTIONS.settings) continue;
    forEachNumbered(tree, 1, (key) => {
      if (key === KEYS.locale) catalog.locale = parseLocale(readBytes(tree, 1));
    });
  }
  return catalog;
}
