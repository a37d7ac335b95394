/**
 * SQLite has no grouping sets. The rows are chosen once, and grouped for each set in turn:
 *
 *     WITH rows AS (SELECT keys, what the aggregates take FROM … WHERE …)
 *     SELECT items FROM (SELECT keys, flags, aggregates FROM rows GROUP BY … UNION ALL …) WHERE having
 *
 * A key that a set lacks is NULL there, and its flag is 1.
 */
import { namelessColumns, outputTerms, type Scope } from './context.js';
import { placeAmong } from './grouping.js';
import * as terms from './terms.js';
import { constant, infix, INTEGER, type QueryPlan, type SelectPlan, type Term } from './terms.js';

export interface GroupedBySets {
  /** The select, with no GROUP BY left in it. */
  readonly plan: SelectPlan;
  readonly sortedBy: readonly Term[];
  /** Puts each subtotal after the rows that it sums up. */
  readonly ties: readonly Term[];
}

const eachOnce = (all: readonly Term[]): Term[] => all.filter((term, at) => placeAmong(all, term) === at);

/** Gives the columns of each set's groups: the keys, their flags, and the aggregates. */
function groupsOf(
  { context }: Scope,
  select: SelectPlan,
  sets: readonly (readonly Term[])[],
  keys: readonly Term[],
  aggregates: readonly Term[],
): { from: terms.FromPlan; terms: Term[] } {
  const inputs = eachOnce([...keys, ...aggregates.flatMap(({ operands }) => operands), constant(1)]);
  const name = context.newAlias();
  const groups = sets.map((set): SelectPlan => {
    const alias = context.newAlias();
    const columns = outputTerms(alias, namelessColumns(inputs));
    const read = (term: Term): Term => terms.retyped(columns[placeAmong(inputs, term)]!, term.type);
    const items = [
      ...keys.map((key) => (placeAmong(set, key) < 0 ? constant(null, key.type) : read(key))),
      ...keys.map((key) => constant(Number(placeAmong(set, key) < 0))),
      ...aggregates.map((term) => ({ ...term, operands: term.operands.map(read) })),
      // Without any aggregate, SQLite would not make one row of the empty set.
      terms.aggregate('count', INTEGER),
    ];
    return {
      kind: 'select',
      items,
      from: { kind: 'common', name, alias },
      groupBy: set.length > 0 ? set.map(read) : undefined,
    };
  });
  const body = groups.reduce<QueryPlan | undefined>(
    (left, right) => (left ? { kind: 'compound', operator: 'UNION ALL', left, right } : right),
    undefined,
  )!;
  const rows: SelectPlan = { kind: 'select', items: inputs, from: select.from, where: select.where };
  return context.derive({
    plan: { kind: 'with', tables: [{ name, query: rows }], body },
    columns: namelessColumns(groups[0]!.items),
  });
}

/** `select` has been checked against all the keys of its sets. */
export function groupBySets(
  scope: Scope,
  select: SelectPlan,
  sets: readonly (readonly Term[])[],
  sortedBy: readonly Term[],
  at: number,
): GroupedBySets {
  const { items, having } = select;
  const keys = eachOnce(select.groupBy ?? []);
  const outputs = [...items, ...(having ? [having] : []), ...sortedBy];
  const aggregates = eachOnce(outputs.flatMap(terms.aggregatesIn).filter(({ name }) => name !== 'grouping'));
  const groups = groupsOf(scope, select, sets, keys, aggregates);
  const isOwnColumn = (part: Term): boolean =>
    part.kind === 'column' && scope.parts.relations.some(({ alias }) => alias === part.alias);

  function flagOf(key: Term): Term {
    if (placeAmong(keys, key) >= 0) return groups.terms[keys.length + placeAmong(keys, key)]!;
    throw scope.error('ungrouped', at, 'GROUPING takes only the keys of GROUP BY.');
  }
  function fromGroups(term: Term): Term {
    const key = term.kind === 'constant' ? -1 : placeAmong(keys, term);
    if (key >= 0) return terms.retyped(groups.terms[key]!, term.type);
    if (term.kind === 'aggregate' && term.name === 'grouping')
      return term.operands
        .map(flagOf)
        .reduce((bits, flag) => infix('+', INTEGER, infix('*', INTEGER, bits, constant(2)), flag));
    if (term.kind === 'aggregate' && !term.window)
      return terms.retyped(groups.terms[2 * keys.length + placeAmong(aggregates, term)]!, term.type);
    if (term.kind === 'aggregate' && term.window?.order)
      throw scope.error(
        'unsupported',
        at,
        'A running summary field cannot stand beside ROLLUP, CUBE or GROUPING SETS.',
      );
    if (term.kind === 'subquery' && terms.termsOfQuery(term.query).some((part) => terms.contains(part, isOwnColumn)))
      throw scope.error(
        'unsupported',
        at,
        'A subquery cannot read the keys of ROLLUP, CUBE or GROUPING SETS. Group in a subquery, and select from that.',
      );
    return { ...term, operands: term.operands.map(fromGroups), plain: term.plain && fromGroups(term.plain) };
  }
  const plan: SelectPlan = {
    kind: 'select',
    distinct: select.distinct,
    items: items.map(fromGroups),
    from: groups.from,
    where: having && fromGroups(having),
  };
  return {
    plan,
    sortedBy: sortedBy.map((term) => plan.items[items.indexOf(term)] ?? fromGroups(term)),
    ties: keys.flatMap((key, position) => [flagOf(key), groups.terms[position]!]),
  };
}
