/** Builds GROUP BY, with ROLLUP, CUBE and GROUPING SETS spelt out as the sets of keys that they stand for. */
import { LIMITS } from '../../model/limits.js';
import type { Node } from '../../model/ohm-outline.js';
import * as read from './reading.js';
import { at, build, extension, optionalExtension, sqlText, symbolOf } from './reading.js';
import type { Expression, Select } from './tree.js';

type Keys = readonly Expression[];
export type Grouping = Pick<Select, 'groupBy' | 'groupingSets'>;

const keysOf = (key: Expression): Keys => (key.kind === 'row' ? key.values : [key]);

function checkCount(node: Node, count: number): void {
  if (count > LIMITS.groupingSets)
    throw sqlText().error('tooComplex', at(node), `A query can have at most ${LIMITS.groupingSets} grouping sets.`);
}

/** Each way to take one set from every list. */
function product(node: Node, lists: readonly (readonly Keys[])[]): Keys[] {
  checkCount(
    node,
    lists.reduce((count, { length }) => count * length, 1),
  );
  return lists.reduce<Keys[]>((sets, list) => sets.flatMap((set) => list.map((keys) => [...set, ...keys])), [[]]);
}

function rollUp(node: Node, units: readonly Keys[]): Keys[] {
  checkCount(node, units.length + 1);
  return [...units.map((_, dropped) => units.slice(0, units.length - dropped).flat()), []];
}

export const GROUPING_ACTIONS: read.Actions = {
  groupBy(word, _by, list, _with, rollup): Grouping {
    const lists = build<Keys[][]>(list);
    const groupBy = [...new Set(lists.flat(2))];
    for (const key of groupBy)
      if (key.kind !== 'column') sqlText().extension(key.at, 'anything but columns in GROUP BY');
    if (optionalExtension(rollup, 'ROLLUP')) return { groupBy, groupingSets: rollUp(word, groupBy.map(keysOf)) };
    const isPlain = groupBy.length > 0 && lists.every(({ length }) => length === 1);
    return isPlain ? { groupBy } : { groupBy, groupingSets: product(word, lists) };
  },
  grouping_series(word, _open, list, _close): Keys[] {
    extension(word, symbolOf(word));
    const units = build<Expression[]>(list).map(keysOf);
    return symbolOf(word) === 'ROLLUP'
      ? rollUp(word, units)
      : product(
          word,
          units.map((keys) => [keys, []]),
        );
  },
  grouping_sets(word, _sets, _open, list, _close): Keys[] {
    extension(word, 'GROUPING SETS');
    return build<Keys[][]>(list).flat();
  },
  grouping_empty(open, _close): Keys[] {
    extension(open, 'GROUP BY ()');
    return [[]];
  },
  grouping_keys: (key): Keys[] => [keysOf(build(key))],
};
