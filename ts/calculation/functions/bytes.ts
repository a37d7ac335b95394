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

/** Writes every kind of line break in one way. */
export function withLineBreaks(text: string, lineBreak: string): string {
  return text.replace(/\r\n?|[\n\u2028\u2029]/g, lineBreak);
}

/** What is left of a path once its scheme and folders are gone. */
function cleanFileName(path: string): string {
  const line = /[^\r]+/.exec(path)?.[0] ?? '';
  const name = line.includes('/') ? line.slice(line.lastIndexOf('/') + 1) : line.slice(line.indexOf(':') + 1);
  return name.replaceAll(':', '.').replace(/[\\*?<>|]/g, '_') || 'Untitled.dat';
}

/** Decoded bytes are text, unless they are given a file name. */
export function decodedValue(bytes: Buffer, fileName: string): Value {
  return fileName ? containerOf(bytes, cleanFileName(fileName)) : bytes.toString().replace(/\r?\n/g, '\r');
}
