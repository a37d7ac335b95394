/** Enters serial numbers, looked-up values and the results of formulas, and keeps stored calculations current. */
import { isEmpty, serialIncrement, textValue } from '../../calculation/index.js';
import { describeField } from '../../dialect/routines/fields.js';
import { SqlError } from '../../model/errors.js';
import type { Field } from '../../model/schema.js';
import type { AutoEntry, Dependencies, Lookup } from '../../model/solution.js';
import { entryOrder, triggersOf } from './entry-order.js';
import { RecordContext } from './record-context.js';
import type { RecordEdit } from './record-edit.js';

const repetitionsOf = ({ repetitions }: Field): number[] => Array.from({ length: repetitions }, (_, at) => at + 1);

/** The triggers of a formula that fmsql cannot run are not all known, so any change counts. */
const touches = ({ table, changed }: RecordEdit, rule: Dependencies): boolean =>
  rule.needs !== undefined && rule.readsAnything
    ? changed.size > 0
    : triggersOf(table, rule).some((id) => changed.has(id));

/** Whether to run a rule now. One that would copy something hidden to where the account can see it is refused. */
function isDue(edit: RecordEdit, field: Field, rule: Dependencies, isTriggered: boolean): boolean {
  const { table } = edit;
  const { access } = edit.calculator;
  if (!isTriggered) return false;
  if (rule.needs !== undefined) {
    edit.warnOfSkipped(field, 'worked out', `it needs ${rule.needs}`);
    return false;
  }
  if (!access.sees(table, field) || rule.reads.every(([tableId, id]) => access.sees({ id: tableId }, { id })))
    return true;
  const cause = `${describeField({ table, field })} is filled from a field that this privilege set may not see.`;
  throw new SqlError('notPermitted', `${cause} Have both hidden, or both shown.`);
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
  const isTriggered = isSetItself || touches(edit, formula);
  for (const repetition of repetitionsOf(field)) {
    const isBlank = row.cell(field, repetition) === null && row.typed(field, repetition) === undefined;
    const mayReplace = formula.replaces === true && (isTriggered || !edit.given.has(field.id));
    if (isDue(edit, field, formula, (isNew || isTriggered) && (isBlank || mayReplace)))
      edit.set(field, repetition, edit.run(field, formula, repetition));
  }
}

export function enterValues(edit: RecordEdit): void {
  const { isNew, given } = edit;
  for (const field of entryOrder(edit.table)) {
    const { calculation, entry: { serial, lookup, formula } = {} } = field;
    const isOpen = !given.has(field.id);
    if (serial && isNew && isOpen) enterSerial(edit, field, serial);
    if (lookup && isDue(edit, field, lookup, isOpen && touches(edit, lookup))) lookUp(edit, field, lookup);
    if (formula) enterFormula(edit, field, formula);
    if (calculation && isDue(edit, field, calculation, isOpen && (isNew || touches(edit, calculation))))
      for (const repetition of repetitionsOf(field))
        edit.set(field, repetition, edit.run(field, calculation, repetition));
  }
}
