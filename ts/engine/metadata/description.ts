/** Describes a schema by names, for the library. It shows no more than the schema that it is given. */
import { type Definitions, formulaRows } from '../../dialect/system-tables.js';
import { type BaseTable, type Field, isStored, type Occurrence, type Schema } from '../../model/schema.js';
import { type FieldPlace, type Join, partOf, type ValueList } from '../../model/solution.js';
import type * as described from '../../protocol/description.js';

const UNKNOWN = '?';
const INDEX_ROLES = ['primary', 'unique', 'lookup'] as const;

const fieldName = (table: BaseTable | undefined, id: number): string =>
  table?.fields.find((field) => field.id === id)?.name ?? UNKNOWN;

/** A base table's occurrences, with the one of its own name first. */
export function occurrencesOf({ occurrences }: Schema, { id, name }: BaseTable): Occurrence[] {
  const own = occurrences.filter(({ table }) => table?.id === id);
  return own.sort((one, other) => Number(other.name === name) - Number(one.name === name));
}

export function describeField(table: BaseTable, field: Field): described.FieldDescription {
  const { name, repetitions, maxLength, comment, caveat, unavailable } = field;
  const own = table.indexes.filter(({ fields }) => fields.length === 1 && fields[0] === field.id);
  return {
    ...{ name, type: field.type.kind, repetitions, class: field.class, stored: isStored(field) },
    ...{ global: !!field.global, required: !!(field.required || field.requiredOnEntry), serial: !!field.serial },
    index: INDEX_ROLES.find((role) => own.some((index) => index.role === role)),
    ...{ maxLength, default: field.default, comment, caveat, unavailable },
  };
}

function describeRules(
  { solution, view }: Schema,
  table: BaseTable,
  { validation }: Field,
): Pick<described.FieldDescription, 'range' | 'valueList' | 'existing' | 'timeOfDay'> {
  if (!validation || view?.hidesNames) return {};
  const list = solution?.[partOf(table.id)]?.valueLists.find(({ id }) => id === validation.valueList);
  const { range, isExisting: existing, isTimeOfDay: timeOfDay } = validation;
  return { range: range && [...range], valueList: list?.name, existing, timeOfDay };
}

function describeTable(
  schema: Schema,
  table: BaseTable,
  formulas: ReadonlyMap<string, Record<string, string>>,
): described.TableDescription {
  const part = partOf(table.id);
  const key = table.indexes.find(({ role }) => role === 'primary')?.fields ?? [];
  return {
    name: table.name,
    file: part > 0 && schema.solution![part]!.file ? schema.solution![part]!.name : undefined,
    linked: table.link !== undefined,
    occurrences: occurrencesOf(schema, table).map(({ name }) => name),
    primaryKey: key.map((id) => fieldName(table, id)),
    fields: table.fields.map((field) => ({
      ...describeField(table, field),
      ...describeRules(schema, table, field),
      formulas: formulas.get(field.name),
    })),
    caveat: table.caveat,
  };
}

function formulasOf(
  schema: Schema,
  table: BaseTable,
  definitions: () => Definitions,
): Map<string, Record<string, string>> {
  const byField = new Map<string, Record<string, string>>();
  for (const [, field, kind, text] of formulaRows(schema, table, definitions) as (string | null)[][])
    byField.set(field!, { ...byField.get(field!), [kind!]: text ?? '' });
  return byField;
}

/** Gives nothing for a field that the schema lacks, as an account's view may. */
function placeOf({ occurrences }: Schema, place: FieldPlace): { occurrence: string; field: string } | undefined {
  const occurrence = occurrences.find(({ id }) => id === place.occurrence);
  const field = occurrence?.table?.fields.find(({ id }) => id === place.field);
  return field && { occurrence: occurrence!.name, field: field.name };
}

function describeJoin(
  schema: Schema,
  { left, right, conditions }: Join,
  foreignKey: boolean,
): described.RelationshipDescription[] {
  const [near, far] = [left, right].map((side) => schema.occurrences.find(({ id }) => id === side.occurrence));
  const names = conditions.map((each) => ({
    left: fieldName(near?.table, each.left),
    operator: each.operator,
    right: fieldName(far?.table, each.right),
  }));
  const isWhole = names.every((each) => each.operator === 'x' || (each.left !== UNKNOWN && each.right !== UNKNOWN));
  if (!near || !far || (schema.view?.hidesNames && !isWhole)) return [];
  return [{ left: near.name, right: far.name, conditions: names, foreignKey }];
}

/** The foreign keys, and then the rest of the FileMaker file's graph. A graph joins two occurrences at most once. */
function describeRelationships(schema: Schema): described.RelationshipDescription[] {
  const keys = schema.relationships.map(({ child, childFields, parent, parentFields }): Join => ({
    left: { occurrence: child },
    right: { occurrence: parent },
    conditions: childFields.map((left, at) => ({ left, operator: '=', right: parentFields[at]! })),
  }));
  const pairOf = ({ left, right }: Join): string => [left.occurrence, right.occurrence].sort().join();
  const paired = new Set(keys.map(pairOf));
  const others = schema.solution?.[0]?.joins.filter((join) => !paired.has(pairOf(join))) ?? [];
  return [
    ...keys.flatMap((join) => describeJoin(schema, join, true)),
    ...others.flatMap((join) => describeJoin(schema, join, false)),
  ];
}

function describeValueList(schema: Schema, { name, items }: ValueList): described.ValueListDescription {
  if (items.kind === 'custom') return { name, items: [...items.items] };
  if (items.kind === 'field') return { name, source: placeOf(schema, items.first) };
  const borrowed =
    items.kind === 'borrowed' && schema.solution![items.part]!.valueLists.find(({ id }) => id === items.list);
  // The other file's fields have places in its own graph only.
  return borrowed && borrowed.items.kind === 'custom' ? { name, items: [...borrowed.items.items] } : { name };
}

/** It has no row counts, which take a query. Another file's table that no occurrence names is left out. */
export function describeSchema(
  schema: Schema,
  views: readonly Occurrence[],
  definitions: () => Definitions,
): described.SchemaDescription {
  const own = schema.solution?.[0];
  const tables = schema.tables.filter((table) => occurrencesOf(schema, table).length > 0);
  const description: described.SchemaDescription = {
    name: schema.name,
    tables: tables.map((table) => describeTable(schema, table, formulasOf(schema, table, definitions))),
    views: views.map(({ name, table }) => ({
      name,
      fields: table!.fields.map((field) => ({ ...describeField(table!, field), stored: false })),
    })),
    occurrences: schema.occurrences.map(({ id, name, table, unavailable }) => {
      return { name, table: table?.name, unavailable, box: own?.nodes.find((node) => node.id === id)?.box };
    }),
    relationships: describeRelationships(schema),
    valueLists: own?.valueLists.map((list) => describeValueList(schema, list)) ?? [],
  };
  // Drops the keys that have no value, as the wire does.
  return JSON.parse(JSON.stringify(description)) as described.SchemaDescription;
}
