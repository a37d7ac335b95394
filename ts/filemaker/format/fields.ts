/** The definitions of a table's fields. */
import type { Summary } from '../../model/schema.js';
import type { FieldPlace, FormulaDefinition, Validation } from '../../model/solution.js';
import { DefinitionReader } from './cursor.js';
import { Entries } from './entries.js';
import type { Tree } from './tree.js';
import { forEachNumbered } from './values.js';

const CLASSES = ['normal', 'calculation', 'summary'] as const;
const KINDS = ['text', 'number', 'date', 'time', 'timestamp', 'container'] as const;
const STAMPS = ['date', 'time', 'timestamp', 'user', 'user'] as const;

/** What FileMaker enters by itself, apart from a formula. `other` is an option that fmsql cannot apply. */
export type FileEntry =
  | { readonly kind: 'serial'; readonly text?: string; readonly step: number }
  | { readonly kind: 'data'; readonly text?: string }
  | { readonly kind: 'creation' | 'modification'; readonly stamp: (typeof STAMPS)[number] }
  | { readonly kind: 'lookup'; readonly context: number; readonly from: FieldPlace; readonly otherwise?: string }
  | { readonly kind: 'other'; readonly what: string };

export interface FileValidation extends Omit<Validation, 'formula'> {
  readonly formula?: FormulaDefinition;
}

export interface FileField {
  readonly id: number;
  readonly name: string;
  readonly comment?: string;
  readonly modCount?: number;
  readonly class: (typeof CLASSES)[number];
  /** Absent if the definition names a type that is not known. */
  readonly kind?: (typeof KINDS)[number];
  readonly repetitions: number;
  readonly global: boolean;
  readonly unstored: boolean;
  readonly indexed: boolean;
  /** Its index language is Unicode, which tells case and accents apart. */
  readonly matchesExactly?: boolean;
  /** Absent where a calculation's formula, or a summary's definition, cannot be read. */
  readonly formula?: FormulaDefinition;
  readonly summary?: Summary;
  /** Validation rules, which older records need not obey. */
  readonly notEmpty: boolean;
  readonly unique: boolean;
  readonly maxLength?: number;
  readonly validation?: FileValidation;
  readonly entries: readonly FileEntry[];
  readonly entryFormula?: FormulaDefinition & { readonly replaces?: boolean };
}

const KEYS = {
  ...{ definition: 2, comment: 3, valueList: 7, lookup: 8, summary: 9, nextSerial: 12, data: 13 },
  ...{ message: 24, least: 33, most: 34 },
};
const FORMULAS = { own: 5, validation: 25 };
const DEFINITION = {
  size: 26,
  classAt: 0,
  kindAt: 1,
  stampAt: 3,
  languageAt: 7,
  stepAt: 16,
  lengthAt: 20,
  repeatsAt: 24,
};
const UNICODE_LANGUAGE = 2;
const SECTIONS = { directory: 1, list: 5 };

/** Each is a byte of the definition, and a bit of that. An option that is off may leave its data behind. */
const FLAGS = {
  indexed: [8, 0x80],
  global: [9, 0x01],
  unstored: [9, 0x02],
  looksUp: [10, 0x04],
  entersStamp: [11, 0x01],
  entersSerial: [11, 0x02],
  entersData: [11, 0x04],
  entersFormula: [11, 0x08],
  entersLastVisited: [11, 0x10],
  evaluatesAlways: [11, 0x20],
  replaces: [11, 0x80],
  inValueList: [14, 0x01],
  hasMaxLength: [14, 0x02],
  isTimeOfDay: [14, 0x40],
  validatesByFormula: [15, 0x01],
  notEmpty: [15, 0x08],
  unique: [15, 0x10],
  isExisting: [15, 0x20],
  inRange: [15, 0x40],
  hasMessage: [15, 0x80],
} as const;

/** Gives undefined for a flag that is clear, which keeps it out of the catalog. */
type Has = (flag: keyof typeof FLAGS) => true | undefined;

const AGGREGATES: Partial<Record<number, Summary['aggregate']>> = {
  1: 'SUM',
  2: 'AVG',
  3: 'COUNT',
  4: 'MIN',
  5: 'MAX',
  9: 'LIST',
};
const RUNNING = 0x04;

/** Gives nothing for an operation or an option whose code is not known, such as a weighted average. */
function summaryOf(bytes: Buffer): Summary | undefined {
  const reader = new DefinitionReader(bytes);
  const aggregate = AGGREGATES[reader.integer(1)];
  const options = reader.integer(1);
  reader.slot();
  const field = reader.slot();
  return aggregate && reader.isWhole && (options & ~RUNNING) === 0
    ? { aggregate, field, running: options > 0 }
    : undefined;
}

const WITHOUT_MATCH = { nothing: 0, fixedText: 3 };

function lookupOf(entries: Entries): FileEntry {
  const reader = new DefinitionReader(entries.bytes(KEYS.lookup));
  const withoutMatch = reader.integer(1);
  reader.integer(1);
  const from = { occurrence: reader.slot(), field: reader.slot() };
  reader.integer(2);
  const context = reader.slot();
  if (!reader.isWhole || !Object.values(WITHOUT_MATCH).includes(withoutMatch))
    return { kind: 'other', what: 'a lookup of the next lower or higher value' };
  const otherwise = withoutMatch === WITHOUT_MATCH.fixedText ? (entries.text(KEYS.data) ?? '') : undefined;
  return { kind: 'lookup', context, from, otherwise };
}

function* entriesOf(definition: Buffer, has: Has, entries: Entries): Generator<FileEntry> {
  const stamp = definition[DEFINITION.stampAt]!;
  const step = definition.readUInt32BE(DEFINITION.stepAt) || 1;
  if (has('entersSerial')) yield { kind: 'serial', text: entries.text(KEYS.nextSerial), step };
  if (has('entersData')) yield { kind: 'data', text: entries.text(KEYS.data) };
  if (has('entersStamp') && stamp < 2 * STAMPS.length)
    yield { kind: stamp < STAMPS.length ? 'creation' : 'modification', stamp: STAMPS[stamp % STAMPS.length]! };
  if (has('looksUp')) yield lookupOf(entries);
  if (has('entersLastVisited')) yield { kind: 'other', what: 'the value from the last visited record' };
  if (has('entersFormula') && !entries.formula(FORMULAS.own))
    yield { kind: 'other', what: 'a formula that is missing' };
}

function validationOf(has: Has, entries: Entries): FileValidation | undefined {
  const rules: FileValidation = {
    valueList: has('inValueList') && (new DefinitionReader(entries.bytes(KEYS.valueList)).id() || undefined),
    range: has('inRange') && [entries.text(KEYS.least) ?? '', entries.text(KEYS.most) ?? ''],
    isExisting: has('isExisting'),
    isTimeOfDay: has('isTimeOfDay'),
    formula: has('validatesByFormula') && entries.formula(FORMULAS.validation),
  };
  const message = has('hasMessage') && entries.text(KEYS.message);
  return Object.values(rules).some((rule) => rule !== undefined) ? { ...rules, message } : undefined;
}

function readField(tree: Tree, id: number): FileField {
  const entries = new Entries(tree, 4, { bytes: Object.values(KEYS), formulas: Object.values(FORMULAS) });
  const definition = entries.bytes(KEYS.definition);
  if (definition.length < DEFINITION.size) throw tree.damaged('a field with no definition');
  const has: Has = (flag) => (definition[FLAGS[flag][0]]! & FLAGS[flag][1]) !== 0 || undefined;
  const stored = entries.formula(FORMULAS.own);
  const formula = stored && { ...stored, skipsEmpty: !has('evaluatesAlways') || undefined };
  const field: FileField = {
    id,
    name: entries.name || `Field ${id}`,
    comment: entries.text(KEYS.comment),
    modCount: entries.modCount || undefined,
    class: CLASSES[definition[DEFINITION.classAt]! - 1] ?? 'normal',
    kind: KINDS[definition[DEFINITION.kindAt]! - 1],
    repetitions: Math.max(definition.readUInt16BE(DEFINITION.repeatsAt), 1),
    global: has('global') ?? false,
    indexed: has('indexed') ?? false,
    matchesExactly: definition[DEFINITION.languageAt] === UNICODE_LANGUAGE || undefined,
    ...{ unstored: false, notEmpty: false, unique: false, entries: [] },
  };
  if (field.class === 'summary') return { ...field, summary: summaryOf(entries.bytes(KEYS.summary)) };
  if (field.class === 'calculation') return { ...field, formula, unstored: has('unstored') ?? false };
  return {
    ...field,
    notEmpty: has('notEmpty') ?? false,
    unique: has('unique') ?? false,
    maxLength: has('hasMaxLength') && definition.readUInt32BE(DEFINITION.lengthAt),
    validation: validationOf(has, entries),
    entries: [...entriesOf(definition, has, entries)],
    entryFormula: has('entersFormula') && formula && { ...formula, replaces: has('replaces') },
  };
}

/**
 * The tree stands at the table's node of definitions. Gives the fields in the order of their creation, and how often
 * they were changed.
 */
export function readFields(tree: Tree): { fields: FileField[]; modCount: number } {
  const fields: FileField[] = [];
  let modCount = 0;
  forEachNumbered(tree, 2, (section) => {
    if (section === SECTIONS.directory) modCount = new Entries(tree, 3).modCount;
    if (section === SECTIONS.list) forEachNumbered(tree, 3, (id) => tree.isNode && fields.push(readField(tree, id)));
  });
  return { fields, modCount };
}
