/** Each definition gives the schema as it is to be. The engine then makes the file match. */
import { newlyBroken, rulesOf, withSettledNeeds } from '../../model/formula-needs.js';
import { LIMITS } from '../../model/limits.js';
import {
  type BaseTable,
  type Field,
  findNamed,
  nameKey,
  type Occurrence,
  quoteName,
  type Schema,
  withField,
  withTable,
} from '../../model/schema.js';
import type { Dependencies } from '../../model/solution.js';
import type { Scope } from '../binding/context.js';
import { findOccurrence, findTable } from '../binding/tables.js';
import type { Alteration, Constraint, Definition, DefinitionOf, FieldDefinition, Name } from '../syntax/tree.js';
import { withCheck } from './checks.js';
import { withRequired, withType } from './column-changes.js';
import { automaticValue, defineField, fittedToDefault, isDerived } from './fields.js';
import { covers, hasName, indexedFields, relationshipOf, withIndex } from './indexes.js';
import { checkNewFieldNames, findField, isTaken, newTableName } from './names.js';
import { tableForQuery } from './tables-from-queries.js';
import { createView, dropView } from './views.js';

const changed = (schema: Schema, table: BaseTable): Schema =>
  withTable(schema, { ...table, modCount: table.modCount + 1 });

function changedField(schema: Schema, table: BaseTable, field: Field): Schema {
  return changed(schema, withField(table, { ...field, modCount: (field.modCount ?? 0) + 1 }));
}

/** The keys, references and checks that a field's own options declare. */
function constraintsOf({ name, options }: FieldDefinition): Constraint[] {
  return options.flatMap((option, position): Constraint | [] => {
    const common = { at: option.at, fields: [name] };
    const before = options[position - 1];
    if (option.kind === 'check')
      return {
        kind: 'check',
        at: option.at,
        name: before?.kind === 'named' ? before.name : undefined,
        condition: option,
      };
    if (option.kind === 'reference') return { kind: 'foreign', ...common, reference: option };
    return option.kind === 'primary' || option.kind === 'unique' ? { kind: option.kind, ...common } : [];
  });
}

/** A formula may name any stored field, and the calculations before it. */
function withFields(
  scope: Scope,
  table: BaseTable,
  definitions: readonly FieldDefinition[],
  isNew: boolean,
): BaseTable {
  if (table.fields.length + definitions.length > LIMITS.fieldsInTable)
    throw scope.error('tooLarge', definitions.at(-1)!.at, `A table can have at most ${LIMITS.fieldsInTable} fields.`);
  checkNewFieldNames(
    scope,
    table,
    definitions.map(({ name }) => name),
  );
  const added = definitions.map((definition, position) => {
    const field = isDerived(definition)
      ? undefined
      : defineField(scope, table, definition, table.nextFieldId + position);
    const isEmptyInOldRows = !isNew && field?.required && !field.serial;
    return isEmptyInOldRows ? { ...field, required: undefined, requiredOnEntry: true } : field;
  });
  const soFar = (): BaseTable => ({
    ...table,
    fields: [...table.fields, ...added.filter((field) => field !== undefined)],
  });
  definitions.forEach((definition, position) => {
    added[position] ??= defineField(scope, soFar(), definition, table.nextFieldId + position);
  });
  return { ...soFar(), nextFieldId: table.nextFieldId + definitions.length };
}

/** Adds fields and constraints. */
function extended(
  scope: Scope,
  schema: Schema,
  occurrence: Occurrence,
  elements: readonly (FieldDefinition | Constraint)[],
  isNew: boolean,
): Schema {
  const definitions = elements.filter((element) => element.kind === 'field');
  let table = withFields(scope, occurrence.table!, definitions, isNew);
  const constraints = elements.flatMap((element) => (element.kind === 'field' ? constraintsOf(element) : element));
  for (const constraint of constraints) {
    if (constraint.kind === 'check') table = withCheck(scope, table, constraint);
    else if (constraint.kind !== 'foreign') {
      const fields = indexedFields(scope, table, constraint.fields);
      table = withIndex(scope, table, { role: constraint.kind, fields }, constraint.name, !isNew);
    }
  }
  const references = constraints.flatMap((constraint) =>
    constraint.kind === 'foreign'
      ? relationshipOf(scope, { ...occurrence, table }, constraint.fields, constraint.reference, constraint.name)
      : [],
  );
  return (isNew ? withTable : changed)({ ...schema, relationships: [...schema.relationships, ...references] }, table);
}

function createTable(
  scope: Scope,
  schema: Schema,
  { table: name, quiet, elements }: DefinitionOf<'createTable'>,
): Schema {
  if (quiet && isTaken(scope, name)) return schema;
  const table = {
    id: schema.nextTableId,
    name: newTableName(scope, name),
    modCount: 0,
    fields: [],
    indexes: [],
    nextFieldId: 1,
    nextIndexId: 1,
  };
  const occurrence = { id: schema.nextOccurrenceId, name: table.name, table };
  const ids = { nextTableId: table.id + 1, nextOccurrenceId: occurrence.id + 1 };
  return extended(
    scope,
    { ...schema, ...ids, occurrences: [...schema.occurrences, occurrence] },
    occurrence,
    elements,
    true,
  );
}

function withoutLostFormulas({ context }: Scope, schema: Schema): Schema {
  if (!schema.solution) return schema;
  const settled = withSettledNeeds(schema);
  const broken = newlyBroken(schema, settled);
  if (broken.length > 0)
    context.warn(0, `These fields read that table, and are no longer worked out: ${broken.join(', ')}.`);
  return settled;
}

/** The base table and its rows go with its last occurrence. */
function dropTable(scope: Scope, schema: Schema, { table: name, quiet }: DefinitionOf<'dropTable'>): Schema {
  if (quiet && !isTaken(scope, name)) return schema;
  const dropped = findOccurrence(scope, name);
  const occurrences = schema.occurrences.filter((occurrence) => occurrence !== dropped);
  return withoutLostFormulas(scope, {
    ...schema,
    occurrences,
    tables: schema.tables.filter(
      (table) => table !== dropped.table || occurrences.some((other) => other.table === table),
    ),
    relationships: schema.relationships.filter(({ child, parent }) => child !== dropped.id && parent !== dropped.id),
  });
}

function dropField(scope: Scope, schema: Schema, table: BaseTable, name: Name): Schema {
  const { id } = findField(scope, table, name);
  const isRead = ({ reads, needs }: Dependencies): boolean =>
    needs === undefined && reads.some((ids) => ids[0] === table.id && ids[1] === id);
  const readersIn = (owner: BaseTable): Field[] =>
    owner.fields.filter((field) => (owner !== table || field.id !== id) && rulesOf(owner, field).some(isRead));
  const user =
    table.fields.find(({ formula, summary }) => formula?.includes(id) || summary?.field === id) ??
    schema.tables.flatMap(readersIn)[0];
  if (user)
    throw scope.error('badStatement', name.at, `${quoteName(user.name)} is worked out from this field. Drop it first.`);
  const involves = (occurrence: number, fields: readonly number[]): boolean =>
    fields.includes(id) &&
    schema.occurrences.some((candidate) => candidate.id === occurrence && candidate.table === table);
  const relationships = schema.relationships.filter(
    (link) => !involves(link.child, link.childFields) && !involves(link.parent, link.parentFields),
  );
  const fields = table.fields.filter((field) => field.id !== id);
  const indexes = table.indexes.filter((index) => !index.fields.includes(id));
  const checks = table.checks?.filter(({ condition }) => !condition.includes(id));
  const matchIndexes = table.matchIndexes?.filter((ids) => !ids.includes(id));
  return changed({ ...schema, relationships }, { ...table, fields, indexes, matchIndexes, checks });
}

function dropNamed(scope: Scope, schema: Schema, tables: readonly BaseTable[], name: Name, quiet: boolean): Schema {
  const [table, other] = tables.filter(({ indexes }) => indexes.some((index) => hasName(index, name)));
  if (other)
    throw scope.error('badStatement', name.at, 'Several tables have an index of that name. Add ON and the table.');
  if (table) return changed(schema, { ...table, indexes: table.indexes.filter((index) => !hasName(index, name)) });
  if (quiet) return schema;
  throw scope.error('noSuchIndex', name.at, `There is no index or key named ${quoteName(name.text)}.`);
}

function alterTable(scope: Scope, schema: Schema, name: Name, change: Alteration): Schema {
  const { occurrence, table } = findTable(scope, name);
  switch (change.kind) {
    case 'addField':
      return change.quiet && findNamed(table.fields, change.field.name.text)
        ? schema
        : extended(scope, schema, occurrence, [change.field], false);
    case 'addConstraint':
      return extended(scope, schema, occurrence, [change.constraint], false);
    case 'dropField':
      return change.quiet && !findNamed(table.fields, change.name.text)
        ? schema
        : dropField(scope, schema, table, change.name);
    case 'dropConstraint': {
      const key = nameKey(change.name.text);
      const checks = table.checks?.filter((check) => nameKey(check.name ?? '') !== key);
      if (checks?.length !== table.checks?.length) return changed(schema, { ...table, checks });
      const relationships = schema.relationships.filter(
        (link) => link.child !== occurrence.id || nameKey(link.name ?? '') !== key,
      );
      return relationships.length < schema.relationships.length
        ? { ...schema, relationships }
        : dropNamed(scope, schema, [table], change.name, change.quiet);
    }
    case 'setDefault': {
      const field = findField(scope, table, change.name);
      const text = change.default && automaticValue(scope, change.default, field);
      return changedField(schema, table, fittedToDefault(scope, table, { ...field, default: text, entry: undefined }));
    }
    case 'setRequired':
      return changedField(schema, table, withRequired(scope, table, change));
    case 'setType':
      return changedField(schema, table, withType(scope, table, change));
    case 'renameField': {
      const field = findField(scope, table, change.name);
      checkNewFieldNames(scope, { ...table, fields: table.fields.filter((other) => other !== field) }, [change.to]);
      return changedField(schema, table, { ...field, name: change.to.text });
    }
    case 'rename': {
      const renamed = { ...occurrence, name: newTableName(scope, change.to, occurrence) };
      return { ...schema, occurrences: schema.occurrences.map((other) => (other === occurrence ? renamed : other)) };
    }
  }
}

/** `schema` is the one to change: that of the connection's temporary tables, or else the file's. */
export function applyDefinition(scope: Scope, schema: Schema, definition: Definition): Schema {
  switch (definition.kind) {
    case 'createTable':
      return createTable(scope, schema, definition);
    case 'dropTable':
      return dropTable(scope, schema, definition);
    case 'createTableAs':
      return definition.quiet && isTaken(scope, definition.table)
        ? schema
        : createTable(scope, schema, tableForQuery(scope, definition));
    case 'createView':
      return createView(scope, schema, definition);
    case 'dropView':
      return dropView(scope, schema, definition);
    case 'alterTable':
      return alterTable(scope, schema, definition.table, definition.alteration);
    case 'createIndex': {
      const { name, unique, quiet } = definition;
      const { table } = findTable(scope, definition.table);
      if (quiet && name && table.indexes.some((index) => hasName(index, name))) return schema;
      const fields = indexedFields(scope, table, definition.fields);
      return changed(schema, withIndex(scope, table, { role: unique ? 'unique' : 'lookup', fields }, name));
    }
    case 'dropFieldIndex': {
      const { table } = findTable(scope, definition.table);
      const fields = definition.fields.map((name) => findField(scope, table, name).id);
      return changed(schema, {
        ...table,
        indexes: table.indexes.filter((index) => index.role !== 'lookup' || !covers(index, fields)),
      });
    }
    case 'dropNamedIndex':
      return dropNamed(
        scope,
        schema,
        definition.table ? [findTable(scope, definition.table).table] : schema.tables,
        definition.name,
        definition.quiet,
      );
  }
}
