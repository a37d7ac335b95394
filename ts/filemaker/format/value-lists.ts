/** The definitions of value lists. */
import type { ListItems, ValueList } from '../../model/solution.js';
import { DefinitionReader } from './cursor.js';
import { Entries } from './entries.js';
import type { Tree } from './tree.js';

/** A list of another file's has two ids, the data source's and the list's, in an order that is not known. */
export type FileListItems = Exclude<ListItems, { kind: 'borrowed' }> | { kind: 'elsewhere'; ids: [number, number] };

export interface FileValueList extends Omit<ValueList, 'items'> {
  readonly items: FileListItems;
}

const KEYS = { definition: 2, items: 3 };
const KINDS = { custom: 0, field: 1, elsewhere: 2 };
const FLAGS = { related: 0x01, sortsBySecond: 0x02, showsSecondOnly: 0x04 };

export function customItems(text: string): FileListItems {
  return { kind: 'custom', items: text.split(/[\r\n]/).filter((item) => item !== '') };
}

function itemsOf(entries: Entries): FileListItems {
  const reader = new DefinitionReader(entries.bytes(KEYS.definition));
  const kind = reader.integer(1);
  if (kind === KINDS.custom) return customItems(entries.text(KEYS.items) ?? '');
  const flags = reader.integer(2);
  const [first, second, start] = [reader.place(), reader.place(), reader.id()];
  if (kind === KINDS.elsewhere) return { kind: 'elsewhere', ids: [reader.id(), reader.id()] };
  if (kind !== KINDS.field || !reader.isWhole) return { kind: 'unknown' };
  const isBySecond = second.field !== 0 && (flags & (FLAGS.sortsBySecond | FLAGS.showsSecondOnly)) !== 0;
  const relatedTo = flags & FLAGS.related ? start : undefined;
  return { kind: 'field', first, sortedBy: isBySecond ? second : undefined, relatedTo };
}

export function readValueList(tree: Tree, depth: number, id: number): FileValueList {
  const entries = new Entries(tree, depth, { bytes: Object.values(KEYS) });
  return { id, name: entries.name || `Value list ${id}`, modCount: entries.modCount, items: itemsOf(entries) };
}
