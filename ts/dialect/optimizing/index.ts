/** Rewrites the typed tree into one that gives the same answer sooner. */
import type { ChangePlan } from '../binding/changes.js';
import type { Context } from '../binding/context.js';
import { contains, hasSubquery, isGrouped, type QueryPlan, type Term } from '../binding/terms.js';
import { isAnchored } from './anchors.js';
import { prepareChains } from './chains.js';
import { joinOf } from './members.js';
import { once, Optimizer } from './optimizer.js';
import { mapFrom, outputsOf, within } from './trees.js';

/** SQLite limits the depth of expressions, to which planning adds at each level of subqueries. */
const DEEPEST_PLANNED = 16;

function nestingOf(node: Term | QueryPlan): number {
  const deepest = within(node).reduce((most, part) => Math.max(most, nestingOf(part)), 0);
  return deepest + Number(node.kind === 'subquery');
}

/** Most statements read one table row by row, and SQLite needs no help with those. */
function isPlain(query: QueryPlan): boolean {
  if (query.kind !== 'select' || (query.from && query.from.kind !== 'table') || query.distinct) return false;
  const { where, groupBy } = query;
  if (groupBy || (where && (isGrouped(query) || hasSubquery(where)))) return false;
  const needsHelp = (term: Term): boolean =>
    term.kind === 'subquery' || (term.kind === 'aggregate' && Boolean(term.distinct));
  return !outputsOf(query).some((output) => contains(output, needsHelp));
}

export function optimizeQuery(context: Context, query: QueryPlan): QueryPlan {
  if (isPlain(query)) return query;
  const fenced = prepareChains().query(query);
  if (nestingOf(query) > DEEPEST_PLANNED) return fenced;
  const optimizer = new Optimizer(context);
  const planned = optimizer.query(fenced, { runs: once, keepsOrder: true, isResult: true });
  optimizer.estimates.finish();
  return planned.query;
}

/** The table that is changed is read as SQLite sees fit. Only what the change reads besides is planned. */
export function optimizeChange(context: Context, change: ChangePlan): ChangePlan {
  const columns = change.kind === 'delete' ? [] : change.columns;
  const from = change.kind === 'delete' ? undefined : change.from;
  const where = change.kind === 'insert' ? undefined : change.where;
  if (!from && !(where && hasSubquery(where)) && !columns.some(([, value]) => hasSubquery(value))) return change;
  const optimizer = new Optimizer(context);
  const chains = prepareChains();
  const runs = (): number => {
    if (change.kind === 'insert') return 1;
    const { alias, table } = change;
    const chosen = joinOf({ kind: 'select', items: [], from: { kind: 'table', alias, table }, where })!;
    return isAnchored(chosen) ? 1 : optimizer.estimates.rowsOf(alias);
  };
  const plan = (term: Term): Term =>
    hasSubquery(term) && nestingOf(term) <= DEEPEST_PLANNED ? optimizer.term(chains.term(term), runs) : term;
  const planned = {
    ...change,
    from: from && optimizer.from(mapFrom(from, chains), { runs, keepsOrder: true }, runs),
    columns: columns.map(([name, value]) => [name, plan(value)] as const),
    where: where && plan(where),
  };
  optimizer.estimates.finish();
  return planned;
}
