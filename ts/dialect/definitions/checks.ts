/** Adds a CHECK constraint to a table. binding/changed-rows.ts enforces it. */
import { type BaseTable, isStored, nameKey, quoteName } from '../../model/schema.js';
import type { Scope } from '../binding/context.js';
import { bindCondition } from '../binding/expressions.js';
import { writeQuery } from '../generation/sqlite.js';
import { checkLiterals } from '../plan.js';
import type { Constraint } from '../syntax/tree.js';
import { formulaOf } from './fields.js';
import { newName } from './names.js';

export function withCheck(
  scope: Scope,
  table: BaseTable,
  { name, condition, at }: Constraint & { kind: 'check' },
): BaseTable {
  const { checks = [] } = table;
  if (name && [...checks, ...table.indexes].some((other) => nameKey(other.name ?? '') === nameKey(name.text)))
    throw scope.error(
      'indexExists',
      name.at,
      `${quoteName(table.name)} already has a constraint named ${quoteName(name.text)}.`,
    );
  const formula = formulaOf(scope, table, condition, (row) => {
    const test = bindCondition(row.with({ clause: 'a check' }), condition.value);
    checkLiterals(writeQuery({ kind: 'select', items: [test] }), scope.context.inputs);
  });
  const fleeting = table.fields.find((field) => formula.includes(field.id) && !isStored(field) && !field.formula);
  if (fleeting)
    throw scope.error(
      'badStatement',
      at,
      `A check cannot read ${quoteName(fleeting.name)}, whose value is not the row's own.`,
    );
  return { ...table, checks: [...checks, { name: name && newName(scope, name), condition: formula }] };
}
