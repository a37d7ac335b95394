/** Gives parameters and NULLs their types, and finds the type that several values share. */
import type { ProblemName } from '../../model/errors.js';
import { DEFAULT_TEXT_LENGTH, type FieldKind, rangeHolds, type ValueType } from '../../model/schema.js';
import { DAY } from '../../model/values/calendar.js';
import { sharedDigits } from '../../model/values/digits.js';
import type { ParameterUse } from '../plan.js';
import type { Scope } from './context.js';
import * as terms from './terms.js';
import { constant, infix, retyped, type Term, type TermKind, type TermType } from './terms.js';

const KIND_NAMES: Record<TermKind, string> = {
  text: 'text',
  number: 'a number',
  date: 'a date',
  time: 'a time',
  timestamp: 'a timestamp',
  container: 'a container',
  bytes: 'bytes',
  truth: 'a condition',
  null: 'NULL',
  pending: 'a parameter',
};

export const describe = ({ kind }: TermType): string => KIND_NAMES[kind];

/** The type as clients are told it. */
export function valueType(type: TermType): ValueType {
  if (type.kind === 'bytes') return terms.CONTAINER;
  if (type.kind === 'truth') return { kind: 'number', range: 'bit' };
  return type.kind === 'null' || type.kind === 'pending' ? terms.SHORT_TEXT : { ...type, kind: type.kind };
}

/** The type that holds any value of its kind. */
export const loosened = ({ kind }: TermType): TermType => (kind === 'number' ? terms.NUMBER : { kind });

export const isUntyped = ({ type }: Term): boolean => type.kind === 'null' || type.kind === 'pending';

/** Gives a parameter or NULL the type of what it stands beside. Any other term stays as it is. */
export function adopt(scope: Scope, value: Term, type: TermType, use?: ParameterUse): Term {
  if (type.kind === 'pending' || (type.kind === 'null' && value.kind === 'pending')) return value;
  if (value.kind !== 'pending') return value.type.kind === 'null' ? retyped(value, type) : value;
  const described = valueType(type);
  const { index } = value;
  const kind = described.kind === 'container' ? 'bytes' : described.kind;
  scope.context.parameters[index] ??= described;
  const slot = { kind: 'parameter', index, use: use ?? kind } as const;
  return terms.term({ kind: 'slot', slot, identity: () => `parameter ${index}` }, loosened({ kind }));
}

/** Gives nothing for a parameter that is NULL, or whose statement is only being prepared. */
export function givenKind({ context }: Scope, value: Term): FieldKind | undefined {
  if (value.kind !== 'pending') return undefined;
  const [{ index }, width] = [value, context.parameters.length];
  return context.assume((inputs) => inputs.parameterKind(index, width));
}

/** Gives a parameter the type of the value that it is run with. */
export function adoptGiven(scope: Scope, value: Term, otherwise: FieldKind): Term {
  if (value.kind !== 'pending') return value;
  return adopt(scope, value, loosened({ kind: givenKind(scope, value) ?? otherwise }));
}

function checkInferable(scope: Scope, value: Term): void {
  if (value.kind === 'pending')
    scope.sqlText.extension(value.at, 'a parameter whose type it cannot infer', 'untypedParameter');
}

/** For a parameter that stands beside nothing that has a type. */
export function settle(scope: Scope, value: Term, otherwise: FieldKind = 'text'): Term {
  checkInferable(scope, value);
  return adoptGiven(scope, value, otherwise);
}

/** As `adoptGiven`, but a parameter that has no value yet is NULL, and so suits whatever later reads it. */
export function settleOrLeaveOpen(scope: Scope, value: Term): Term {
  const settled = adoptGiven(scope, value, 'text');
  return value.kind === 'pending' && !givenKind(scope, value) ? retyped(settled, terms.NULL.type) : settled;
}

/** The type that holds the values of both. They are of one kind, or NULL. */
export function widest(left: TermType, right: TermType): TermType {
  if (left.kind === 'null' || right.kind === 'null') return left.kind === 'null' ? right : left;
  if (left.kind === 'number') {
    const { range = 'wide' } = rangeHolds(left.range ?? 'wide', right.range ?? 'wide') ? left : right;
    return { kind: 'number', range, digits: rangeHolds('int32', range) ? undefined : sharedDigits(left, right) };
  }
  return lengthOf(left) >= lengthOf(right) ? left : right;
}

export const lengthOf = (type: TermType): number => type.length ?? DEFAULT_TEXT_LENGTH;

export function areCompatible(left: TermType, right: TermType): boolean {
  return left.kind === right.kind || left.kind === 'null' || right.kind === 'null';
}

/** For the results of CASE and the like. */
export function unify(
  scope: Scope,
  values: readonly Term[],
  at: number,
  what: string,
): { type: TermType; values: Term[] } {
  const model =
    values.find((value) => !isUntyped(value)) ??
    settle(scope, values.find((value) => givenKind(scope, value)) ?? terms.NULL);
  if (model.type.kind === 'null') for (const value of values) checkInferable(scope, value);
  const typed = values.map((value) =>
    value.kind === 'pending' ? settleOrLeaveOpen(scope, adopt(scope, value, model.type)) : value,
  );
  const odd = typed.find((value) => !areCompatible(value.type, model.type));
  if (!odd) return { type: typed.map(({ type }) => type).reduce(widest), values: typed };
  const detail = `${what} mixes ${describe(model.type)} and ${describe(odd.type)}. CAST one of them.`;
  throw scope.error('incompatibleTypes', at, detail);
}

export const datePart = (timestamp: Term): Term =>
  infix('+', terms.DATE, infix('/', terms.INTEGER, timestamp, constant(DAY)), constant(1));

export const timePart = (timestamp: Term): Term => infix('%', terms.TIME, timestamp, constant(DAY));

export const midnight = (date: Term): Term =>
  infix('*', terms.TIMESTAMP, infix('-', terms.INTEGER, date, constant(1)), constant(DAY));

/** An operand that must be of one kind. A timestamp serves as a date or a time, and a date as a timestamp. */
export function expect(
  scope: Scope,
  value: Term,
  kind: FieldKind,
  problem: ProblemName,
  at: number,
  what: string,
): Term {
  const wanted = loosened({ kind });
  if (value.type.kind === 'null' && kind !== 'text') scope.sqlText.extension(at, `NULL for ${what}`, problem);
  const typed = adopt(scope, value, value.kind === 'pending' && kind === 'date' ? terms.TIMESTAMP : wanted);
  if (typed.type.kind === kind) return typed;
  if (typed.type.kind === 'timestamp' && kind === 'date') return datePart(typed);
  if (typed.type.kind === 'timestamp' && kind === 'time') return timePart(typed);
  if (typed.type.kind === 'date' && kind === 'timestamp') return midnight(typed);
  throw scope.error(problem, at, `${what} takes ${describe(wanted)}, not ${describe(typed.type)}.`);
}
