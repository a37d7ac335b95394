/** The queries that follow a change, over the rows that it changed: its table's checks, and RETURNING. */
import { allFields, type BaseTable, type Check, quoteName } from '../../model/schema.js';
import { parseExpression } from '../syntax/parser.js';
import { SqlText } from '../syntax/scanner.js';
import type { Change, Returning } from '../syntax/tree.js';
import { fixed, Scope, type TableRelation } from './context.js';
import { bindCondition } from './expressions.js';
import { formulaText, systemColumn } from './fields.js';
import { bindItems } from './select-list.js';
import { tableRelation } from './tables.js';
import * as terms from './terms.js';
import { constant, type SelectPlan, type Term } from './terms.js';

/** Whether the statement has changed the row; with `unchecked`, since that was last asked. */
export function isChanged({ context }: Scope, relation: TableRelation, which: 'all' | 'unchecked'): Term {
  const alias = context.newAlias();
  const json = terms.routine(which === 'all' ? 'changedRows' : 'uncheckedRows', terms.TEXT);
  const id = terms.term({ kind: 'column', alias, column: 'value' }, terms.INTEGER);
  const ids: SelectPlan = { kind: 'select', items: [id], from: { kind: 'array', alias, json } };
  return terms.subquery('in', terms.TRUTH, ids, systemColumn(relation, 'ROWID'));
}

const rowsOf = ({ alias, table }: TableRelation): terms.FromPlan => ({ kind: 'table', alias, table });

/** An account that may not see all fields is told only a check's name. */
function describeCheck(table: BaseTable, { name, condition }: Check): string {
  if (name !== undefined) return `the check ${quoteName(name)}`;
  return table.access?.hiddenFields.length ? 'a check' : `CHECK (${formulaText(condition, table)})`;
}

/** A query that fails if a row does not pass the table's checks. Gives nothing where there are none. */
export function checkQuery({ context }: Scope, table: BaseTable, rows: 'changed' | 'all'): SelectPlan | undefined {
  if (!table.checks?.length) return undefined;
  // A check holds for hidden fields too, and those have no names.
  const numbered = {
    ...table,
    access: undefined,
    fields: allFields(table).map((field) => ({ ...field, name: `${field.id}` })),
  };
  const occurrence = { id: 0, name: table.name, table: numbered };
  const relation: TableRelation = {
    kind: 'table',
    name: '',
    alias: context.newAlias(),
    occurrence,
    table: numbered,
    optional: false,
  };
  const scope = Scope.of(context).with({ relations: [relation], clause: 'a check' });
  const items = table.checks.map((check) => {
    const sqlText = new SqlText(formulaText(check.condition, numbered), false);
    const holds = bindCondition(scope.with({ sqlText }), parseExpression(sqlText));
    const message = fixed(`A row of ${quoteName(table.name)} fails ${describeCheck(table, check)}.`, terms.TEXT);
    return terms.caseOf(
      terms.INTEGER,
      terms.not(holds),
      terms.routine('refuseRow', terms.INTEGER, message),
      constant(0),
    );
  });
  return {
    kind: 'select',
    items,
    from: rowsOf(relation),
    where: rows === 'all' ? undefined : isChanged(scope, relation, 'unchecked'),
  };
}

export function bindReturning(outer: Scope, change: Change, { items, at }: Returning): terms.BoundQuery {
  const relation = tableRelation(outer, change.table, change.kind === 'insert' ? undefined : change.alias);
  if (relation.table.link)
    throw outer.error(
      'unsupported',
      at,
      'A linked table takes no RETURNING. Select the rows in a statement of its own.',
    );
  const scope = outer.with({ relations: [relation], clause: 'RETURNING' });
  const bound = bindItems(scope, items, true);
  if (bound.length === 0) throw scope.error('badStatement', at, 'The table has no column to return.');
  return {
    columns: bound.map(({ name, term }) => ({ name, type: term.type, origin: term.origin })),
    plan: {
      kind: 'select',
      items: bound.map(({ term }) => term),
      from: rowsOf(relation),
      where: isChanged(scope, relation, 'all'),
      orderBy: [{ term: systemColumn(relation, 'ROWID') }],
    },
  };
}
