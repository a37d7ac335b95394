/** What an account's view of the schema lets it do. What it may not see is simply not in that view. */
import type { ProblemName, SqlError } from '../../model/errors.js';
import { allows, type Field, quoteName, type Right } from '../../model/schema.js';
import type { Block } from '../syntax/tree.js';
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

export const hasHiddenFields = ({ table }: TableRelation): boolean => Boolean(table.access?.hiddenFields.length);

const partlyHidden = (scope: Scope, at: number): SqlError =>
  scope.error('notPermitted', at, `${privilegeSet(scope)} may not see every field that this could mean.`);

/** A view must not change its meaning for an account because a name that it may rely on is hidden from that. */
export function checkNamesWhole(scope: Scope, relations: readonly Relation[], at: number): void {
  const isPartial = (relation: Relation): boolean =>
    relation.kind === 'table' ? hasHiddenFields(relation) : scope.context.hasPartialStar;
  if (scope.parts.isLasting && relations.some(isPartial)) throw partlyHidden(scope, at);
}

const hasStar = (block: Block): boolean =>
  block.kind === 'compound'
    ? hasStar(block.left) || hasStar(block.right)
    : block.kind === 'query'
      ? hasStar(block.body)
      : block.kind === 'select' && block.items.some(({ kind }) => kind === 'all');

/** Nor because its `*` gives fewer columns, where whole rows are compared or columns go by their positions. */
export function checkStarWhole(scope: Scope, block: Block): void {
  if (scope.parts.isLasting && scope.context.hasPartialStar && hasStar(block)) throw partlyHidden(scope, block.at);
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
