/** From a field's definition to the field. */
import { LIMITS } from '../../model/limits.js';
import {
  type BaseTable,
  type Field,
  type Formula,
  isTemporary,
  quoteName,
  type ValueType,
} from '../../model/schema.js';
import { typeOfNumber } from '../../model/values/digits.js';
import { coerceForField } from '../binding/assignments.js';
import { lookUp } from '../binding/calls.js';
import type { Scope, TableRelation } from '../binding/context.js';
import { bindValue } from '../binding/expressions.js';
import { bindKept } from '../binding/fields.js';
import { VALUE_WORDS } from '../binding/function-table.js';
import { NUMBER } from '../binding/terms.js';
import { resolveTypeName } from '../binding/type-names.js';
import { lengthOf, valueType, widest } from '../binding/types.js';
import { writeQuery } from '../generation/sqlite.js';
import { checkLiterals } from '../plan.js';
import { typeToFit } from '../routines/fields.js';
import type { Column, Expression, FieldDefinition, FieldOption, Kept, TypeName } from '../syntax/tree.js';
import { findField } from './names.js';

export function findOption<Kind extends FieldOption['kind']>(
  { options }: FieldDefinition,
  kind: Kind,
): (FieldOption & { kind: Kind }) | undefined {
  return options.findLast((option): option is FieldOption & { kind: Kind } => option.kind === kind);
}

export const isDerived = (definition: FieldDefinition): boolean =>
  Boolean(findOption(definition, 'formula') ?? findOption(definition, 'summary'));

/** Binds the expression and reads its literals, so that a mistake shows now and not at each later use. */
function check(scope: Scope, value: Expression, field: Field, problem: 'defaultType' | 'assignmentType'): void {
  const term = coerceForField(scope, bindValue(scope, value), field, value.at, problem);
  checkLiterals(writeQuery({ kind: 'select', items: [term] }), scope.context.inputs);
}

function isSimpleDefault(value: Expression): boolean {
  if (value.kind === 'column') return lookUp(VALUE_WORDS, value.name.text.toUpperCase()) !== undefined;
  return value.kind === 'literal' || value.kind === 'null' || value.kind === 'truth';
}

/** The text of a DEFAULT or ON UPDATE. */
export function automaticValue(scope: Scope, { value, span }: Kept, field: Field): string | undefined {
  if (field.class !== 'normal')
    throw scope.error('badStatement', value.at, `A ${field.class} field takes no automatic value.`);
  if (!isSimpleDefault(value)) scope.sqlText.extension(value.at, 'an expression as a default');
  check(scope.with({ clause: 'a default', keep: () => undefined }), value, field, 'defaultType');
  return value.kind === 'null' ? undefined : scope.sqlText.between(span.first, span.last);
}

/** A global's default is read without ever being stored, so nothing else would check it or widen the field for it. */
export function fittedToDefault(scope: Scope, table: BaseTable, field: Field): Field {
  if (!field.global || field.default === undefined) return field;
  const term = bindKept(scope, field.default, field);
  const slot = term.kind === 'slot' && term.slot.kind === 'computed' && term.slot.isLiteral ? term.slot : undefined;
  const value = term.kind === 'constant' ? term.value : slot?.value(scope.context.inputs);
  let needed = valueType(term.type);
  if (typeof value === 'string') needed = typeToFit(value, lengthOf(field.type), { table, field }) ?? field.type;
  else if (needed.kind === 'number' && value !== undefined && value !== null) needed = typeOfNumber(value);
  return { ...field, type: valueType(widest(field.type, needed)) };
}

/** Gives an expression over a row as the catalog keeps it. `bind` binds it in the scope of that row. */
export function formulaOf(scope: Scope, table: BaseTable, { span }: Kept, bind: (row: Scope) => void): Formula {
  const { sqlText } = scope;
  const named = new Map<number, { column: Column; id: number }>();
  const occurrence = { id: 0, name: table.name, table };
  const relation: TableRelation = {
    kind: 'table',
    name: table.name,
    alias: 'formula',
    occurrence,
    table,
    optional: false,
  };
  const keep = (column: Column, { id }: Field): void => void named.set(column.at, { column, id });
  bind(scope.with({ relations: [relation], keep }));

  const parts: (string | number)[] = [];
  let copied = sqlText.tokens[span.first]!.start;
  for (const { column, id } of [...named.values()].sort((left, right) => left.column.at - right.column.at)) {
    parts.push(sqlText.text.slice(copied, sqlText.tokens[column.at]!.start), id);
    copied = sqlText.tokens[column.name.at]!.end;
  }
  return [...parts, sqlText.text.slice(copied, sqlText.tokens[span.last]!.end)];
}

function summaryField(scope: Scope, table: BaseTable, field: Field, option: FieldOption & { kind: 'summary' }): Field {
  const { aggregate, running, at } = option;
  const summarized = findField(scope, table, option.field);
  const kind = aggregate === 'COUNT' ? 'number' : summarized.type.kind;
  const needsNumber = aggregate === 'SUM' || aggregate === 'AVG';
  if (summarized.class === 'summary' || kind === 'container' || (needsNumber && kind !== 'number'))
    throw scope.error('argumentType', at, `${aggregate} cannot summarize ${quoteName(summarized.name)}.`);
  if (kind !== field.type.kind)
    throw scope.error('assignmentType', at, `This summary is a ${kind}, so declare it as one.`);
  return { ...field, class: 'summary', summary: { aggregate, running, field: summarized.id } };
}

function derivedField(scope: Scope, table: BaseTable, plain: Field, definition: FieldDefinition): Field {
  const surplus = definition.options[1]?.at ?? definition.repetitions;
  if (surplus !== undefined)
    throw scope.error(
      'badStatement',
      surplus,
      'A calculation or summary field takes no repetitions and no other option.',
    );
  // A calculation's value is not stored, so nothing would widen its type in time.
  const type: ValueType = plain.type.kind === 'number' ? NUMBER : { kind: plain.type.kind };
  const field = { ...plain, type, maxLength: undefined };
  const formula = findOption(definition, 'formula');
  const bind = (row: Scope): void =>
    check(row.with({ clause: 'a calculation field' }), formula!.value, field, 'assignmentType');
  if (formula) return { ...field, class: 'calculation', formula: formulaOf(scope, table, formula, bind) };
  return summaryField(scope, table, field, findOption(definition, 'summary')!);
}

const STOCK_LENGTH = 255;

function maxLengthOf({ context }: Scope, size: number | undefined): number | undefined {
  if (size === undefined || (size === STOCK_LENGTH && context.options.ignoresStockLength)) return undefined;
  return Math.min(size, LIMITS.textCharacters);
}

function repetitionsOf(scope: Scope, token: number | undefined): number {
  const count = token === undefined ? 1 : (scope.wholeNumber(token) ?? 0);
  if (count >= 1 && count <= LIMITS.repetitions) return count;
  throw scope.error('badRepetition', token!, `A field has from 1 to ${LIMITS.repetitions} repetitions.`);
}

export function declaredType(scope: Scope, name: TypeName): Pick<Field, 'type' | 'maxLength'> {
  const {
    type: { kind, range },
    sizes,
  } = resolveTypeName(scope, name);
  const maxLength = kind === 'text' ? maxLengthOf(scope, sizes[0]) : undefined;
  const digits = range === 'int64' || range === 'native' ? 'double' : undefined;
  return { type: { kind, range, digits, length: maxLength }, maxLength };
}

/** Keys and references are left to the caller. `table` has the fields that a formula may name. */
export function defineField(scope: Scope, table: BaseTable, definition: FieldDefinition, id: number): Field {
  const { type, maxLength } = declaredType(scope, definition.type);
  const { kind } = type;
  const name = definition.name.text;
  const repetitions = repetitionsOf(scope, definition.repetitions);
  const field: Field = {
    id,
    name,
    type,
    repetitions,
    class: 'normal',
    maxLength,
  };
  if (isDerived(definition)) return derivedField(scope, table, field, definition);

  const [external, serial, global] = (['external', 'serial', 'global'] as const).map((option) =>
    findOption(definition, option),
  );
  const [initial, onUpdate] = [findOption(definition, 'default'), findOption(definition, 'onUpdate')];
  if (external && kind !== 'container')
    throw scope.error('notAContainer', external.at, 'Only a container can be EXTERNAL.');
  if (serial && (kind !== 'number' || initial || global))
    throw scope.error(
      'badStatement',
      serial.at,
      'A serial number needs a number field that is not global and has no default.',
    );
  if ((serial ?? global) && isTemporary(table))
    throw scope.error(
      'unsupported',
      (serial ?? global)!.at,
      'A temporary table has no serial or global fields. ROWID numbers its rows.',
    );
  if (onUpdate && global) throw scope.error('badStatement', onUpdate.at, 'A global field takes no ON UPDATE.');
  return fittedToDefault(scope, table, {
    ...field,
    global: global && true,
    serial: serial && true,
    required: (findOption(definition, 'required') ?? serial) && true,
    default: initial && automaticValue(scope, initial, field),
    onUpdate: onUpdate && automaticValue(scope, onUpdate, field),
  });
}
