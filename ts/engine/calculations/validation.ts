/** FileMaker's validations, applied once a record has its automatic values. */
import { asText, compareValues, fromText, isEmpty, isTrue, kindOf, type Value } from '../../calculation/index.js';
import { describeField } from '../../dialect/routines/fields.js';
import { excerpt, type ProblemName, SqlError } from '../../model/errors.js';
import { type Field, isStored, quoteName } from '../../model/schema.js';
import { partOf, type Validation } from '../../model/solution.js';
import { ROWID_COLUMN, valueColumn } from '../../model/storage-names.js';
import { DAY } from '../../model/values/calendar.js';
import { HIDDEN_NAME } from '../accounts/schema-view.js';
import { LINE_BREAK } from './match-keys.js';
import type { RecordEdit } from './record-edit.js';
import { listItems } from './value-lists.js';

type Failure = readonly [problem: ProblemName, demand: string];

function outsideList(edit: RecordEdit, field: Field, id: number, value: Value): Failure | undefined {
  const { calculator, table, row, locale } = edit;
  const part = calculator.part(partOf(table.id));
  const list = part.graph.part.valueLists.find((each) => each.id === id);
  if (!list) return undefined;
  const lack = part.graph.lackOfList(list);
  const items = lack === undefined && calculator.values.settle(() => listItems(calculator, part, id, row));
  if (!items) {
    edit.warnOfSkipped(field, 'validated', `it needs ${lack ?? `the value list ${quoteName(list.name)}`}`);
    return undefined;
  }
  const kind = kindOf(value);
  const isListed = (line: string): boolean =>
    items.some((item) => compareValues(fromText(item, kind, locale), fromText(line, kind, locale), locale) === 0);
  const lines = asText(value, locale)
    .split(LINE_BREAK)
    .filter((line) => line !== '');
  return lines.every(isListed) ? undefined : ['notInValueList', `must be in the value list ${quoteName(list.name)}`];
}

function outsideRange(
  { locale }: RecordEdit,
  { type }: Field,
  range: readonly [string, string],
  value: Value,
): Failure | undefined {
  const [least, most] = range.map((text) =>
    text === '' ? 0 : compareValues(value, fromText(text, type.kind, locale), locale),
  );
  return least! >= 0 && most! <= 0
    ? undefined
    : ['outsideRange', `must lie between ${excerpt(range[0])} and ${excerpt(range[1])}`];
}

function isInAnotherRecord({ row }: RecordEdit, field: Field, repetition: number): boolean {
  const isSame = field.type.kind === 'text' ? `lower(${valueColumn(field)}) = lower(?)` : `${valueColumn(field)} = ?`;
  return (
    row.rows.ids(`WHERE ${isSame} AND ${ROWID_COLUMN} <> ? LIMIT 1`, [row.cell(field, repetition), row.id]).length > 0
  );
}

function failureOf(edit: RecordEdit, field: Field, rules: Validation, repetition: number): Failure | undefined {
  const value = edit.value(field, repetition);
  const { valueList, range, formula } = rules;
  const time = rules.isTimeOfDay && field.type.kind === 'time' ? Number(edit.row.cell(field, repetition)) : 0;
  // A formula also judges a value that was taken away.
  const isJudged = formula && (!isEmpty(value) || (!edit.isNew && repetition === 1));
  if (isJudged && formula.needs !== undefined) edit.warnOfSkipped(field, 'validated', `it needs ${formula.needs}`);
  else if (isJudged && !isTrue(edit.run(field, formula, repetition)))
    return ['failsFormula', 'does not meet its validation formula'];
  if (isEmpty(value)) return undefined;
  if (time < 0 || time >= DAY) return ['badTime', 'must be a time of day'];
  if (rules.isExisting && !isInAnotherRecord(edit, field, repetition))
    return ['notExisting', 'must have a value that another record has'];
  return (
    (range && outsideRange(edit, field, range, value)) ??
    (valueList ? outsideList(edit, field, valueList, value) : undefined)
  );
}

export function validate(edit: RecordEdit): void {
  const { table, row, isNew, changed, calculator } = edit;
  for (const field of table.fields) {
    const { entry, validation, required, requiredOnEntry } = field;
    if ((!entry && !validation) || !isStored(field) || !(isNew || changed.has(field.id))) continue;
    const name = describeField({
      table,
      field: calculator.access.sees(table, field) ? field : { ...field, name: HIDDEN_NAME },
    });
    if (entry && (required ?? requiredOnEntry) && row.cell(field, 1) === null)
      throw new SqlError('valueRequired', `${name} must have a value.`);
    for (let repetition = 1; validation && repetition <= field.repetitions; repetition++) {
      const [problem, demand] = failureOf(edit, field, validation, repetition) ?? [];
      if (problem)
        throw new SqlError(
          problem,
          `${name} ${demand}.${validation.message ? ` ${validation.message.replace(/\p{Cc}/gu, ' ')}` : ''}`,
        );
    }
  }
}
