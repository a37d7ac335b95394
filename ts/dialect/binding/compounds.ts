/** UNION, EXCEPT and INTERSECT, and VALUES, which is a union of its rows. */
import type { Compound, SetOperator, Values } from '../syntax/tree.js';
import { type Scope } from './context.js';
import { bindValue } from './expressions.js';
import type { BoundQuery, QueryPlan } from './terms.js';
import { areCompatible, describe, unify, widest } from './types.js';
import { repeatNumber } from './windows.js';

/** SQLite lacks EXCEPT ALL and INTERSECT ALL. Once its repeats are numbered, each side's rows are all distinct. */
function keepingRepeats(
  { context }: Scope,
  operator: SetOperator,
  sides: readonly BoundQuery[],
  columns: BoundQuery['columns'],
): QueryPlan {
  const [left, right] = sides.map((side): QueryPlan => {
    const { from, terms } = context.derive(side);
    return { kind: 'select', items: [...terms, repeatNumber(terms)], from };
  });
  const { from, terms } = context.derive({ plan: { kind: 'compound', operator, left: left!, right: right! }, columns });
  return { kind: 'select', items: terms, from };
}

export function combine(scope: Scope, { operator, at }: Compound, left: BoundQuery, right: BoundQuery): BoundQuery {
  if (left.columns.length !== right.columns.length)
    throw scope.error(
      'unionCount',
      at,
      `The two sides of ${operator} have ${left.columns.length} and ${right.columns.length} columns.`,
    );
  const columns = left.columns.map(({ name, type }, position) => {
    const other = right.columns[position]!.type;
    if (!areCompatible(type, other))
      throw scope.error(
        'unionTypes',
        at,
        `Column ${position + 1} is ${describe(type)} before ${operator} and ${describe(other)} after it.`,
      );
    const combined = widest(type, other);
    if (operator !== 'UNION ALL' && (combined.kind === 'container' || combined.kind === 'bytes'))
      throw scope.error('containerInUnion', at, `${operator} cannot compare containers. Use UNION ALL.`);
    return { name, type: combined };
  });
  if (operator === 'EXCEPT ALL' || operator === 'INTERSECT ALL')
    return {
      plan: keepingRepeats(scope, operator === 'EXCEPT ALL' ? 'EXCEPT' : 'INTERSECT', [left, right], columns),
      columns,
    };
  return { plan: { kind: 'compound', operator, left: left.plan, right: right.plan }, columns };
}

/** Stays within SQLite's limit on the parts of one compound query. */
const ROWS_IN_UNION = 200;

function unionOf(queries: readonly QueryPlan[]): QueryPlan {
  if (queries.length <= ROWS_IN_UNION)
    return queries.reduce((left, right) => ({ kind: 'compound', operator: 'UNION ALL', left, right }));
  const parts = Array.from({ length: Math.ceil(queries.length / ROWS_IN_UNION) }, (_, part) =>
    queries.slice(part * ROWS_IN_UNION, (part + 1) * ROWS_IN_UNION),
  );
  return unionOf(parts.map(unionOf));
}

export function bindValues(outer: Scope, { rows, at }: Values): BoundQuery {
  const scope = outer.with({ parent: outer, relations: [], block: undefined, aliases: undefined, clause: 'VALUES' });
  const width = rows[0]!.length;
  const odd = rows.find(({ length }) => length !== width);
  if (odd)
    throw scope.error('valuesCount', odd[0]!.at, `This row has ${odd.length} values, and the first has ${width}.`);
  const columns = rows[0]!.map((_, position) =>
    unify(
      scope,
      rows.map((row) => bindValue(scope, row[position]!)),
      at,
      `Column ${position + 1} of VALUES`,
    ),
  );
  return {
    plan: unionOf(rows.map((_, row) => ({ kind: 'select', items: columns.map(({ values }) => values[row]!) }))),
    columns: columns.map(({ type }, position) => ({ name: `column${position + 1}`, type })),
  };
}
