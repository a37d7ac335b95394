/** Streams the tables' contents in the order in which they lie: fields, records, globals, and containers' objects. */
import type { FileCatalog } from './catalog.js';
import { type FileObject, readObject } from './containers.js';
import { type FileField, readFields } from './fields.js';
import { countedInteger, integerLength, pathInteger } from './integers.js';
import type { Tree } from './tree.js';
import { forEachNumbered, readBytes, readText } from './values.js';

export interface FileTable {
  readonly id: number;
  readonly name: string;
  readonly fields: readonly FileField[];
  /** How often its fields were changed. */
  readonly modCount: number;
}

/** Whatever the field's type, a value is the text that was typed. An empty field has none. */
export interface FileValue {
  readonly field: FileField;
  readonly repetition: number;
  readonly text: string;
}

export interface TableTotals {
  /** The highest record id that was ever given out. */
  lastRecordId: number;
  /** How many records the table's own list of ids has, or 0 where it has no list. */
  listedRecords: number;
}

export interface TableReceiver {
  record(id: number, modCount: number, values: readonly FileValue[]): void;
  globals(values: readonly FileValue[]): void;
  /** `read` gives the object, and works only during this call. */
  object(key: string, read: () => FileObject): void;
  end(totals: TableTotals): void;
}

const SECTIONS = { lastRecordId: 0, fields: 3, records: 5, globals: 8, recordList: 13, library: 31 };
const OBJECTS = 5;
const MOD_COUNT = '\xfc';

/** A key is a field's id, and after that the repetition unless it is the first. */
function readRecord(
  tree: Tree,
  depth: number,
  fields: ReadonlyMap<number | undefined, FileField>,
): { modCount: number; values: FileValue[] } {
  const values: FileValue[] = [];
  let modCount = 0;
  while (tree.next(depth)) {
    const { key } = tree;
    if (key === MOD_COUNT && !tree.isNode) modCount = countedInteger(tree.bytes, tree.start) ?? 0;
    const idLength = integerLength(key);
    const field = fields.get(pathInteger(key, 0, idLength));
    const repetition = idLength === key.length ? 1 : pathInteger(key, idLength);
    // A deleted field may leave its values behind.
    if (!field || !repetition) continue;
    const text = readText(tree, depth);
    if (text !== '') values.push({ field, repetition, text });
  }
  return { modCount, values };
}

function countBits(bytes: Buffer): number {
  let count = 0;
  for (let byte of bytes) for (; byte > 0; byte &= byte - 1) count++;
  return count;
}

function readTable(tree: Tree, id: number, name: string, receive: (table: FileTable) => TableReceiver): void {
  const totals: TableTotals = { lastRecordId: 0, listedRecords: 0 };
  let definitions: Pick<FileTable, 'fields' | 'modCount'> = { fields: [], modCount: 0 };
  let byId = new Map<number, FileField>();
  let started: TableReceiver | undefined;
  const receiver = (): TableReceiver => (started ??= receive({ id, name, ...definitions }));
  forEachNumbered(tree, 1, (section) => {
    switch (section) {
      case SECTIONS.lastRecordId:
        totals.lastRecordId = countedInteger(readBytes(tree, 1)) ?? 0;
        return;
      case SECTIONS.fields:
        definitions = readFields(tree);
        byId = new Map(definitions.fields.map((field) => [field.id, field]));
        return;
      case SECTIONS.records:
        return forEachNumbered(tree, 2, (recordId) => {
          if (!tree.isNode) return;
          const { modCount, values } = readRecord(tree, 3, byId);
          receiver().record(recordId, modCount, values);
        });
      case SECTIONS.globals:
        return receiver().globals(readRecord(tree, 2, byId).values);
      case SECTIONS.recordList:
        return forEachNumbered(tree, 2, () => {
          // An entry with no value stands for one lone record.
          totals.listedRecords += tree.start === tree.end ? 1 : countBits(tree.bytes.subarray(tree.start, tree.end));
        });
      case SECTIONS.library:
        return forEachNumbered(tree, 2, (part) => {
          while (part === OBJECTS && tree.next(3))
            receiver().object(Buffer.from(tree.key, 'latin1').toString('hex'), () => readObject(tree, 3));
        });
    }
  });
  receiver().end(totals);
}

/** Reads the tree to its end. `receive` is called once for each of the catalog's tables. */
export function readTables(tree: Tree, catalog: FileCatalog, receive: (table: FileTable) => TableReceiver): void {
  const unread = new Map(catalog.tables);
  forEachNumbered(tree, 0, (id) => {
    const name = unread.get(id);
    if (name !== undefined) readTable(tree, id, name, receive);
    unread.delete(id);
  });
  for (const [id, name] of unread)
    receive({ id, name, fields: [], modCount: 0 }).end({ lastRecordId: 0, listedRecords: 0 });
}
