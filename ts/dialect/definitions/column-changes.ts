/** ALTER COLUMN's changes of type and of NOT NULL: the field as it is to be, and the work on the rows. */
import { allFields, type BaseTable, type Field, isStored, quoteName, withField } from '../../model/schema.js';
import { valueColumn } from '../../model/storage-names.js';
import { validated } from '../binding/assignments.js';
import { convert } from '../binding/casts.js';
import type { ChangePlan } from '../binding/changes.js';
import { compare } from '../binding/comparisons.js';
import { fixed, type Scope, type TableRelation } from '../binding/context.js';
import { bindValue } from '../binding/expressions.js';
import { bindKept, fieldTerm } from '../binding/fields.js';
import * as terms from '../binding/terms.js';
import { describe, timePart, valueType } from '../binding/types.js';
import type { Alteration, Name } from '../syntax/tree.js';
import { declaredType } from './fields.js';
import { findField } from './names.js';

type SetRequired = Alteration & { kind: 'setRequired' };
type SetType = Alteration & { kind: 'setType' };

function changeableField(scope: Scope, table: BaseTable, name: Name): Field {
  const field = findField(scope, table, name);
  if (isStored(field) && field.class === 'normal' && !table.link) return field;
  const reason = table.link
    ? 'belongs to a linked table. Change it at the source, and run `fmsql sync`'
    : 'is not an ordinary stored field';
  throw scope.error('badStatement', name.at, `${quoteName(field.name)} ${reason}.`);
}

export function withRequired(scope: Scope, table: BaseTable, { name, isRequired }: SetRequired): Field {
  const field = changeableField(scope, table, name);
  const isKey = table.indexes.some(({ role, fields }) => role === 'primary' && fields.includes(field.id));
  if (!isRequired && (isKey || field.serial))
    throw scope.error(
      'badStatement',
      name.at,
      `${quoteName(field.name)} is a key or a serial number, so it must have a value.`,
    );
  return { ...field, required: isRequired || undefined, requiredOnEntry: undefined };
}

function whyFixed({ context }: Scope, table: BaseTable, field: Field, keepsKind: boolean): string | undefined {
  if (field.repetitions > 1) return 'it repeats';
  if (keepsKind) return undefined;
  if (field.serial) return 'it is a serial number';
  const user = allFields(table).find(
    ({ formula, summary }) => formula?.includes(field.id) || summary?.field === field.id,
  );
  if (user) return `${quoteName(user.name)} is worked out from it`;
  const isFileMakers = context.schema.solution?.some(({ nodes }) => nodes.some((node) => node.table === table.id));
  return isFileMakers || table.keepsTypedText ? "FileMaker's formulas and relationships rely on it" : undefined;
}

export function withType(scope: Scope, table: BaseTable, { name, type, using }: SetType): Field {
  const old = changeableField(scope, table, name);
  const field = { ...old, ...declaredType(scope, type) };
  const reason = whyFixed(scope, table, old, field.type.kind === old.type.kind && !using);
  if (reason)
    throw scope.error(
      'unsupported',
      name.at,
      `The type of ${quoteName(old.name)} cannot change, as ${reason}. Add a column, and fill it with UPDATE.`,
    );
  if (field.type.kind === 'container' && old.type.kind !== 'container')
    throw scope.error('badCast', type.at, `Cannot cast ${describe(old.type)} to ${type.name}.`);
  // Each automatic value must suit the new type.
  for (const text of [field.default, field.onUpdate]) if (text !== undefined) bindKept(scope, text, field);
  return field;
}

/** The condition under which `value` holds less than `given`, from which it was converted. */
function lossOf(scope: Scope, given: terms.Term, value: terms.Term, at: number): terms.Term | undefined {
  const [from, to] = [valueType(given.type).kind, value.type.kind];
  if (from === to || (to === 'text' && from !== 'container')) return undefined;
  if (from !== 'text') {
    const back = convert(scope, value, from);
    return back ? compare(scope, '<>', back, given, at) : terms.isNotNull(given);
  }
  const whole = terms.routine('tryLocalTimestamp', terms.TIMESTAMP, given);
  if (to === 'date') return terms.infix('<>', terms.TRUTH, timePart(whole), terms.constant(0));
  return to === 'time' ? terms.isNotNull(whole) : undefined;
}

/** CAST drops a time of day, a date or a container's data. Stored values lose those only where USING says so. */
function keptWhole(scope: Scope, given: terms.Term, value: terms.Term, { name, type }: SetType): terms.Term {
  const loss = lossOf(scope, given, value, type.at);
  if (!loss) return value;
  const column = quoteName(name.text);
  const remedy = `To allow that, add USING CAST(${column} AS ${type.name}).`;
  const message = `A value of ${column} would lose a part as ${type.name}. ${remedy}`;
  return terms.caseOf(value.type, loss, terms.routine('refuseRow', value.type, fixed(message, terms.TEXT)), value);
}

/** Rewrites each value in place, which widens the field as needed. ROWMODID stays as it is. */
export function conversionOf(scope: Scope, relation: TableRelation, old: Field, alteration: SetType): ChangePlan {
  const { name, type, using } = alteration;
  const { table, alias } = relation;
  const field = table.fields.find(({ id }) => id === old.id)!;
  const before = { ...relation, table: withField(table, old) };
  const given = using
    ? bindValue(scope.with({ relations: [before], clause: 'USING' }), using)
    : fieldTerm(scope, before, old, name.at);
  if (terms.contains(given, ({ kind }) => kind === 'subquery'))
    throw scope.error('badStatement', using!.at, 'A subquery cannot stand in USING.');
  const value = given.type.kind === field.type.kind ? given : convert(scope, given, field.type.kind);
  if (!value) throw scope.error('badCast', type.at, `Cannot cast ${describe(given.type)} to ${type.name}.`);
  // Rows from before a field was required may be empty, and stay so.
  const checked = validated(
    scope,
    keptWhole(scope, given, value, alteration),
    table,
    { ...field, requiredOnEntry: undefined, serial: undefined, entry: undefined },
    1,
  );
  return { kind: 'update', table, alias, columns: [[valueColumn(field), checked]] };
}

/** A query that fails if the field is empty in some row. */
export function emptinessCheck(scope: Scope, relation: TableRelation, { name }: SetRequired): terms.QueryPlan {
  const { table, alias } = relation;
  const field = findField(scope, table, name);
  return {
    kind: 'select',
    items: [terms.routine('refuseEmpty', field.type, terms.constant(table.id), terms.constant(field.id))],
    from: { kind: 'table', alias, table },
    where: terms.infix('IS', terms.TRUTH, fieldTerm(scope, relation, field, name.at), terms.NULL),
  };
}
