/** The relationships graph: the names that SQL gives to tables, and the relationships that are foreign keys. */
import {
  type BaseTable,
  emptySchema,
  type Field,
  nameKey,
  type Occurrence,
  quoteName,
  type Relationship,
} from '../../model/schema.js';
import { type GraphNode, type Join, partOf } from '../../model/solution.js';
import type { Report } from './report.js';
import type { SchemaDraft } from './schema-draft.js';
import { isIndexable } from './table-definition.js';
import { TableLoader } from './table-loader.js';

/**
 * A base table also goes by its own name. If that is taken and it has no occurrence, it gets a free one. Another file's
 * tables do so only in a conversion, where they have become the database's own.
 */
export function nameTables(nodes: readonly GraphNode[], draft: SchemaDraft, report: Report): Occurrence[] {
  const { tables } = draft.schema;
  const byId = new Map<number | undefined, BaseTable>(tables.map((table) => [table.id, table]));
  const occurrences = nodes.map(({ id, name, table, unavailable }): Occurrence => ({
    id,
    name,
    table: byId.get(table),
    unavailable,
  }));
  const taken = new Set(occurrences.map(({ name }) => nameKey(name)));
  let id = Math.max(emptySchema('').nextOccurrenceId, (occurrences.at(-1)?.id ?? 0) + 1);
  for (const table of tables
    .filter((each) => draft.isWritable || partOf(each.id) === 0)
    .toSorted((one, other) => one.id - other.id)) {
    let { name } = table;
    if (taken.has(nameKey(name)) && occurrences.some((occurrence) => occurrence.table === table)) continue;
    for (let number = 2; taken.has(nameKey(name)); number++) name = `${table.name} ${number}`;
    taken.add(nameKey(name));
    occurrences.push({ id: id++, name, table });
  }
  return occurrences.map((occurrence) => {
    if (occurrence.table) return occurrence;
    report.list('elsewhere', `${quoteName(occurrence.name)}: ${occurrence.unavailable}`);
    const namesake = occurrences.find(({ table }) => table && nameKey(table.name) === nameKey(occurrence.name));
    const hint = namesake && `. This file's base table of that name goes by ${quoteName(namesake.name)}`;
    return hint ? { ...occurrence, unavailable: occurrence.unavailable + hint } : occurrence;
  });
}

interface Side {
  readonly occurrence: number;
  readonly table: BaseTable;
  readonly fields: readonly Field[];
}

function sideOf(occurrence: Occurrence | undefined, ids: readonly number[]): Side | undefined {
  const table = occurrence?.table;
  const fields = ids.flatMap((id) => table?.fields.find((field) => field.id === id) ?? []);
  const fits = fields.length === ids.length && fields.every((field) => isIndexable(field) && field.repetitions === 1);
  return table && fits ? { occurrence: occurrence.id, table, fields } : undefined;
}

/** How good a claim the side has to be the key. FileMaker does not say which side of a relationship is. */
function claimOf(draft: SchemaDraft, loaders: readonly TableLoader[], { table, fields }: Side): number {
  const ids = fields.map(({ id }) => id);
  const definitions = loaders
    .find((loader) => loader.table.id === table.id)!
    .columns.filter(({ field }) => ids.includes(field.id));
  if (table.indexes.some((index) => index.role !== 'lookup' && ids.includes(index.fields[0]!))) return 3;
  if (!draft.isDistinct(table, ids)) return 0;
  return definitions.some(({ original }) => original.entries.some(({ kind }) => kind === 'serial')) ? 2 : 1;
}

function foreignKeyOf(
  { left: { occurrence: left }, right: { occurrence: right }, conditions }: Join,
  occurrences: ReadonlyMap<number, Occurrence>,
  claim: (side: Side) => number,
): Relationship | undefined {
  if (conditions.length === 0 || !conditions.every(({ operator }) => operator === '=')) return undefined;
  const [leftIds, rightIds] = [conditions.map((each) => each.left), conditions.map((each) => each.right)];
  const [one, other] = [sideOf(occurrences.get(left), leftIds), sideOf(occurrences.get(right), rightIds)];
  if (!one || !other || one.fields.some(({ type }, at) => type.kind !== other.fields[at]!.type.kind)) return undefined;
  const lead = claim(one) - claim(other);
  if (lead === 0) return undefined;
  return lead > 0
    ? { parent: left, parentFields: leftIds, child: right, childFields: rightIds }
    : { parent: right, parentFields: rightIds, child: left, childFields: leftIds };
}

export function foreignKeys(
  draft: SchemaDraft,
  joins: readonly Join[],
  occurrences: readonly Occurrence[],
  loaders: readonly TableLoader[],
): Relationship[] {
  const byId = new Map(occurrences.map((occurrence) => [occurrence.id, occurrence]));
  const claims = new Map<string, number>();
  const claim = (side: Side): number => {
    const key = [side.table, ...side.fields].map(({ id }) => id).join();
    return claims.get(key) ?? claims.set(key, claimOf(draft, loaders, side)).get(key)!;
  };
  return joins.flatMap((join) => foreignKeyOf(join, byId, claim) ?? []);
}
