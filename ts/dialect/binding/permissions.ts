/** What an account's view of the schema lets it do. What it may not see is simply not in that view. */
import type { ProblemName, SqlError } from '../../model/errors.js';
import { allows, type Field, quoteName, type Right } from '../../model/schema.js';
import type { Relation, Scope, TableRelation } from './context.js';

const privilegeSet = (scope: Scope): string =>
  `The privilege set ${quoteName(scope.context.schema.view!.privilegeSet)}`;

export function checkRight(scope: Scope, { table, occurrence }: TableRelation, right: Right, at: number): void {
  if (allows(table, right)) return;
  throw scope.error(
    'notPermitted',
    at,
    `${privilegeSet(scope)} may not ${right} rows in ${quoteName(occurrence.name)}.`,
  );
}

export function checkUnlocked(scope: Scope, field: Field, at: number): void {
  if (field.locked)
    throw scope.error('fieldReadOnly', at, `${privilegeSet(scope)} may not set ${quoteName(field.name)}.`);
}

/** A view must not change its meaning for an account because a name that it may rely on is hidden from that. */
export function checkNamesWhole(scope: Scope, relations: readonly Relation[], at: number): void {
  if (
    scope.parts.isLasting &&
    relations.some((each) => each.kind === 'table' && each.table.access?.hiddenFields.length)
  )
    throw scope.error('notPermitted', at, `${privilegeSet(scope)} may not see every field that this could mean.`);
}

export function checkMayDefine(scope: Scope): void {
  if (!scope.context.schema.view) return;
  throw scope.error('notPermitted', 0, `${privilegeSet(scope)} may not change tables. That takes Full Access.`);
}

/** Where names are hidden, one that is hidden and one that does not exist get the very same refusal. */
export function unknownName(scope: Scope, problem: ProblemName, at: number, detail: string): SqlError {
  if (!scope.context.schema.view?.hidesNames) return scope.error(problem, at, detail);
  return scope.error('notPermitted', at, `${detail} ${privilegeSet(scope)} may not see every table and field.`);
}
