/** Finds tables by name, and binds FROM. */
import { LIMITS } from '../../model/limits.js';
import {
  type BaseTable,
  findNamed,
  isTemporary,
  nameKey,
  type Occurrence,
  quoteName,
  type Schema,
} from '../../model/schema.js';
import { suggestion } from '../../model/suggestions.js';
import type { Inputs } from '../plan.js';
import type { From, Name } from '../syntax/tree.js';
import { findSystemTable, SYSTEM_TABLES, type SystemTable } from '../system-tables.js';
import { computed, type Relation, type Scope, type TableRelation } from './context.js';
import { bindCondition } from './expressions.js';
import { mergeColumns } from './merged-columns.js';
import { unknownName } from './permissions.js';
import { bindQuery } from './queries.js';
import * as terms from './terms.js';
import type { FromPlan, OutputColumn } from './terms.js';
import { bindView, findView, visibleSchemas } from './views.js';

export function occurrenceNamed(scope: Scope, name: string): Occurrence | undefined {
  return visibleSchemas(scope)
    .map(({ occurrences }) => findNamed(occurrences, name))
    .find(Boolean);
}

export function findOccurrence(scope: Scope, name: Name): Occurrence {
  if (findView(scope, name.text))
    throw scope.error(
      'badStatement',
      name.at,
      `${quoteName(name.text)} is a view. Change its tables, or use DROP VIEW.`,
    );
  const found = occurrenceNamed(scope, name.text);
  if (found) return found;
  if (findSystemTable(name.text))
    throw scope.error('systemTable', name.at, `${name.text} is a system table, which cannot be changed.`);
  // An account must not learn of a view from a hint, as that may read what is hidden from it.
  const named = visibleSchemas(scope).flatMap(({ occurrences, views = [], view }) => [
    ...occurrences,
    ...(view?.hidesNames ? [] : views),
  ]);
  const known = [...named, ...scope.parts.commonTables, ...SYSTEM_TABLES].map((table) => table.name);
  throw unknownName(
    scope,
    'noSuchTable',
    name.at,
    `There is no table ${quoteName(name.text)}.${suggestion(name.text, known)}`,
  );
}

export function findTable(scope: Scope, name: Name): { occurrence: Occurrence; table: BaseTable } {
  const occurrence = findOccurrence(scope, name);
  if (occurrence.table) return { occurrence, table: occurrence.table };
  throw scope.error(
    'tableUnavailable',
    name.at,
    `The table ${quoteName(occurrence.name)} is unavailable: ${occurrence.unavailable}.`,
  );
}

export function tableRelation(scope: Scope, name: Name, alias?: Name): TableRelation {
  const { occurrence, table } = findTable(scope, name);
  const { context } = scope;
  const planAlias = context.newAlias();
  context.tables.set(planAlias, occurrence);
  if (table.caveat) context.caveats.add(table.caveat);
  if (table.link) context.hasLinks = true;
  // SQLite would not look at the file for this table, and so not notice a change of its schema.
  if (isTemporary(table)) context.readsCatalog = true;
  return { kind: 'table', occurrence, table, name: alias?.text ?? occurrence.name, alias: planAlias, optional: false };
}

export function renamed(
  scope: Scope,
  columns: readonly OutputColumn[],
  names: readonly Name[] | undefined,
): readonly OutputColumn[] {
  if (!names) return columns;
  if (names.length === columns.length) return columns.map((column, at) => ({ ...column, name: names[at]!.text }));
  throw scope.error('derivedNameCount', names[0]!.at, `There are ${names.length} names for ${columns.length} columns.`);
}

const COUNTERS: readonly OutputColumn[] = ['ROWID', 'ROWMODID'].map((name) => ({ name, type: terms.INTEGER }));

function bindSystemTable({ context }: Scope, system: SystemTable, name: string): BoundFrom {
  const listAlias = context.newAlias();
  const json = computed(system.name, terms.TEXT, systemRows(context.schema, system));
  const column = (part: string): terms.Term =>
    terms.term({ kind: 'column', alias: listAlias, column: part }, terms.TEXT);
  const { fields } = system.table;
  const items = [
    ...fields.map(({ type }, at) => terms.infix('->>', type, column('value'), terms.constant(at))),
    terms.infix('+', terms.INTEGER, column('key'), terms.constant(1)),
    terms.constant(0),
  ];
  context.readsCatalog = true;
  context.calculates ||= system.calculates;
  const alias = context.newAlias();
  const columns = [...fields, ...COUNTERS];
  return {
    plan: { kind: 'derived', alias, query: { kind: 'select', items, from: { kind: 'array', alias: listAlias, json } } },
    relations: [{ kind: 'derived', name, alias, columns, hiddenColumns: COUNTERS.length, optional: false }],
  };
}

/** The rows as JSON. Only a value list's can change while the schema stays the same. */
function systemRows(schema: Schema, system: SystemTable): (inputs: Inputs) => string {
  let rows: string | undefined;
  return (inputs) => {
    if (system.calculates || rows === undefined) rows = JSON.stringify(system.rows(schema, () => inputs.definitions()));
    return rows;
  };
}

interface BoundFrom {
  readonly plan: FromPlan;
  readonly relations: readonly Relation[];
}

function derived(
  plan: FromPlan & { alias: string },
  name: string | undefined,
  columns: readonly OutputColumn[],
  recurs?: boolean,
): BoundFrom {
  return { plan, relations: [{ kind: 'derived', name, alias: plan.alias, columns, recurs, optional: false }] };
}

function bindTable(scope: Scope, name: Name, alias: Name | undefined): BoundFrom {
  const { context } = scope;
  const common = scope.parts.commonTables.findLast((table) => nameKey(table.name) === nameKey(name.text));
  if (common) {
    return derived(
      { kind: 'common', alias: context.newAlias(), name: common.alias },
      (alias ?? name).text,
      common.columns,
      common.recurs,
    );
  }
  const view = findView(scope, name.text);
  if (view) {
    const { plan, columns } = bindView(scope, view, name.at);
    return derived({ kind: 'derived', alias: context.newAlias(), query: plan }, alias?.text ?? view.name, columns);
  }
  const system = occurrenceNamed(scope, name.text) ? undefined : findSystemTable(name.text);
  if (system) return bindSystemTable(scope, system, (alias ?? name).text);
  const relation = tableRelation(scope, name, alias);
  return { plan: { kind: 'table', alias: relation.alias, table: relation.table }, relations: [relation] };
}

/** `scope` has no relations yet. `earlier` are those further left in the clause, which an ON may name too. */
export function bindFrom(scope: Scope, from: From, earlier: readonly Relation[] = []): BoundFrom {
  if (from.kind === 'table') return bindTable(scope, from.name, from.alias);
  if (from.kind === 'derived') {
    const { plan, columns } = bindQuery(scope, from.query, 'nested');
    const alias = scope.context.newAlias();
    return derived({ kind: 'derived', alias, query: plan }, from.alias?.text, renamed(scope, columns, from.names));
  }
  const { side, at } = from;
  const left = bindFrom(scope, from.left, earlier);
  const isFlat = side === 'INNER' && !from.on && !from.using && !keepsRightRows(from.right);
  const right = bindFrom(scope, from.right, isFlat ? [...earlier, ...left.relations] : []);
  const relations = [...left.relations, ...right.relations];
  if (relations.length > LIMITS.tablesInJoin)
    throw scope.error('tooManyTables', at, `A query can join at most ${LIMITS.tablesInJoin} tables.`);
  const taken = new Set(left.relations.flatMap(({ name }) => (name === undefined ? [] : nameKey(name))));
  const repeated = right.relations.find(({ name }) => name !== undefined && taken.has(nameKey(name)));
  if (repeated)
    throw scope.error(
      'aliasRepeated',
      from.right.at,
      `${quoteName(repeated.name!)} names two tables. Give each its own alias.`,
    );

  // A name is sought among the joined tables first, so that one further left cannot make it ambiguous.
  const outer = scope.with({ relations: earlier });
  const joined = scope.with({ relations, parent: outer, clause: 'ON' });
  const on = from.using
    ? mergeColumns(joined, side, left.relations, right.relations, from.using, at)
    : from.on && bindCondition(joined, from.on);
  if (side === 'LEFT' || side === 'FULL') for (const relation of right.relations) relation.optional = true;
  if (side === 'RIGHT' || side === 'FULL') for (const relation of left.relations) relation.optional = true;
  // Standard SQL forbids this, and SQLite would ignore the ON.
  if (relations.some((relation) => relation.kind === 'derived' && relation.recurs && relation.optional))
    throw scope.error(
      'badStatement',
      at,
      'A recursive table cannot be the side of an outer join that may have no row.',
    );
  return {
    plan: isFlat ? crossJoin(left.plan, right.plan) : { kind: 'join', side, left: left.plan, right: right.plan, on },
    relations,
  };
}

/** Turns `a, (b JOIN c)` into `(a, b) JOIN c`, which means the same and leaves SQLite free to choose the order. */
function crossJoin(left: FromPlan, right: FromPlan): FromPlan {
  return right.kind === 'join'
    ? { ...right, left: crossJoin(left, right.left) }
    : { kind: 'join', side: 'INNER', left, right };
}

function keepsRightRows(from: From): boolean {
  return from.kind === 'join' && (from.side === 'RIGHT' || from.side === 'FULL' || keepsRightRows(from.left));
}
