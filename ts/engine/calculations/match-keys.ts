/** The keys by which a relationship compares two fields: each line of each repetition, as the far field's type. */
import {
  asText,
  compareValues,
  foldText,
  fromCell,
  fromText,
  isEmpty,
  isError,
  kindOf,
  toCell,
  type Value,
} from '../../calculation/index.js';
import type { HopCondition } from '../../model/graph.js';
import type { Field, Locale } from '../../model/schema.js';
import type { Cell } from '../../model/values/cells.js';
import { KEY_CHARACTERS } from '../../storage/match-indexes.js';

export type Key = NonNullable<Cell>;

export const LINE_BREAK = /[\r\n\u2028\u2029]/;

function keyOfLine(line: string, far: Field, locale: Locale): Cell {
  const { kind } = far.type;
  if (kind !== 'text') return toCell(fromText(line, kind, locale), kind, locale);
  return (far.matchesExactly ? line : foldText(line, locale)).slice(0, KEY_CHARACTERS) || null;
}

/** An empty value has none, and so matches nothing. */
export function keysOf(value: Value, far: Field, locale: Locale): Key[] {
  if (isEmpty(value) || isError(value)) return [];
  const text = asText(value, locale);
  const isOneValue = far.type.kind !== 'text' && kindOf(value) !== 'text' && !LINE_BREAK.test(text);
  const keys = isOneValue
    ? [toCell(value, far.type.kind, locale)]
    : text.split(LINE_BREAK).map((line) => keyOfLine(line, far, locale));
  return keys.filter((key) => key !== null);
}

/** Equal keys give the same, for a Map. */
export const identityOf = (key: Key): string | number | bigint => (Buffer.isBuffer(key) ? key.toString('latin1') : key);

function compareKeys(near: Key, far: Key, { type }: Field, locale: Locale): number {
  if (typeof near === 'number' && typeof far === 'number') return near - far;
  return compareValues(fromCell(near, type.kind, locale), fromCell(far, type.kind, locale), locale);
}

function holds({ operator, to }: HopCondition, near: Key, far: Key, locale: Locale): boolean {
  if (operator === '=' || operator === '<>') return (identityOf(near) === identityOf(far)) === (operator === '=');
  const order = compareKeys(near, far, to, locale);
  return order === 0 ? operator.length === 2 : order < 0 === operator.startsWith('<');
}

/** Any pair of keys will do. */
export function matches(condition: HopCondition, near: readonly Key[], far: readonly Key[], locale: Locale): boolean {
  for (const one of near) for (const other of far) if (holds(condition, one, other, locale)) return true;
  return false;
}
