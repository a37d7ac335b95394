/** The relationships graph: occurrences, and the relationships between them. */
import { type GraphNode, type Join, JOIN_OPERATORS, type JoinCondition, type SortOrder } from '../../model/solution.js';
import { DefinitionReader } from './cursor.js';
import { Entries } from './entries.js';
import type { Tree } from './tree.js';
import { forEachNumbered, readBytes } from './values.js';

export interface FileOccurrence extends Pick<GraphNode, 'id' | 'name' | 'box'> {
  /** The id of an external data source, or 0 for this file. */
  readonly source: number;
  readonly table: number;
}

const KEYS = { definition: 2, conditions: 3 };
const FLAGS = { deletesRight: 0x01, deletesLeft: 0x02, sortsRight: 0x40, sortsLeft: 0x80 };
const ORDERS = { descending: 1, byValueList: 2 };
const DEPTH = 4;

function readBox(reader: DefinitionReader): GraphNode['box'] {
  const box = { left: reader.float(), top: reader.float(), width: reader.float(), height: reader.float() };
  reader.integer(4);
  reader.integer(4);
  const color = `#${reader.integer(4).toString(16).padStart(8, '0').slice(0, 6)}`;
  return reader.isWhole && box.width > 0 && Object.values(box).every(Number.isFinite) ? { ...box, color } : undefined;
}

export function readOccurrence(tree: Tree, id: number): FileOccurrence {
  const entries = new Entries(tree, DEPTH, { bytes: [KEYS.definition] });
  const reader = new DefinitionReader(entries.bytes(KEYS.definition));
  return {
    id,
    name: entries.name || `Occurrence ${id}`,
    source: reader.id(),
    table: reader.id(),
    box: readBox(reader),
  };
}

function readSortList(reader: DefinitionReader): SortOrder[] {
  const keys: SortOrder[] = [];
  reader.integer(2);
  for (let count = reader.integer(2); count > 0 && reader.isWhole; count--) {
    const place = reader.place();
    reader.place();
    const list = reader.id();
    const order = reader.integer(1);
    reader.integer(4);
    const valueList = order === ORDERS.byValueList ? list : undefined;
    keys.push({ ...place, descending: order === ORDERS.descending || undefined, valueList });
  }
  return keys;
}

function readCondition(bytes: Buffer): JoinCondition | undefined {
  const reader = new DefinitionReader(bytes);
  const operator = JOIN_OPERATORS[reader.integer(1)];
  return operator && { operator, left: reader.id(), right: reader.id() };
}

export function readRelationship(tree: Tree): Join {
  const conditions: (JoinCondition | undefined)[] = [];
  const other = (key: number): void => {
    if (key === KEYS.conditions)
      forEachNumbered(tree, DEPTH + 1, () => conditions.push(readCondition(readBytes(tree, DEPTH + 1))));
  };
  const entries = new Entries(tree, DEPTH, { bytes: [KEYS.definition], other });
  const reader = new DefinitionReader(entries.bytes(KEYS.definition));
  const [left, right] = [reader.id(), reader.id()];
  const [rightSort, leftSort] = [readSortList(reader), readSortList(reader)];
  const flags = reader.integer(4);
  const has = (flag: number): true | undefined => (flags & flag) !== 0 || undefined;
  return {
    left: { occurrence: left, sort: has(FLAGS.sortsLeft) && leftSort, isDeleted: has(FLAGS.deletesLeft) },
    right: { occurrence: right, sort: has(FLAGS.sortsRight) && rightSort, isDeleted: has(FLAGS.deletesRight) },
    conditions: reader.isWhole && conditions.every((condition) => condition !== undefined) ? conditions : [],
  };
}
