/** Finds the column that a name means. */
import type { SqlError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { findNamed, nameKey, quoteName } from '../../model/schema.js';
import { outputColumn } from '../../model/storage-names.js';
import { suggestion } from '../../model/suggestions.js';
import { toReal } from '../../model/values/numbers.js';
import type { Column, Expression, Name } from '../syntax/tree.js';
import { lookUp } from './calls.js';
import type { MergedColumn, Relation, Scope, TableRelation } from './context.js';
import { bindValue } from './expressions.js';
import { checkRowIds, fieldTerm, systemColumn } from './fields.js';
import { VALUE_WORDS } from './function-table.js';
import { readNumber } from './literals.js';
import { checkNamesWhole, unknownName } from './permissions.js';
import { constant, term, type Term } from './terms.js';

function* enclosing(scope: Scope): Generator<readonly Relation[]> {
  for (let level: Scope | undefined = scope; level; level = level.parts.parent) yield level.parts.relations;
}

function columnsOf(relation: Relation): readonly { readonly name: string }[] {
  return relation.kind === 'table' ? relation.table.fields : relation.columns;
}

export const mergedColumn = ({ merged }: Relation, name: string): MergedColumn | undefined =>
  merged?.get(nameKey(name));

/** The merged columns that `*` gives before the relation's own. */
export const leadingColumns = (relation: Relation): MergedColumn[] =>
  [...(relation.merged?.values() ?? [])].filter(({ first }) => first === relation).reverse();

/** The names that `*` gives for these relations, and those of unavailable fields. */
export function starNames(relations: readonly Relation[]): string[] {
  return relations.flatMap((relation) => {
    const all = columnsOf(relation);
    const shown = relation.kind === 'derived' ? all.slice(0, all.length - (relation.hiddenColumns ?? 0)) : all;
    return [...leadingColumns(relation), ...shown.filter(({ name }) => !mergedColumn(relation, name))].map(
      ({ name }) => name,
    );
  });
}

/** Unquoted, ROWID is the system's even in a table that has a field of that name. */
export function systemColumnNamed(relation: Relation, { text, quoted }: Name): 'ROWID' | 'ROWMODID' | undefined {
  const name = text.toUpperCase();
  // The row that an upsert proposes has neither yet.
  if (relation.kind !== 'table' || relation.alias === 'excluded' || (name !== 'ROWID' && name !== 'ROWMODID'))
    return undefined;
  return (name === 'ROWID' && !quoted) || !findNamed(relation.table.fields, text) ? name : undefined;
}

export function hasColumn(relation: Relation, name: Name): boolean {
  return findNamed(columnsOf(relation), name.text) !== undefined || systemColumnNamed(relation, name) !== undefined;
}

export function findRelation(scope: Scope, name: Name): Relation {
  const visible = [...enclosing(scope)].flat();
  const key = nameKey(name.text);
  const found = visible.find((relation) => relation.name !== undefined && nameKey(relation.name) === key);
  if (found) return found;
  const aliased = visible.find((relation) => relation.kind === 'table' && nameKey(relation.occurrence.name) === key);
  const hint = aliased
    ? ` Here it goes by its alias, ${quoteName(aliased.name!)}.`
    : suggestion(
        name.text,
        visible.flatMap((relation) => relation.name ?? []),
      );
  throw scope.error(
    'noSuchQualifier',
    name.at,
    `There is no table ${quoteName(name.text)} in this part of the statement.${hint}`,
  );
}

export function noSuchColumn(scope: Scope, relations: readonly Relation[], name: Name, table?: string): SqlError {
  const nearest = suggestion(
    name.text,
    relations.flatMap(columnsOf).map((column) => column.name),
  );
  const hint = nearest || (name.quoted && table === undefined ? ' If it is text, put it in single quotes.' : '');
  if (table === undefined)
    return unknownName(scope, 'noSuchColumn', name.at, `There is no column ${quoteName(name.text)}.${hint}`);
  return unknownName(
    scope,
    'noSuchColumnInTable',
    name.at,
    `${quoteName(table)} has no column ${quoteName(name.text)}.${hint}`,
  );
}

/** The nearest query that has the name settles it. */
function relationWith(scope: Scope, name: Name): Relation | undefined {
  const passed: Relation[] = [];
  for (const relations of enclosing(scope)) {
    const [first, ...others] = relations.filter((relation) => hasColumn(relation, name));
    const merged = first && mergedColumn(first, name.text);
    const second = others.find((other) => !merged || mergedColumn(other, name.text) !== merged);
    if (first && second) {
      const problem = systemColumnNamed(first, name) ? 'ambiguousRowId' : 'ambiguousColumn';
      const example = `${quoteName(first.name ?? second.name ?? 'table')}.${scope.sqlText.spelling(name.at)}`;
      throw scope.error(
        problem,
        name.at,
        `Several tables have a column ${quoteName(name.text)}. Say which, as in ${example}.`,
      );
    }
    if (first) {
      checkNamesWhole(scope, passed, name.at);
      return first;
    }
    passed.push(...relations);
  }
  return undefined;
}

/** Gives nothing when the repetition is not a plain number. */
export function constantRepetition(scope: Scope, repetition: Expression): number | undefined {
  if (repetition.kind !== 'literal' || scope.sqlText.tokens[repetition.at]!.kind !== 'number') return undefined;
  scope.spelling(repetition.at);
  const number = Math.trunc(toReal(readNumber(scope.sqlText, repetition)));
  if (number >= 1 && number <= LIMITS.repetitions) return number;
  throw scope.error('badRepetition', repetition.at, `A repetition is a number from 1 to ${LIMITS.repetitions}.`);
}

function bindRepetition(scope: Scope, repetition: Expression): Term {
  const number = constantRepetition(scope, repetition);
  const value = number === undefined ? bindValue(scope, repetition) : constant(number);
  if (value.type.kind === 'number') return value;
  throw scope.error('badRepetition', repetition.at, 'A repetition must be a number, and cannot be a parameter.');
}

function tableColumn(scope: Scope, relation: TableRelation, column: Column): Term {
  const { name, repetition, at } = column;
  const system = systemColumnNamed(relation, name);
  if (system && repetition) throw scope.error('badRepetition', repetition.at, `${system} has no repetitions.`);
  if (system === 'ROWID') checkRowIds(scope, relation, at);
  if (system) return systemColumn(relation, system, at);
  const field = findNamed(relation.table.fields, name.text)!;
  scope.parts.keep?.(column, field);
  return fieldTerm(scope, relation, field, at, repetition && bindRepetition(scope, repetition));
}

export function relationColumn(scope: Scope, relation: Relation, column: Column): Term {
  if (relation.kind === 'table') return tableColumn(scope, relation, column);
  const { name, repetition, at } = column;
  if (repetition)
    throw scope.error('badRepetition', repetition.at, 'Only a field has repetitions. Choose one inside the subquery.');
  const found = findNamed(relation.columns, name.text)!;
  if (relation.columns.some((other) => other !== found && nameKey(other.name) === nameKey(name.text)))
    throw scope.error(
      'derivedNameRepeated',
      at,
      `The subquery has several columns named ${quoteName(name.text)}. Give them aliases.`,
    );
  const position = relation.columns.indexOf(found);
  return term(
    { kind: 'column', alias: relation.alias, column: outputColumn(position), label: found.name, at },
    found.type,
  );
}

/** USER and the like. In FileMaker these are never columns, so a column of the same name is only warned about. */
function valueWord(scope: Scope, { table, name, repetition }: Column): Term | undefined {
  const entry = table || repetition || name.quoted ? undefined : lookUp(VALUE_WORDS, name.text.toUpperCase());
  if (entry && [...enclosing(scope)].flat().some((relation) => hasColumn(relation, name)))
    scope.context.warn(
      0,
      `${name.text} is a function here. For the column of that name, write ${quoteName(name.text)}.`,
    );
  return entry?.lower([], scope);
}

export function bindColumn(scope: Scope, column: Column): Term {
  const { table, name } = column;
  if (table) {
    const relation = findRelation(scope, table);
    if (!hasColumn(relation, name)) throw noSuchColumn(scope, [relation], name, table.text);
    return relationColumn(scope, relation, column);
  }
  const word = valueWord(scope, column);
  if (word) return word;
  const relation = relationWith(scope, name);
  const merged = relation && !column.repetition ? mergedColumn(relation, name.text) : undefined;
  if (relation) return merged?.bind(scope, column.at) ?? relationColumn(scope, relation, column);
  const aliased = column.repetition ? undefined : scope.parts.aliases?.(name.text);
  if (aliased) return aliased;
  throw noSuchColumn(scope, [...enclosing(scope)].flat(), name);
}
