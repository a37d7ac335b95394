/** The locale, the fields and the value lists of a .fp3 or .fp5 file. */
import { DefinitionReader } from '../cursor.js';
import type { FileEntry, FileField } from '../fields.js';
import { FILE_DATE_ORDERS, type FileLocale } from '../locale.js';
import type { Tree } from '../tree.js';
import { customItems, type FileListItems, type FileValueList } from '../value-lists.js';
import { forEachNumbered } from '../values.js';
import { type Decode, readOldBytes, readOldObject } from './values.js';

const LOCALE = { decimal: 3, dateOrder: 4, date: 5, time: 6, morning: 7, afternoon: 13, size: 19 };

export function parseOldLocale(bytes: Buffer, decode: Decode): FileLocale | undefined {
  const dateOrder = FILE_DATE_ORDERS[bytes[LOCALE.dateOrder] ?? -1];
  const mark = (at: number): string => decode(bytes.subarray(at, at + 1));
  const word = (at: number): string => decode(bytes.subarray(at + 1, at + 1 + Math.min(bytes[at]!, 5))).trim();
  if (!dateOrder || bytes.length < LOCALE.size || !/[.,]/.test(mark(LOCALE.decimal))) return undefined;
  return {
    ...{ language: 'en', dateOrder, morning: word(LOCALE.morning), afternoon: word(LOCALE.afternoon) },
    ...{ decimalSeparator: mark(LOCALE.decimal), dateSeparator: mark(LOCALE.date), timeSeparator: mark(LOCALE.time) },
  };
}

const KEYS = { name: 1, definition: 2, stamp: 7, nextSerial: 12 };
const KINDS = ['text', 'number', 'date', 'time', 'container'] as const;
const ROLES = { ordinary: 1, stored: 2, summary: 3, global: 5 };
const DEFINITION = { size: 12, role: 0, kind: 1, indexed: 2, options: 6, entry: 7, rules: 9, repetitions: 10 };
const FLAGS = { repeats: 0x02, entersStamp: 0x01, entersSerial: 0x02, unique: 0x10 };
const STAMPS: readonly FileEntry[] = [
  { kind: 'creation', stamp: 'date' },
  { kind: 'creation', stamp: 'time' },
  { kind: 'modification', stamp: 'date' },
  { kind: 'modification', stamp: 'time' },
];
const UNKNOWN_ENTRY: FileEntry = { kind: 'other', what: 'an option whose code is not known' };

function* entriesOf(flags: number, values: ReadonlyMap<number, Buffer>, decode: Decode): Generator<FileEntry> {
  const next = values.get(KEYS.nextSerial);
  if (flags & FLAGS.entersStamp) yield STAMPS[values.get(KEYS.stamp)?.[0] ?? -1] ?? UNKNOWN_ENTRY;
  if (flags & FLAGS.entersSerial) yield { kind: 'serial', text: next && decode(next), step: 1 };
  if (flags & ~(FLAGS.entersStamp | FLAGS.entersSerial)) yield UNKNOWN_ENTRY;
}

/** The codes of functions in these files are not known, so no formula is read. */
export function readOldField(tree: Tree, id: number, decode: Decode): FileField {
  const values = new Map<number, Buffer>();
  forEachNumbered(tree, 3, (key) => Object.values(KEYS).includes(key) && values.set(key, readOldBytes(tree, 3)));
  const definition = values.get(KEYS.definition);
  if (!definition || definition.length < DEFINITION.size) throw tree.damaged('a field with no definition');
  const role = definition[DEFINITION.role]!;
  const isOrdinary = role === ROLES.ordinary;
  const repeats = (definition[DEFINITION.options]! & FLAGS.repeats) !== 0;
  return {
    id,
    name: decode(values.get(KEYS.name) ?? Buffer.alloc(0)) || `Field ${id}`,
    class: isOrdinary || role === ROLES.global ? 'normal' : role === ROLES.summary ? 'summary' : 'calculation',
    kind: KINDS[definition[DEFINITION.kind]! - 1],
    repetitions: repeats ? Math.max(definition.readUInt16BE(DEFINITION.repetitions), 1) : 1,
    global: role === ROLES.global,
    unstored: !Object.values(ROLES).includes(role),
    indexed: definition[DEFINITION.indexed] === 1,
    notEmpty: false,
    unique: isOrdinary && (definition[DEFINITION.rules]! & FLAGS.unique) !== 0,
    entries: isOrdinary ? [...entriesOf(definition[DEFINITION.entry]!, values, decode)] : [],
  };
}

const LISTS = { objects: 5, names: 31, kindAt: 1, fieldAt: 2, fileAt: 34 };

function listItems(tree: Tree, occurrence: number, decode: Decode): FileListItems {
  const streams = readOldObject(tree, 2);
  const definition = streams.get('VDEF')?.bytes ?? Buffer.alloc(0);
  const kind = definition[LISTS.kindAt] ?? 0;
  if (kind === 0) return customItems(decode(streams.get('LIST')?.bytes ?? Buffer.alloc(0)));
  const [field, file] = [LISTS.fieldAt, LISTS.fileAt].map((at) => new DefinitionReader(definition, at).id());
  return kind === 1 && file === 0 ? { kind: 'field', first: { occurrence, field: field! } } : { kind: 'unknown' };
}

/** The tree stands at their section. */
export function readOldValueLists(tree: Tree, occurrence: number, decode: Decode): FileValueList[] {
  const items = new Map<number, FileListItems>();
  const lists: FileValueList[] = [];
  forEachNumbered(tree, 1, (part) => {
    if (part === LISTS.objects) forEachNumbered(tree, 2, (id) => items.set(id, listItems(tree, occurrence, decode)));
    if (part !== LISTS.names) return;
    forEachNumbered(tree, 2, (id) => {
      lists.push({ id, name: decode(readOldBytes(tree, 2)), modCount: 0, items: items.get(id) ?? { kind: 'unknown' } });
    });
  });
  return lists;
}
