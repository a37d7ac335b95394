/**
 * Writes a .fmp12 or .fp7 file with what the samples lack. It shares no code with the reader.
 *
 * A table is { name, fields, records, globals, objects }. A record is { id, modCount, values }, where `values` maps a
 * field's name to text, to { styled: text }, or to an array of repetitions. Everything that has an id is in its order.
 */
import { DefinitionWriter, NAME } from './definition-writer.js';
import { bytes, counted, countedInteger, pathInteger, storedText, word, wrappedInteger } from './encodings.js';
import { TreeWriter } from './tree-writer.js';

const FIRST_TABLE = 129;
const FIRST_OCCURRENCE = 1_065_089;

export const LOCALES = {
  us: { language: 21, order: 0, marks: ',./:', words: [' AM', ' PM'] },
  german: { language: 25, order: 1, marks: '.,.:', words: ['', ''] },
  finnish: { language: 2, order: 1, marks: '\u00a0,..', words: [' ap.', ' ip.'] },
  japanese: { language: 31, order: 2, marks: ',./:', words: [' 午前', ' 午後'] },
};

/** The text of a container field that holds the table's object with this number. */
export const reference = (number) => `${pathInteger(number).toString('hex').toUpperCase()}\uE000`;

const countedText = (text) => counted(storedText(text));

/** The FNAM stream. */
export const fileNames = (name, folders = '') => bytes(word(1), ...['file', folders, name].map(countedText));

function localeValue({ language, order, marks, words }) {
  const value = Buffer.alloc(28);
  value.writeUInt32BE(language);
  [...marks].forEach((mark, at) => value.writeUInt16BE(mark.charCodeAt(0), 15 + 2 * at));
  value[24] = order;
  return bytes(value, ...words.map(countedText));
}

/** `box` is [left, top, width, height, colour as 0xRRGGBB]. */
function boxValue(box) {
  if (!box) return Buffer.alloc(27);
  const value = Buffer.alloc(28);
  box.slice(0, 4).forEach((length, at) => value.writeFloatBE(length, 4 * at));
  value.writeUIntBE(box[4], 24, 3);
  return value;
}

function writeList(tree, items, writeItem) {
  tree.node(5, () => {
    for (const item of items) tree.node(item.id, () => writeItem(item));
  });
}

function writeValues(tree, fields, values) {
  for (const { id, name } of fields) {
    const repetitions = Array.isArray(values[name]) ? values[name] : [values[name]];
    repetitions.forEach((value, at) => {
      const key = at === 0 ? id : bytes(pathInteger(id), pathInteger(at + 1));
      if (value != null) tree.text(key, value.styled ?? value, { styled: value.styled !== undefined });
    });
  }
}

/** `absent` streams are in the directory alone, as { code: size }. */
function writeObject(tree, { streams, absent = {} }) {
  const sizes = [...Object.entries(streams).map(([code, stream]) => [code, stream.length]), ...Object.entries(absent)];
  tree.value(2, bytes(word(sizes.length, 2), ...sizes.flatMap(([code, size]) => [code, word(size)])));
  for (const code of Object.keys(streams).sort()) tree.binary(code, streams[code]);
}

function writeTable(tree, definitions, table) {
  const { fields, deletedFields = [], records = [], globals, objects, lastRecordId, listedIds, loneIds = [] } = table;
  if (lastRecordId) tree.value(0, countedInteger(lastRecordId));
  tree.node(3, () => {
    if (table.modCount) tree.node(1, () => tree.value([0xfc], countedInteger(table.modCount)));
    writeList(tree, fields, (field) => definitions.field(table, field));
  });
  const valued = [...fields, ...deletedFields];
  writeList(tree, records, ({ modCount, values = {} }) => {
    writeValues(tree, valued, values);
    if (modCount) tree.value([0xfc], countedInteger(modCount));
  });
  if (globals) tree.node(8, () => writeValues(tree, fields, globals));
  if (listedIds)
    tree.node(13, () => {
      tree.value(0, word(listedIds.reduce((bits, id) => bits + 2 ** id, 0)));
      for (const id of loneIds) tree.value(id, Buffer.alloc(0));
    });
  if (objects) tree.node(31, () => writeList(tree, objects, (object) => writeObject(tree, object)));
}

const numbered = (items, first) => items.map((item, at) => ({ id: first + at, ...item }));

export function writeFileMakerFile(file, contents) {
  const { locale = LOCALES.us, sources = [], relationships = [], levels } = contents;
  const tables = numbered(contents.tables, FIRST_TABLE).map((table) => ({
    ...table,
    fields: numbered(table.fields, 1),
    records: Array.isArray(table.records) ? numbered(table.records, 1) : table.records,
    objects: Array.isArray(table.objects) ? numbered(table.objects, 1) : table.objects,
  }));
  const occurrences = numbered(
    contents.occurrences ?? tables.map(({ name }) => ({ name, table: name })),
    FIRST_OCCURRENCE,
  );
  const tree = new TreeWriter(file, contents);
  const functions = numbered(contents.functions ?? [], 1);
  const valueLists = numbered(contents.valueLists ?? [], 1);
  const definitions = new DefinitionWriter(tree, { tables, occurrences, functions, valueLists });
  const writeName = ({ name }) => tree.text(NAME, name);
  if (locale) tree.node(2, () => tree.value(13, localeValue(locale)));
  tree.node(3, () => {
    tree.node(16, () => writeList(tree, tables, writeName));
    tree.node(17, () =>
      writeList(tree, occurrences, (occurrence) => {
        const table = occurrence.tableId ?? tables.find(({ name }) => name === occurrence.table)?.id ?? 9999;
        tree.value(2, bytes(wrappedInteger(occurrence.source ?? 0), wrappedInteger(table), boxValue(occurrence.box)));
        writeName(occurrence);
      }),
    );
    tree.node([0xfb], () => writeList(tree, numbered(relationships, 1), (each) => definitions.relationship(each)));
  });
  tree.node(16, () => writeList(tree, functions, (each) => definitions.customFunction(each)));
  tree.node(23, () => tree.text(1, 'an account, which no query may reach'));
  tree.node(32, () => writeList(tree, numbered(sources, 1), (each) => definitions.source(each)));
  tree.node(33, () => writeList(tree, valueLists, (each) => definitions.valueList(each)));
  if (contents.containerFolder)
    tree.node(38, () => tree.node(5, () => tree.node(word(0), () => tree.text(NAME, contents.containerFolder))));
  for (const table of tables) tree.node(table.id, () => writeTable(tree, definitions, table));
  tree.close(levels);
  return file;
}
