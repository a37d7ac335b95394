/** Enters serial numbers, looked-up values and the results of formulas, and keeps stored calculations current. */
import { isEmpty, serialIncrement, textValue } from '../../calculation/index.js';
import { describeField } from '../../dialect/routines/fields.js';
import { type BaseTable, type Field, isStored } from '../../model/schema.js';
import type { AutoEntry, Dependencies, Lookup } from '../../model/solution.js';
import { RecordContext } from './record-context.js';
import type { RecordEdit } from './record-edit.js';

const orders = new WeakMap<BaseTable, readonly Field[]>();

/** The fields that have something to enter, each after those that it reads. In a circle, the older field goes first. */
function entryOrder(table: BaseTable): readonly Field[] {
  const known = orders.get(table);
  if (known) return known;
  const waiting = new Map(
    table.fields
      .filter((field) => isStored(field) && (field.calculation ?? field.entry))
      .map((field) => [field.id, field]),
  );
  const order: Field[] = [];
  while (waiting.size > 0) {
    const isReady = ({ id, calculation, entry }: Field): boolean =>
      [calculation, entry?.lookup, entry?.formula].every(
        (rule) => !rule?.triggers.some((other) => other !== id && waiting.has(other)),
      );
    const ready = [...waiting.values()].filter(isReady);
    for (const field of ready.length > 0 ? ready : [...waiting.values()].slice(0, 1)) {
      waiting.delete(field.id);
      order.push(field);
    }
  }
  orders.set(table, order);
  return order;
}

const repetitionsOf = ({ repetitions }: Field): number[] => Array.from({ length: repetitions }, (_, at) => at + 1);

/** The triggers of a formula that fmsql cannot run are not all known, so any change counts. */
const touches = ({ triggers, needs, readsAnything }: Dependencies, fields: ReadonlySet<number>): boolean =>
  needs !== undefined && readsAnything ? fields.size > 0 : triggers.some((id) => fields.has(id));

/** Whether to run a rule now. One that fmsql cannot run is not passed over in silence. */
function isDue(edit: RecordEdit, field: Field, rule: Dependencies, isTriggered: boolean): boolean {
  const { calculator, table } = edit;
  if (isTriggered && rule.needs !== undefined && calculator.access.sees(table, field)) {
    const reason = calculator.access.hidesAny ? '' : `: it needs ${rule.needs}`;
    calculator.session.host.warn({
      state: '01000',
      code: 0,
      message: `${describeField({ table, field })} was not worked out${reason}.`,
    });
  }
  return isTriggered && rule.needs === undefined;
}

function enterSerial(edit: RecordEdit, field: Field, { first, step }: NonNullable<AutoEntry['serial']>): void {
  const { store } = edit.calculator;
  const sql = 'UPDATE fm_serials SET next = next + 1 WHERE table_id = ? AND field_id = ? RETURNING next - 1';
  const count = store.query(sql, edit.table.id, field.id)[0]![0] as number;
  edit.set(field, 1, textValue(serialIncrement(first, count * step)));
}

/** An empty source is not copied, which is FileMaker's default. */
function lookUp(edit: RecordEdit, field: Field, { context, from, otherwise }: Lookup): void {
  const { calculator, table, row } = edit;
  const record = (): RecordContext => new RecordContext(calculator, calculator.viewpointOf(table, context), row);
  const source = record().describe(from);
  if (!source) return;
  const hasMatch = calculator.values.settle(() => record().recordCount(source) > 0);
  if (!hasMatch && otherwise !== undefined) edit.set(field, 1, textValue(otherwise));
  for (const repetition of hasMatch ? repetitionsOf(field).slice(0, source.repetitions) : []) {
    const value = calculator.values.settle(() => record().field(source, repetition));
    if (!isEmpty(value)) edit.set(field, repetition, value);
  }
}

function enterFormula(edit: RecordEdit, field: Field, formula: NonNullable<AutoEntry['formula']>): void {
  const { calculator, table, row, changed, isNew } = edit;
  const isSetItself = changed.has(field.id) && formula.replaces === true && calculator.values.usesSelf(table, formula);
  const isTriggered = isSetItself || touches(formula, changed);
  for (const repetition of repetitionsOf(field)) {
    const isBlank = row.cell(field, repetition) === null && row.typed(field, repetition) === undefined;
    const mayReplace = formula.replaces === true && (isTriggered || !edit.given.has(field.id));
    if (isDue(edit, field, formula, (isNew || isTriggered) && (isBlank || mayReplace)))
      edit.set(field, repetition, edit.run(field, formula, repetition));
  }
}

export function enterValues(edit: RecordEdit): void {
  const { isNew, given, changed } = edit;
  for (const field of entryOrder(edit.table)) {
    const { calculation, entry: { serial, lookup, formula } = {} } = field;
    const isOpen = !given.has(field.id);
    if (serial && isNew && isOpen) enterSerial(edit, field, serial);
    if (lookup && isDue(edit, field, lookup, isOpen && touches(lookup, changed))) lookUp(edit, field, lookup);
    if (formula) enterFormula(edit, field, formula);
    if (calculation && isDue(edit, field, calculation, isOpen && (isNew || touches(calculation, changed))))
      for (const repetition of repetitionsOf(field))
        edit.set(field, repetition, edit.run(field, calculation, repetition));
  }
}
