/** Plans the statements that name a linked table. */
import type { ChangePlan } from '../../dialect/binding/changes.js';
import type { Context } from '../../dialect/binding/context.js';
import * as terms from '../../dialect/binding/terms.js';
import type { QueryPlan, Term } from '../../dialect/binding/terms.js';
import { writeChange, writeQuery } from '../../dialect/generation/sqlite.js';
import { prepareChains } from '../../dialect/optimizing/chains.js';
import type { LinkPlanner, Step } from '../../dialect/plan.js';
import { REMOTE_WIDTHS } from '../../model/links.js';
import { quoteName } from '../../model/schema.js';
import { ROWID_COLUMN } from '../../model/storage-names.js';
import type { WriteRequest } from '../requests.js';
import { packed, requestFor } from './remote-from.js';
import { Rewriter } from './rewriter.js';
import { isLinked, type LinkedTable } from './terms.js';

function planQuery(context: Context, query: QueryPlan): Step {
  const rewriter = new Rewriter(context);
  return { ...writeQuery(prepareChains().query(rewriter.query(query, true))), remote: rewriter.descriptions };
}

function changeLocalTable(context: Context, change: ChangePlan): Step {
  const rewriter = new Rewriter(context);
  if (change.kind === 'update' && change.from) {
    const given = {
      kind: 'select',
      items: change.columns.map(([, value]) => value),
      from: change.from,
      where: change.where,
    } as const;
    const { items, from, where } = rewriter.select(given, false);
    const settings = change.columns.map(([name], at) => [name, items[at]!] as const);
    return { ...writeChange({ ...change, columns: settings, from, where }), remote: rewriter.descriptions };
  }
  const columns =
    change.kind === 'delete' ? [] : change.columns.map(([name, value]) => [name, rewriter.term(value)] as const);
  if (change.kind !== 'insert') {
    const rewritten = { ...change, columns, where: change.where && rewriter.term(change.where) };
    return { ...writeChange(rewritten), remote: rewriter.descriptions };
  }
  const from =
    change.from?.kind === 'derived' ? { ...change.from, query: rewriter.query(change.from.query) } : change.from;
  return { ...writeChange({ ...change, columns, from }), remote: rewriter.descriptions };
}

/** SQLite works out every row's values and key, with the usual checks, and only then sends the rows one by one. */
function changeLinkedTable(context: Context, change: ChangePlan, table: LinkedTable): Step {
  const { link } = table;
  const alias = change.kind === 'insert' ? undefined : change.alias;
  const columns = change.kind === 'delete' ? [] : change.columns.filter(([name]) => name in link.columns);
  const key = alias === undefined ? [] : link.key;
  const keyTerms = key.map((column): Term => terms.term({ kind: 'column', alias: alias!, column }, terms.BYTES));
  const items = [packed([...columns.map(([, value]) => value), ...keyTerms])];
  const rows =
    change.kind === 'insert'
      ? { from: change.from }
      : { from: { kind: 'table', alias: change.alias, table } as const, where: change.where };
  const rewriter = new Rewriter(context, alias);
  const { sql, slots } = writeQuery(rewriter.query({ kind: 'select', items, ...rows }));
  const request = JSON.stringify({
    ...requestFor([table]),
    action: change.kind,
    columns: columns.map(([name]) => link.columns[name]!),
    key: key.map((name) => link.columns[name]!),
    rowId: link.columns[ROWID_COLUMN]?.name,
  } satisfies WriteRequest);
  const insert = `INSERT INTO fm_remote${REMOTE_WIDTHS[0]} (request, arguments)`;
  const variable = `?${slots.length + 1}`;
  return {
    sql: rows.from
      ? `WITH changes AS MATERIALIZED (${sql}) ${insert} SELECT ${variable}, c0 FROM changes`
      : `${insert} VALUES (${variable}, (${sql}))`,
    slots: [...slots, { kind: 'computed', value: () => request }],
    remote: [
      ...rewriter.descriptions,
      `Send one ${change.kind.toUpperCase()} for each row of ${quoteName(table.name)}`,
    ],
  };
}

export const linkPlanner: LinkPlanner = {
  writeQuery: planQuery,
  writeChange: (context, change) =>
    isLinked(change.table) ? changeLinkedTable(context, change, change.table) : changeLocalTable(context, change),
};
