/** JOIN with USING or NATURAL, which compares the columns of one name and makes them one. */
import { nameKey, quoteName } from '../../model/schema.js';
import type { JoinSide, Name } from '../syntax/tree.js';
import { bindColumn, hasColumn, noSuchColumn, relationColumn, starNames } from './columns.js';
import { compare } from './comparisons.js';
import type { MergedColumn, Relation, Scope } from './context.js';
import { checkNamesWhole } from './permissions.js';
import * as terms from './terms.js';
import type { Term } from './terms.js';
import { unify } from './types.js';

type Side = readonly Relation[];

function sharedNames(left: Side, right: Side, at: number): Name[] {
  const keys = new Set(starNames(right).map(nameKey));
  return starNames(left).flatMap((text) => (keys.has(nameKey(text)) ? { at, text, quoted: true } : []));
}

/** Settles now which column of one side the name means. */
function readerOf(scope: Scope, side: Side, name: Name): MergedColumn['bind'] {
  const relation = side.find((each) => hasColumn(each, name));
  if (!relation) throw noSuchColumn(scope, side, name, side.map((each) => each.name ?? 'the subquery').join(', '));
  // This refuses a name that the side has twice.
  bindColumn(scope.with({ relations: side }), { kind: 'column', at: name.at, name: { ...name, quoted: true } });
  const merged = relation.merged?.get(nameKey(name.text));
  return (inner, at) => merged?.bind(inner, at) ?? relationColumn(inner, relation, { kind: 'column', at, name });
}

/** Gives the join's condition, which is nothing where NATURAL finds no shared name. */
export function mergeColumns(
  scope: Scope,
  side: JoinSide,
  left: Side,
  right: Side,
  using: readonly Name[] | 'NATURAL',
  at: number,
): Term | undefined {
  if (using === 'NATURAL') checkNamesWhole(scope, [...left, ...right], at);
  const names = using === 'NATURAL' ? sharedNames(left, right, at) : using;
  const pairs = names.map((name) => ({
    name,
    readers: [readerOf(scope, left, name), readerOf(scope, right, name)] as const,
  }));
  const tests = pairs.map(({ name, readers }) =>
    compare(scope, '=', readers[0](scope, name.at), readers[1](scope, name.at), name.at),
  );
  const spellings = new Map(starNames(left).map((text) => [nameKey(text), text]));
  const seen = new Set<string>();
  // `*` gives the columns that were merged last first.
  for (const { name, readers } of pairs.toReversed()) {
    const key = nameKey(name.text);
    if (seen.size === seen.add(key).size)
      throw scope.error('badStatement', name.at, `USING names ${quoteName(name.text)} twice.`);
    const either: MergedColumn['bind'] = (inner, place) => {
      const { type, values } = unify(
        inner,
        readers.map((read) => read(inner, place)),
        place,
        'FULL JOIN',
      );
      return terms.builtin('coalesce', type, ...values);
    };
    const bind = side === 'FULL' ? either : readers[side === 'RIGHT' ? 1 : 0];
    const column = { name: spellings.get(key) ?? name.text, first: left[0]!, bind };
    for (const relation of [...left, ...right]) {
      relation.merged?.delete(key);
      if (relation === column.first || hasColumn(relation, name)) (relation.merged ??= new Map()).set(key, column);
    }
  }
  return tests.length > 0 ? terms.chain('AND', tests) : undefined;
}
