/** What happens when a change meets a unique key: an INSERT's ON CONFLICT, and an UPDATE whose rows swap keys. */
import { hasEntryRules, isStored, quoteName } from '../../model/schema.js';
import { ROWID_COLUMN, valueColumn } from '../../model/storage-names.js';
import { findField } from '../definitions/names.js';
import type { Conflict, Name } from '../syntax/tree.js';
import { bindAssignments, type ChangePlan, type ConflictPlan } from './changes.js';
import type { Scope, TableRelation } from './context.js';
import { bindCondition } from './expressions.js';
import { checkRight } from './permissions.js';
import * as terms from './terms.js';

function keyColumns(scope: Scope, { table, name }: TableRelation, names: readonly Name[]): string[] {
  const ids = new Set(names.map((each) => findField(scope, table, each).id));
  const index = table.indexes.find(
    ({ role, fields }) => role !== 'lookup' && fields.length === ids.size && fields.every((id) => ids.has(id)),
  );
  if (index) return index.fields.map((id) => valueColumn({ id }));
  throw scope.error(
    'badStatement',
    names[0]!.at,
    `No primary key or unique index of ${quoteName(name)} has just these columns.`,
  );
}

export function bindConflict(
  outer: Scope,
  relation: TableRelation,
  { key: names, assignments, where: test, at }: Conflict,
): ConflictPlan {
  const { table, alias } = relation;
  if (table.link || hasEntryRules(table) || (assignments && table.keepsTypedText)) {
    const kind = table.link ? 'A linked table' : "A table that has FileMaker's rules";
    throw outer.error('unsupported', at, `${kind} takes no ON CONFLICT. Use UPDATE, and then INSERT with NOT EXISTS.`);
  }
  const key = names && keyColumns(outer, relation, names);
  if (!assignments) return { alias, key };
  if (!key) throw outer.error('syntax', at, 'DO UPDATE needs the columns of the key, as in ON CONFLICT (id).');
  checkRight(outer, relation, 'edit', at);
  const proposed = { ...table, fields: table.fields.filter(isStored) };
  const excluded = { ...relation, name: 'excluded', alias: 'excluded', table: proposed };
  const scope = outer.with({ relations: [relation], parent: outer.with({ relations: [excluded] }) });
  const { columns } = bindAssignments(scope, relation, { assignments, at });
  const where = test && bindCondition(scope.with({ clause: 'WHERE' }), test);
  // Either would see some of the statement's own changes.
  if (
    [...columns.map(([, value]) => value), where ?? terms.NULL].some((value) =>
      terms.contains(value, ({ kind }) => kind === 'subquery'),
    )
  )
    throw scope.error(
      'unsupported',
      at,
      "DO UPDATE cannot have a subquery, a summary or FileMaker's calculation. Work it out in the INSERT's query.",
    );
  return { alias, key, columns, where };
}

/**
 * SQLite checks uniqueness row by row. This form of an UPDATE empties the keys that it sets, and the engine stores
 * their new values once all rows have given up their old ones. Gives nothing where no key is set.
 */
export function withDeferredKeys(change: ChangePlan): ChangePlan | undefined {
  if (change.kind !== 'update' || change.table.link) return undefined;
  const { indexes, access } = change.table;
  const keys = [...indexes, ...(access?.hiddenIndexes ?? [])].flatMap(({ role, fields }) =>
    role === 'lookup' ? [] : fields,
  );
  const fieldOf = (column: string): number | undefined => keys.find((id) => valueColumn({ id }) === column);
  if (!change.columns.some(([column]) => fieldOf(column) !== undefined)) return undefined;
  const rowId = terms.term({ kind: 'column', alias: change.alias, column: ROWID_COLUMN }, terms.INTEGER);
  const columns = change.columns.map(([column, value]) => {
    const field = fieldOf(column);
    return [
      column,
      field === undefined ? value : terms.routine('deferKey', value.type, rowId, terms.constant(field), value),
    ] as const;
  });
  return { ...change, columns };
}
