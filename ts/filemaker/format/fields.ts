/** The definitions of a table's fields. */
import { decodeText } from './text.js';
import type { Tree } from './tree.js';
import { forEachListed, forEachNumbered, readBytes, readText } from './values.js';

const CLASSES = ['normal', 'calculation', 'summary'] as const;
const KINDS = ['text', 'number', 'date', 'time', 'timestamp', 'container'] as const;
const STAMPS = ['date', 'time', 'timestamp', 'user', 'user'] as const;

/** What FileMaker enters by itself. `text` is absent where it could not be read. */
export type AutoEntry =
  | { readonly kind: 'serial' | 'data'; readonly text?: string }
  | { readonly kind: 'creation' | 'modification'; readonly stamp: (typeof STAMPS)[number] }
  | { readonly kind: 'calculation' };

export interface FileField {
  readonly id: number;
  readonly name: string;
  readonly comment?: string;
  readonly class: (typeof CLASSES)[number];
  /** Absent if the definition names a type that is not known. */
  readonly kind?: (typeof KINDS)[number];
  readonly repetitions: number;
  readonly global: boolean;
  readonly unstored: boolean;
  readonly indexed: boolean;
  /** Validation rules, which older records need not obey. */
  readonly notEmpty: boolean;
  readonly unique: boolean;
  readonly maxLength?: number;
  readonly autoEntry?: AutoEntry;
}

const KEYS = { definition: 2, comment: 3, nextSerial: 12, data: 13, name: 16 };
const DEFINITION = { size: 26, classAt: 0, kindAt: 1, stampAt: 3, maxLengthAt: 20, repetitionsAt: 24 };

/** Each is a byte of the definition, and a bit of that. */
const FLAGS = {
  indexed: [8, 0x80],
  global: [9, 0x01],
  unstored: [9, 0x02],
  entersStamp: [11, 0x01],
  entersSerial: [11, 0x02],
  entersData: [11, 0x04],
  entersCalculation: [11, 0x08],
  hasMaxLength: [14, 0x02],
  notEmpty: [15, 0x08],
  unique: [15, 0x10],
} as const;

function has(definition: Buffer, flag: keyof typeof FLAGS): boolean {
  const [at, bit] = FLAGS[flag];
  return (definition[at]! & bit) !== 0;
}

function autoEntryOf(definition: Buffer, texts: ReadonlyMap<number, string | undefined>): AutoEntry | undefined {
  const stamp = definition[DEFINITION.stampAt]!;
  if (has(definition, 'entersCalculation')) return { kind: 'calculation' };
  if (has(definition, 'entersSerial')) return { kind: 'serial', text: texts.get(KEYS.nextSerial) };
  if (has(definition, 'entersData')) return { kind: 'data', text: texts.get(KEYS.data) };
  if (!has(definition, 'entersStamp') || stamp >= 2 * STAMPS.length) return undefined;
  return { kind: stamp < STAMPS.length ? 'creation' : 'modification', stamp: STAMPS[stamp % STAMPS.length]! };
}

function readField(tree: Tree, id: number): FileField {
  let definition: Buffer = Buffer.alloc(0);
  const texts = new Map<number, string | undefined>();
  forEachNumbered(tree, 4, (key) => {
    if (key === KEYS.definition) definition = readBytes(tree, 4);
    else if (key === KEYS.name || key === KEYS.comment) texts.set(key, readText(tree, 4));
    else if ((key === KEYS.nextSerial || key === KEYS.data) && !tree.isNode)
      texts.set(key, decodeText(tree.bytes, tree.start, tree.end));
  });
  if (definition.length < DEFINITION.size) throw tree.damaged('a field with no definition');
  const fieldClass = CLASSES[definition[DEFINITION.classAt]! - 1] ?? 'normal';
  const isEntered = fieldClass === 'normal';
  return {
    id,
    name: texts.get(KEYS.name) || `Field ${id}`,
    comment: texts.get(KEYS.comment) || undefined,
    class: fieldClass,
    kind: KINDS[definition[DEFINITION.kindAt]! - 1],
    repetitions: Math.max(definition.readUInt16BE(DEFINITION.repetitionsAt), 1),
    global: has(definition, 'global'),
    unstored: fieldClass === 'calculation' && has(definition, 'unstored'),
    indexed: has(definition, 'indexed'),
    notEmpty: isEntered && has(definition, 'notEmpty'),
    unique: isEntered && has(definition, 'unique'),
    maxLength:
      isEntered && has(definition, 'hasMaxLength') ? definition.readUInt32BE(DEFINITION.maxLengthAt) : undefined,
    autoEntry: isEntered ? autoEntryOf(definition, texts) : undefined,
  };
}

/** The tree stands at the table's node of definitions. Gives the fields in the order of their creation. */
export function readFields(tree: Tree): FileField[] {
  const fields: FileField[] = [];
  forEachListed(tree, 2, (id) => fields.push(readField(tree, id)));
  return fields;
}
