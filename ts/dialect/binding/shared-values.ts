/** Works a value out once where an operator reads it several times, as BETWEEN and a simple CASE do. */
import type { Scope } from './context.js';
import * as terms from './terms.js';
import type { Term } from './terms.js';

/** A lighter value is quicker to copy. */
const HEAVIEST_COPY = 16;
/** Only copies can be sought in an index, or sent to a linked table's source. */
const HEAVIEST_USEFUL_COPY = 1000;

function isWorthSharing({ context }: Scope, value: Term, others: readonly Term[]): boolean {
  if (value.operands.length === 0 && value.kind !== 'subquery' && value.kind !== 'routine') return false;
  if (terms.isRandom(value)) return true;
  if (context.hasLinks || others.some(({ kind }) => kind === 'column')) return value.weight > HEAVIEST_USEFUL_COPY;
  return value.weight > HEAVIEST_COPY || terms.contains(value, ({ kind }) => kind === 'subquery');
}

/** `others` are what it is compared with. `use` must not put the value into a subquery or an aggregate. */
export function sharing(scope: Scope, value: Term, others: readonly Term[], use: (value: Term) => Term): Term {
  if (!isWorthSharing(scope, value, others)) return use(value);
  const token = Symbol();
  const body = use(terms.term({ kind: 'kept', token }, value.type));
  return terms.term({ kind: 'shared', token }, body.type, [value, body]);
}
