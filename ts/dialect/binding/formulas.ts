/** Binds what FileMaker's formulas work out: a file's unstored calculations and summaries, and EVALUATE. */
import { dependenciesOf } from '../../model/formula-needs.js';
import { type Field, isTemporary } from '../../model/schema.js';
import { ROWID_COLUMN } from '../../model/storage-names.js';
import type { Call } from '../syntax/tree.js';
import type { Scope, TableRelation } from './context.js';
import { bindValue } from './expressions.js';
import { storedColumn } from './fields.js';
import * as terms from './terms.js';
import { constant, routine, type Term } from './terms.js';
import { expect } from './types.js';

/** A formula may read the table that is being changed. In a subquery, SQLite works it out before any change. */
function guarded({ context }: Scope, value: Term): Term {
  context.calculates = true;
  return context.isChanging ? terms.subquery('value', value.type, { kind: 'select', items: [value] }) : value;
}

export function calculatedTerm(
  scope: Scope,
  relation: TableRelation,
  field: Field,
  at: number,
  repetition: Term,
): Term {
  const { table } = relation;
  const { isVolatile, usesFoundSet } = dependenciesOf(table, field)!;
  const rowId = storedColumn(relation, ROWID_COLUMN, terms.INTEGER, field.name, at);
  const foundSet = (usesFoundSet && relation.foundSet?.()) || terms.NULL;
  const isLenient = scope.parts.isLenient ?? scope.context.options.isLenient ?? false;
  const operands = [constant(table.id), constant(field.id), rowId, repetition, foundSet, constant(Number(isLenient))];
  return guarded(scope, routine(isVolatile ? 'calculateAnew' : 'calculate', field.type, ...operands));
}

/** The formula's record is the current one of the query's first table. */
export function bindEvaluate(scope: Scope, call: Call): Term {
  const text = expect(scope, bindValue(scope, call.arguments[0]!), 'text', 'argumentType', call.at, call.name);
  const [first] = scope.parts.relations;
  if (scope.parts.keep) throw scope.error('badStatement', call.at, `EVALUATE cannot stand in ${scope.parts.clause}.`);
  if (first?.kind !== 'table' || first.table.link || isTemporary(first.table))
    return guarded(scope, routine('evaluate', terms.TEXT, text, terms.NULL, constant(0), terms.NULL, terms.NULL));
  const rowId = storedColumn(first, ROWID_COLUMN, terms.INTEGER, 'The record of EVALUATE', call.at);
  const record = [constant(first.table.id), constant(first.occurrence.id), rowId, first.foundSet?.() ?? terms.NULL];
  return guarded(scope, routine('evaluate', terms.TEXT, text, ...record));
}
