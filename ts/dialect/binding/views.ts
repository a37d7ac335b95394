/** Reads a view. Its text is bound in the reader's own schema, so it gives no account more than its tables do. */
import { SqlError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { findNamed, type Occurrence, quoteName, type Schema, type View } from '../../model/schema.js';
import type { Inputs, PlanOptions } from '../plan.js';
import { parseQuery } from '../syntax/parser.js';
import { SqlText } from '../syntax/scanner.js';
import { Context, Scope } from './context.js';
import { bindQuery } from './queries.js';
import { renamed } from './tables.js';
import type { BoundQuery } from './terms.js';
import { valueType } from './types.js';

/** A view that lasts must mean the same on every connection, so it sees no temporary name. */
export function visibleSchemas({ context: { schema }, parts }: Scope): Schema[] {
  return schema.temporary && !parts.isLasting ? [schema.temporary, schema] : [schema];
}

/** A temporary name hides a lasting one that another connection made later. */
export function findView(scope: Scope, name: string): View | undefined {
  for (const { occurrences, views } of visibleSchemas(scope)) {
    if (findNamed(occurrences, name)) return undefined;
    const view = views && findNamed(views, name);
    if (view) return view;
  }
  return undefined;
}

function expand({ context, parts }: Scope, view: View): BoundQuery {
  const { openViews = [] } = parts;
  if (openViews.includes(view)) throw new SqlError('badStatement', `The view ${quoteName(view.name)} reads itself.`);
  if (++context.viewsRead > LIMITS.viewsInStatement)
    throw new SqlError(
      'tooComplex',
      `A statement can read at most ${LIMITS.viewsInStatement} views, counting each use.`,
    );
  if (openViews.length === 0) context.hasPartialStar = false;
  const sqlText = new SqlText(view.sql, false);
  const isLasting = context.schema.views?.includes(view);
  const scope = Scope.of(context).with({ sqlText, isLasting, openViews: [...openViews, view] });
  const { plan, columns } = bindQuery(scope, parseQuery(sqlText), 'nested');
  return {
    plan,
    columns: renamed(
      scope,
      columns,
      view.columns?.map((text) => ({ at: 0, text, quoted: true })),
    ),
  };
}

export function bindView(scope: Scope, view: View, at: number): BoundQuery {
  scope.sqlText.extension(at, `the view ${quoteName(view.name)}`, 'noSuchTable');
  scope.context.readsCatalog = true;
  try {
    return expand(scope, view);
  } catch (error) {
    if (!(error instanceof SqlError) || error.problem === 'tooComplex' || scope.parts.openViews) throw error;
    const { view: account } = scope.context.schema;
    // The cause would name what is hidden.
    if (account?.hidesNames)
      throw scope.error(
        'notPermitted',
        at,
        `The privilege set ${quoteName(account.privilegeSet)} may not see all that ${quoteName(view.name)} reads.`,
      );
    throw scope.error(error.problem, at, `The view ${quoteName(view.name)} cannot be read: ${error.detail}`);
  }
}

/** Gives the view's columns, or else why it cannot be read in this schema. */
export function tryView(
  schema: Schema,
  view: View,
  inputs: Inputs,
  options: PlanOptions,
): BoundQuery['columns'] | SqlError {
  try {
    return expand(Scope.of(new Context(schema, inputs, options, 0)), view).columns;
  } catch (error) {
    if (error instanceof SqlError) return error;
    throw error;
  }
}

/** The views that can be read, as tables for the catalog calls. */
export function viewsAsTables(schema: Schema, inputs: Inputs, options: PlanOptions): Occurrence[] {
  return [...(schema.temporary?.views ?? []), ...(schema.views ?? [])].flatMap((view) => {
    const columns = tryView(schema, view, inputs, options);
    if (columns instanceof SqlError) return [];
    const fields = columns.map(
      ({ name, type }, at) => ({ id: at + 1, name, type: valueType(type), repetitions: 1, class: 'normal' }) as const,
    );
    const access = { rights: ['view'], hiddenFields: [], hiddenIndexes: [] } as const;
    const named = { id: 0, name: view.name };
    return { ...named, table: { ...named, modCount: 0, fields, indexes: [], nextFieldId: 0, nextIndexId: 0, access } };
  });
}
