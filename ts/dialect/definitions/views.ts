/** CREATE VIEW and DROP VIEW, and what other definitions mean for the views that there are. */
import { SqlError } from '../../model/errors.js';
import { findNamed, quoteName, type Schema, type View } from '../../model/schema.js';
import type { Scope } from '../binding/context.js';
import { bindQuery } from '../binding/queries.js';
import { tryView } from '../binding/views.js';
import { writeQuery } from '../generation/sqlite.js';
import { checkLiterals } from '../plan.js';
import type { DefinitionOf } from '../syntax/tree.js';
import { columnNames, isTaken, newTableName } from './names.js';

/** `schema` is the one that is to have the view: the connection's own, or else the file's. */
export function createView(scope: Scope, schema: Schema, definition: DefinitionOf<'createView'>): Schema {
  const { table: name, names, query, span, replaces, quiet, isTemporary } = definition;
  const { context, sqlText } = scope;
  const { views = [] } = schema;
  if (quiet && isTaken(scope, name)) return schema;
  if (context.parameters.length > 0) throw scope.error('badStatement', query.at, 'A parameter cannot stand in a view.');
  const old = replaces ? findNamed(views, name.text) : undefined;
  const { plan, columns } = bindQuery(scope.with({ isLasting: !isTemporary }), query, 'nested');
  const given = columnNames(scope, columns, names, query.at).map(({ text }) => text);
  checkLiterals(writeQuery(plan), context.inputs);
  const view: View = {
    name: newTableName(scope, name, old),
    sql: sqlText.between(span.first, span.last),
    columns: names && given,
  };
  const after = { ...schema, views: old ? views.map((other) => (other === old ? view : other)) : [...views, view] };
  const outcome = tryView(
    isTemporary ? { ...context.schema, temporary: after } : after,
    view,
    context.inputs,
    context.options,
  );
  if (outcome instanceof SqlError) throw scope.error(outcome.problem, query.at, outcome.detail);
  return after;
}

export function dropView(scope: Scope, schema: Schema, { table: name, quiet }: DefinitionOf<'dropView'>): Schema {
  const { views = [] } = schema;
  const dropped = findNamed(views, name.text);
  if (dropped) return { ...schema, views: views.filter((view) => view !== dropped) };
  if (findNamed(schema.occurrences, name.text))
    throw scope.error('badStatement', name.at, `${quoteName(name.text)} is a table. Use DROP TABLE.`);
  if (quiet) return schema;
  throw scope.error('noSuchTable', name.at, `There is no view ${quoteName(name.text)}.`);
}

/** Refuses a change that leaves one of the changed schema's views unreadable, or else drops such views too. */
export function settleViews(scope: Scope, after: Schema, isTemporary: boolean, drops: boolean): Schema {
  const { schema: before, inputs, options } = scope.context;
  const whole = isTemporary ? { ...before, temporary: after } : after;
  const old = (isTemporary ? before.temporary : before)?.views ?? [];
  const broken = (after.views ?? []).filter(
    (view) =>
      old.includes(view) &&
      tryView(whole, view, inputs, options) instanceof SqlError &&
      !(tryView(before, view, inputs, options) instanceof SqlError),
  );
  if (broken.length === 0) return after;
  const names = broken.map(({ name }) => quoteName(name)).join(', ');
  if (!drops) throw scope.error('badStatement', 0, `These views could no longer be read: ${names}. Drop them first.`);
  scope.context.warn(0, `These views were dropped too: ${names}.`);
  return { ...after, views: after.views!.filter((view) => !broken.includes(view)) };
}
