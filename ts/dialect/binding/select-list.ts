/** A select list, and the ways in which ORDER BY and GROUP BY refer to it. */
import { LIMITS } from '../../model/limits.js';
import { hasRowIds } from '../../model/links.js';
import { nameKey, quoteName } from '../../model/schema.js';
import type { Expression, Item, Span } from '../syntax/tree.js';
import { findRelation, leadingColumns, mergedColumn } from './columns.js';
import { outputTerms, type Relation, type Scope } from './context.js';
import { bindValue } from './expressions.js';
import { fieldTerm, systemColumn, unavailableDetail } from './fields.js';
import { isSame } from './grouping.js';
import { hasHiddenFields } from './permissions.js';
import type { Term } from './terms.js';
import { settleOrLeaveOpen } from './types.js';

export interface BoundItem {
  readonly name: string;
  readonly term: Term;
}

const FIELD_MISSING = 102;

function allColumns(scope: Scope, relation: Relation, at: number): BoundItem[] {
  if (relation.kind === 'derived') {
    const { alias, columns, hiddenColumns = 0 } = relation;
    const shown = columns.slice(0, columns.length - hiddenColumns);
    return outputTerms(alias, shown).map((term, position) => ({ name: shown[position]!.name, term }));
  }
  const { fields } = relation.table;
  scope.context.hasPartialStar ||= hasHiddenFields(relation);
  const items = fields.flatMap((field) => {
    const lack = unavailableDetail(scope, field);
    if (lack) scope.context.warn(FIELD_MISSING, `${lack} * leaves it out.`);
    return lack ? [] : { name: field.name, term: fieldTerm(scope, relation, field, at) };
  });
  // Records whose fields are all unavailable must not pass for none.
  const hasOnlyIds = items.length === 0 && fields.length > 0 && hasRowIds(relation.table);
  return hasOnlyIds ? [{ name: 'ROWID', term: systemColumn(relation, 'ROWID', at) }] : items;
}

/** An expression is named by its text, so the plan depends on the literals in it. */
function spelledName(scope: Scope, span: Span): string {
  const read = ({ sqlText }: Pick<Scope, 'sqlText'>): string =>
    sqlText
      .between(span.first, span.last)
      .slice(0, LIMITS.nameCharacters)
      .replace(/[\uD800-\uDBFF]$/, '');
  return scope.isStatement ? scope.context.assume(read) : read(scope);
}

function bindItem(scope: Scope, item: Item, isResult: boolean): BoundItem[] {
  if (item.kind === 'all') {
    const relations = item.table ? [findRelation(scope, item.table)] : scope.parts.relations;
    if (relations.length === 0) throw scope.error('syntax', item.at, '* needs a FROM clause.');
    const inner = isResult && !scope.context.isChanging ? scope.with({ isLenient: true }) : scope;
    if (item.table) return allColumns(inner, relations[0]!, item.at);
    return relations.flatMap((relation) => [
      ...leadingColumns(relation).map((column) => ({ name: column.name, term: column.bind(inner, item.at) })),
      ...allColumns(inner, relation, item.at).filter(({ name }) => !mergedColumn(relation, name)),
    ]);
  }
  const { value, alias, span } = item;
  const term = settleOrLeaveOpen(scope, bindValue(scope, value));
  if (alias) return [{ name: alias.text, term }];
  if (value.kind !== 'column') return [{ name: spelledName(scope, span), term }];
  const { field, repetition } = term.origin ?? {};
  const name = typeof field === 'object' ? field.name : (field ?? (term.kind === 'column' ? term.label : undefined));
  if (!value.repetition) return [{ name: name ?? value.name.text, term }];
  return [{ name: repetition === undefined ? spelledName(scope, span) : `${name}[${repetition}]`, term }];
}

export function bindItems(scope: Scope, items: readonly Item[], isResult: boolean): BoundItem[] {
  return items.flatMap((item) => bindItem(scope, item, isResult));
}

export function itemNamed(scope: Scope, items: readonly BoundItem[], name: string, at: number): Term | undefined {
  const [first, ...others] = items.filter((item) => nameKey(item.name) === nameKey(name));
  if (!first || others.every(({ term }) => isSame(term, first.term))) return first?.term;
  throw scope.error(
    'ambiguousColumn',
    at,
    `Several result columns are named ${quoteName(name)}. Use a position or another alias.`,
  );
}

/** Gives nothing unless the key is a plain number. */
export function itemAtPosition(scope: Scope, items: readonly BoundItem[], key: Expression): Term | undefined {
  if (key.kind !== 'literal' || scope.sqlText.tokens[key.at]!.kind !== 'number') return undefined;
  const item = key.negative ? undefined : items[(scope.wholeNumber(key.at) ?? 0) - 1];
  if (item) return item.term;
  throw scope.error('badPosition', key.at, `A column's position is a whole number from 1 to ${items.length}.`);
}
