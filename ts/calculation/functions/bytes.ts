/** Values as bytes, and bytes as values. */
import type { Locale } from '../../model/schema.js';
import { packContainer, readStream, streamCodeFor } from '../../model/values/containers.js';
import { asText } from '../values/conversions.js';
import { Container, type Value } from '../values/value.js';

/** A container's main stream, or else the value's text in UTF-8. */
export function bytesOf(value: Value, locale: Locale): Buffer {
  return value instanceof Container
    ? (readStream(value.packed) ?? Buffer.alloc(0))
    : Buffer.from(asText(value, locale));
}

export function containerOf(bytes: Buffer, fileName: string): Container {
  const name = { code: 'FNAM', bytes: Buffer.from(fileName) };
  return new Container(packContainer([{ code: streamCodeFor(fileName), bytes }, name]));
}
