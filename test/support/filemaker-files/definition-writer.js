/**
 * Writes the definitions of fields, relationships, value lists, custom functions and data sources. A field is named
 * "Occurrence.field", and in a formula as FileMaker does. An occurrence of another file lists its `fields` by name.
 */
import { bytes, countedInteger, word, wrappedInteger } from './encodings.js';
import { formulaTokens, sizedText } from './formula-writer.js';

const KINDS = ['text', 'number', 'date', 'time', 'timestamp', 'container'];
const CLASSES = ['normal', 'calculation', 'summary'];
const OPERATORS = ['=', '<>', '<', '<=', '>', '>=', 'x'];
const OPERATIONS = { total: 1, average: 2, count: 3, minimum: 4, maximum: 5, deviation: 6, list: 9 };
export const NAME = 16;

const bits = (...flags) => flags.reduce((sum, [isSet, bit]) => sum | (isSet ? bit : 0), 0);
const slot = (id) => bytes(wrappedInteger(id), 0xaa, 0xbb, 0xcc).subarray(0, 6);
const NO_PLACE = bytes(wrappedInteger(0), wrappedInteger(0), word(1, 2));

function definitionOf(field) {
  const value = Buffer.alloc(26);
  const { formula, unstored, summary, enters, lookup, range } = field;
  value[0] = 1 + CLASSES.indexOf(field.class ?? (summary ? 'summary' : formula ? 'calculation' : 'normal'));
  value[1] = 1 + KINDS.indexOf(field.kind ?? (summary ? 'number' : 'text'));
  value[3] = field.stamp ?? 0;
  value[7] = field.unicode ? 2 : 21;
  value[8] = bits([field.indexed, 0x80]);
  value[9] = bits([field.global, 1], [unstored, 2]);
  value[10] = bits([lookup, 4]);
  value[11] = bits([field.stamp !== undefined, 1], [field.nextSerial, 2], [field.data, 4], [enters, 8]);
  value[11] |= bits([field.always, 0x20], [field.replaces, 0x80]);
  value[14] = bits([field.valueList, 1], [field.maxLength, 2], [field.timeOfDay, 0x40]);
  value[15] = bits([field.validates, 1], [field.notEmpty, 0x08], [field.unique, 0x10], [field.existing, 0x20]);
  value[15] |= bits([range, 0x40], [field.message, 0x80]);
  value.writeUInt32BE(field.step ?? 1, 16);
  value.writeUInt32BE(field.maxLength ?? 0, 20);
  value.writeUInt16BE(field.repetitions ?? 1, 24);
  return value;
}

export class DefinitionWriter {
  /** Each of `file`'s lists has its ids already. */
  constructor(tree, file) {
    this.tree = tree;
    this.file = file;
  }

  field(table, field) {
    const { tree } = this;
    const { summary, lookup, range } = field;
    const context =
      field.context ?? this.file.occurrences.find((each) => !each.source && each.table === table.name)?.name;
    tree.value(2, definitionOf(field));
    if (field.comment) tree.text(3, field.comment);
    if (field.formula ?? field.enters) this.#formula(5, field.formula ?? field.enters, context);
    if (field.valueList) tree.value(7, wrappedInteger(this.#listId(field.valueList)));
    if (lookup) {
      const source = this.#ids(lookup.from).map(slot);
      tree.value(8, bytes(lookup.otherwise ? 3 : 0, 0, ...source, word(1, 2), slot(this.#occurrence(context).id)));
    }
    if (summary) {
      const { id } = table.fields.find(({ name }) => name === field.of);
      tree.value(9, bytes(OPERATIONS[summary], field.running ? 4 : 0, slot(0), slot(id), word(1, 2), Buffer.alloc(14)));
    }
    if (field.nextSerial) tree.text(12, field.nextSerial);
    if (field.data ?? lookup?.otherwise) tree.text(13, field.data ?? lookup.otherwise);
    tree.text(NAME, field.name);
    if (field.message) tree.text(24, field.message);
    if (field.validates) this.#formula(25, field.validates, context);
    range?.forEach((bound, at) => tree.text(33 + at, bound));
    if (field.modCount) tree.value([0xfc], countedInteger(field.modCount));
  }

  /** `sort` and `deletes` are for the right side. A key of `sort` is [field, 'descending' or a value list's name]. */
  relationship({ on, sort = [], deletes }) {
    const { tree } = this;
    const keys = sort.map(([field, order]) => {
      const list = order && order !== 'descending' && this.#listId(order);
      return bytes(this.#place(field), NO_PLACE, list ? wrappedInteger(list) : 0, list ? 2 : order ? 1 : 0, word(0));
    });
    const sides = [on[0][0], on[0][2]].map((end) => wrappedInteger(this.#ids(end)[0]));
    const flags = bits([deletes, 1], [keys.length > 0, 0x40]);
    tree.value(2, bytes(...sides, word(keys.length), ...keys, word(0), word(flags)));
    tree.node(3, () =>
      on.forEach(([left, operator, right], at) =>
        tree.value(
          at + 1,
          bytes(OPERATORS.indexOf(operator), ...[left, right].map((end) => wrappedInteger(this.#ids(end)[1]))),
        ),
      ),
    );
  }

  valueList({ name, items, field, sortedBy, relatedTo }) {
    const flags = word(bits([relatedTo, 1], [sortedBy, 2]), 2);
    const start = wrappedInteger(relatedTo ? this.#occurrence(relatedTo).id : 0);
    if (field)
      this.tree.value(2, bytes(1, flags, this.#place(field), sortedBy ? this.#place(sortedBy) : NO_PLACE, start));
    else this.tree.text(3, items.join('\r'));
    this.tree.text(NAME, name);
  }

  customFunction({ name, parameters, body }) {
    this.tree.text(NAME, name);
    if (parameters.length > 0) this.tree.text(33, parameters.join(';'));
    this.#formula(35, body);
  }

  /** `path` is scheme, folder and name. */
  source({ name, path }) {
    const parts = path?.map((part) => sizedText(part.replaceAll('..', '\uE001').replaceAll('/', '\uE000')));
    this.tree.text(NAME, name);
    if (parts) this.tree.value([0x82], bytes(word(1), ...parts));
  }

  #occurrence(name) {
    return this.file.occurrences.find((occurrence) => occurrence.name === name);
  }

  #listId(name) {
    return this.file.valueLists.find((list) => list.name === name).id;
  }

  #find(occurrenceName, fieldName) {
    const occurrence = this.#occurrence(occurrenceName);
    const own = this.file.tables.find(({ name }) => name === occurrence?.table)?.fields;
    const fields = occurrence?.fields?.map((name, at) => ({ name, id: at + 1 })) ?? own;
    const field = fields?.find(({ name }) => name === fieldName);
    return field && [occurrence.id, field.id];
  }

  #ids(text) {
    return this.#find(...text.split('.'));
  }

  #place(text) {
    return bytes(...this.#ids(text).map(wrappedInteger), word(1, 2));
  }

  #formula(key, formula, context) {
    const names = {
      field: (occurrence, name) => this.#find(occurrence ?? context, name),
      function: (name) => this.file.functions.find((each) => each.name === name)?.id,
    };
    this.tree.node(key, () => {
      if (context) this.tree.value(4, countedInteger(this.#occurrence(context).id));
      this.tree.binary(5, formulaTokens(formula, names));
    });
  }
}
