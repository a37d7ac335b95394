/** A .fp3 or .fp5 file, presented as a later file would be. It holds one table, which has the file's name. */
import { emptySchema } from '../../../model/schema.js';
import { emptyCatalog } from '../catalog.js';
import { type FileObject, referenceText } from '../containers.js';
import type { FileContents } from '../contents.js';
import type { FileField } from '../fields.js';
import { countedInteger, integerLength, pathInteger } from '../integers.js';
import type { FileValue, TableReceiver } from '../tables.js';
import type { Tree } from '../tree.js';
import { forEachListed, forEachNumbered } from '../values.js';
import { parseOldLocale, readOldField, readOldValueLists } from './definitions.js';
import { type Decode, fiveByteCount, readOldBytes, readOldObject } from './values.js';

const SECTIONS = { lastRecordId: 0, settings: 2, fields: 3, records: 5, recordList: 13, library: 31, lists: 33 };
const KEYS = { fields: 5, globals: 8, locale: 13, objects: 5 };
const MOD_COUNT = '\xfc';
const PICTURES = ['JPEG', 'GIFf'];
const { nextTableId: TABLE, nextOccurrenceId: OCCURRENCE } = emptySchema('');

function readRecord(
  tree: Tree,
  depth: number,
  fields: ReadonlyMap<number | undefined, FileField>,
  decode: Decode,
): { modCount: number; values: FileValue[] } {
  const values: FileValue[] = [];
  let modCount = 0;
  while (tree.next(depth)) {
    const { key } = tree;
    if (key === MOD_COUNT) modCount = fiveByteCount(tree) + 1;
    const idLength = integerLength(key);
    const field = fields.get(pathInteger(key, 0, idLength));
    const repetition = idLength === key.length ? 1 : pathInteger(key, idLength);
    if (!field || !repetition) continue;
    const bytes = readOldBytes(tree, depth);
    const isReference =
      field.kind === 'container' && bytes.length === bytes[0]! + 1 && countedInteger(bytes) !== undefined;
    const text = isReference ? referenceText(bytes.subarray(1)) : decode(bytes);
    if (text !== '') values.push({ field, repetition, text });
  }
  return { modCount, values };
}

/** A picture's own file comes before the previews that FileMaker made of it. */
function readPicture(tree: Tree): FileObject {
  const rank = ({ code }: { code: string }): number => Number(!PICTURES.includes(code));
  return { streams: [...readOldObject(tree, 2).values()].sort((one, other) => rank(one) - rank(other)) };
}

export function readOldContents(tree: Tree, name: string, decode: Decode): FileContents {
  const catalog = { ...emptyCatalog(), isOld: true };
  const fields = new Map<number, FileField>();
  const totals = { lastRecordId: 0, listedRecords: 0 };
  let globals: FileValue[] = [];
  catalog.tables.set(TABLE, name);
  catalog.occurrences.push({ id: OCCURRENCE, name, source: 0, table: TABLE });

  function readDefinitions(section: number | undefined): void {
    if (section === SECTIONS.lastRecordId) totals.lastRecordId = countedInteger(readOldBytes(tree, 0)) ?? 0;
    forEachNumbered(tree, 1, (key) => {
      if (section === SECTIONS.settings && key === KEYS.locale)
        catalog.locale = parseOldLocale(readOldBytes(tree, 1), decode);
      if (section !== SECTIONS.fields) return;
      if (key === KEYS.fields)
        forEachNumbered(tree, 2, (id) => tree.isNode && fields.set(id, readOldField(tree, id, decode)));
      if (key === KEYS.globals) globals = readRecord(tree, 2, fields, decode).values;
    });
  }

  function readRest(section: number, receiver: TableReceiver): void {
    if (section === SECTIONS.lists) catalog.valueLists.push(...readOldValueLists(tree, OCCURRENCE, decode));
    else if (section === SECTIONS.recordList) forEachNumbered(tree, 1, () => totals.listedRecords++);
    else if (section === SECTIONS.library)
      forEachListed(tree, 1, () =>
        receiver.object(Buffer.from(tree.key, 'latin1').toString('hex'), () => readPicture(tree)),
      );
    else if (section === SECTIONS.records)
      forEachNumbered(tree, 1, (id) => {
        if (!tree.isNode) return;
        const { modCount, values } = readRecord(tree, 2, fields, decode);
        receiver.record(id, modCount, values);
      });
  }

  while (tree.next(0)) {
    if (tree.key >= String.fromCharCode(SECTIONS.records)) {
      tree.putBack();
      break;
    }
    readDefinitions(pathInteger(tree.key));
  }
  return {
    catalog,
    readTables(receive) {
      const receiver = receive({ id: TABLE, name, fields: [...fields.values()], modCount: 0 });
      receiver.globals(globals);
      forEachNumbered(tree, 0, (section) => readRest(section, receiver));
      receiver.end(totals);
    },
  };
}
