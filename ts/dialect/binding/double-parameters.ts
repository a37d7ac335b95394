/** Lets a parameter that is a double find the wide fractions that a client was given as that double. */
import type { Scope } from './context.js';
import * as terms from './terms.js';
import { chain, constant, infix, routine, type Term, TRUTH } from './terms.js';

/** Past this many, searching an index for each would cost SQLite more to plan than it saves. */
const MOST_INDEXED = 200;

const mayHoldWideFractions = ({ type }: Term): boolean =>
  terms.isWide(type) && !(typeof type.digits === 'object' && type.digits.places === 0);

/** For a parameter that is run with numbers: its value where that is a double, and otherwise NULL. */
function doubleOf({ context }: Scope, value: Term): Term | undefined {
  if (value.kind !== 'slot' || value.slot.kind !== 'parameter') return undefined;
  const { index } = value.slot;
  const width = context.parameters.length;
  if (!context.assume((inputs) => (inputs.mayBeDouble(index, width) ? 'double' : undefined))) return undefined;
  const slot = { kind: 'parameter', index, use: 'double' } as const;
  return terms.term({ kind: 'slot', slot, identity: () => `double ${index}` }, terms.NARROW);
}

const between = (value: Term, low: Term, high: Term): Term =>
  chain('AND', [infix('>=', TRUTH, value, low), infix('<=', TRUTH, value, high)]);

/** The parts of an index that can hold the rows. A source with exact numbers is sent a plain range. */
function candidates(column: Term, exact: Term, doubles: readonly Term[]): Term {
  const runs = doubles.flatMap((double) => {
    const edge = (which: number): Term => routine('wideEdge', terms.BYTES, double, constant(which));
    return [between(column, edge(0), edge(1)), between(column, edge(2), edge(3))];
  });
  const ranges = doubles.map((double) => {
    const beside = (direction: number): Term => routine('besideDouble', terms.NUMBER, double, constant(direction));
    return between(column, beside(-1), beside(1));
  });
  return { ...chain('OR', [exact, ...runs]), plain: chain('OR', [exact, ...ranges]) };
}

/** Widens `exact`, which seeks `sought` among `values`, for those of them that are doubles. */
export function orReadAsDouble(scope: Scope, exact: Term, sought: Term, values: readonly Term[]): Term {
  const isParameter = sought.kind === 'slot' && sought.slot.kind === 'parameter';
  if (isParameter || !mayHoldWideFractions(sought) || terms.isRandom(sought)) return exact;
  const doubles = values.flatMap((value) => doubleOf(scope, value) ?? []);
  if (doubles.length === 0) return exact;
  const isRead = terms.term({ kind: 'inList' }, TRUTH, [routine('asRead', terms.NUMBER, sought), ...doubles]);
  const found = chain('OR', [exact, infix('IS', TRUTH, isRead, constant(1))]);
  const usesIndex = sought.kind === 'column' && doubles.length <= MOST_INDEXED;
  return usesIndex ? chain('AND', [candidates(sought, exact, doubles), found]) : found;
}
