/** Builds the trees of windows, and of the other clauses that follow an aggregate. */
import * as read from './reading.js';
import { at, build, extension, optional, symbolOf } from './reading.js';
import type { Frame, FrameBound, NamedWindow, WindowDefinition } from './tree.js';

type Extent = Pick<Frame, 'start' | 'end'>;

const CURRENT_ROW: FrameBound = { side: 'CURRENT ROW' };

export const WINDOW_ACTIONS: read.Actions = {
  separator(word, text) {
    extension(word, 'SEPARATOR');
    return build(text);
  },
  within(word, _group, _open, order, _close) {
    extension(word, 'WITHIN GROUP');
    return build(order);
  },
  filter(word, _open, where, _close) {
    extension(word, 'FILTER');
    return build(where);
  },
  over(clause) {
    extension(clause, 'a window function');
    return build(clause);
  },
  over_defined: (_over, window) => build(window),
  over_named: (_over, name): WindowDefinition => ({ base: build(name) }),

  windows(word, list) {
    extension(word, 'WINDOW');
    return build(list);
  },
  namedWindow: (name, _as, window): NamedWindow => ({ name: build(name), window: build(window) }),
  window: (_open, base, partition, order, frame, _close): WindowDefinition => ({
    base: optional(base),
    partition: optional(partition),
    order: optional(order),
    frame: optional(frame),
  }),
  partition: (_partition, _by, keys) => build(keys),
  frame(unit, extent, _exclude, excluded): Frame {
    const word = read.optionalSymbol<'CURRENT' | 'NO' | 'GROUP' | 'TIES'>(excluded);
    const exclusion = word === 'CURRENT' ? 'CURRENT ROW' : word === 'NO' ? undefined : word;
    return { at: at(unit), unit: symbolOf(unit), ...build<Extent>(extent), exclusion };
  },
  extent_between: (_between, start, _and, end): Extent => ({ start: build(start), end: build(end) }),
  extent_start: (start): Extent => ({ start: build(start), end: CURRENT_ROW }),
  bound_unbounded: (_unbounded, side): FrameBound => ({ side: symbolOf(side) }),
  bound_current: (_current, _row) => CURRENT_ROW,
  bound_distance: (distance, side): FrameBound => ({ side: symbolOf(side), distance: build(distance) }),
};
