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
import type { FileCatalog, FileOccurrence, FileRelationship } from '../format/catalog.js';
import type { FileField } from '../format/fields.js';
import type { Report } from './report.js';
import type { SchemaDraft } from './schema-draft.js';
import { isIndexable } from './table-definition.js';

function resolve(
  { id, name, source, table: tableId }: FileOccurrence,
  catalog: FileCatalog,
  tables: readonly BaseTable[],
): Occurrence {
  const table = source === 0 ? tables.find((candidate) => candidate.id === tableId) : undefined;
  if (table) return { id, name, table };
  if (source === 0) return { id, name, unavailable: 'its base table was deleted' };
  const file = catalog.sources.get(source);
  return { id, name, unavailable: `its rows are in another file or data source${file ? `, ${quoteName(file)}` : ''}` };
}

/** A base table also goes by its own name. If that is taken and it has no occurrence, it gets a free one. */
export function nameTables(catalog: FileCatalog, tables: readonly BaseTable[], report: Report): Occurrence[] {
  const occurrences = catalog.occurrences.map((occurrence) => resolve(occurrence, catalog, tables));
  const taken = new Set(occurrences.map(({ name }) => nameKey(name)));
  let id = Math.max(emptySchema('').nextOccurrenceId, (occurrences.at(-1)?.id ?? 0) + 1);
  for (const table of tables) {
    let { name } = table;
    if (taken.has(nameKey(name)) && occurrences.some((occurrence) => occurrence.table === table)) continue;
    for (let number = 2; taken.has(nameKey(name)); number++) name = `${table.name} ${number}`;
    taken.add(nameKey(name));
    occurrences.push({ id: id++, name, table });
  }
  return occurrences.map((occurrence) => {
    if (occurrence.table) return occurrence;
    report.list('elsewhere', quoteName(occurrence.name));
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

/** The definitions of each table's fields, by the table's id. */
export type FileFields = ReadonlyMap<number, readonly FileField[]>;

function sideOf(occurrence: Occurrence | undefined, ids: readonly number[]): Side | undefined {
  const table = occurrence?.table;
  const fields = ids.flatMap((id) => table?.fields.find((field) => field.id === id) ?? []);
  const fits = fields.length === ids.length && fields.every((field) => isIndexable(field) && field.repetitions === 1);
  return table && fits ? { occurrence: occurrence.id, table, fields } : undefined;
}

/** How good a claim the side has to be the key. FileMaker does not say which side of a relationship is. */
function claimOf(draft: SchemaDraft, originalFields: FileFields, { table, fields }: Side): number {
  const ids = fields.map(({ id }) => id);
  const definitions = originalFields.get(table.id)!.filter(({ id }) => ids.includes(id));
  if (table.indexes.some((index) => index.role !== 'lookup' && ids.includes(index.fields[0]!))) return 3;
  if (!draft.isDistinct(table, ids)) return 0;
  return definitions.some(({ autoEntry }) => autoEntry?.kind === 'serial') ? 2 : 1;
}

function foreignKeyOf(
  { left, right, conditions }: FileRelationship,
  occurrences: ReadonlyMap<number, Occurrence>,
  claim: (side: Side) => number,
): Relationship | undefined {
  if (conditions.length === 0 || !conditions.every(({ isEquality }) => isEquality)) return undefined;
  const [leftIds, rightIds] = [conditions.map((each) => each.leftField), conditions.map((each) => each.rightField)];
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
  catalog: FileCatalog,
  occurrences: readonly Occurrence[],
  originalFields: FileFields,
  report: Report,
): Relationship[] {
  const byId = new Map(occurrences.map((occurrence) => [occurrence.id, occurrence]));
  const claims = new Map<string, number>();
  const claim = (side: Side): number => {
    const key = [side.table, ...side.fields].map(({ id }) => id).join();
    return claims.get(key) ?? claims.set(key, claimOf(draft, originalFields, side)).get(key)!;
  };
  return catalog.relationships.flatMap((relationship) => {
    const key = foreignKeyOf(relationship, byId, claim);
    const names = [relationship.left, relationship.right].map((id) => quoteName(byId.get(id)?.name ?? '?'));
    if (!key) report.list('relationships', names.join(' to '));
    return key ?? [];
  });
}
