import { countOf } from '../../model/counts.js';
import type { FieldKind } from '../../model/schema.js';
import { valueText } from '../../model/values/value-text.js';
import type { Value } from '../../protocol/values.js';

/** A query's answer, as the output formats see it. The rows can be read once. */
export interface Result {
  readonly names: readonly string[];
  readonly kinds: readonly FieldKind[];
  readonly rows: Iterable<readonly Value[]>;
}

/** For programs: a container's bytes are in base64. */
export function wholeText(value: Value): string | null {
  return value instanceof Uint8Array ? Buffer.from(value).toString('base64') : valueText(value);
}

/** For people: a container is only described. */
export function shownText(value: Value): string {
  return value instanceof Uint8Array ? `(${countOf(value.length, 'byte')})` : (valueText(value) ?? '');
}

export function* mapRows<From, To>(rows: Iterable<From>, change: (row: From) => To): Generator<To> {
  for (const row of rows) yield change(row);
}

const CHUNK_CHARACTERS = 64 * 1024;

/** Joins small pieces, as a write for each would be slow. What came before a failure is still passed on. */
export function* inChunks(pieces: Iterable<string>): Generator<string> {
  let chunk = '';
  try {
    for (const piece of pieces) {
      if ((chunk += piece).length < CHUNK_CHARACTERS) continue;
      const full = chunk;
      chunk = '';
      yield full;
    }
  } finally {
    if (chunk !== '') yield chunk;
  }
}
