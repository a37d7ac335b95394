/** A JSON document in memory. FileMaker keeps integers of 64 bits exactly, and other numbers to 15 digits. */
import { fromDigits, plainText } from '../values/decimal.js';

export class JsonNumber {
  /** `text` is how it is written out. */
  constructor(readonly text: string) {}
}

export type Json = null | boolean | string | JsonNumber | JsonArray | JsonObject;
export type JsonArray = Json[];
export type JsonObject = Map<string, Json>;

export const isNested = (json: Json | undefined): json is JsonArray | JsonObject =>
  Array.isArray(json) || json instanceof Map;

/** The exponents between which a real number is written without one. */
const PLAIN_EXPONENTS = { least: -19, most: 14 };

export function realNumber(real: number): JsonNumber {
  const [mantissa = '', exponent = ''] = real.toExponential(14).split('e');
  if (Number(exponent) < PLAIN_EXPONENTS.least || Number(exponent) > PLAIN_EXPONENTS.most)
    return new JsonNumber(`${Number(mantissa)}e${exponent}`);
  const plain = plainText(fromDigits(`${mantissa}e${exponent}`));
  return new JsonNumber(plain.includes('.') ? plain : `${plain}.0`);
}

const SURROGATE = /[\uD800-\uDFFF]/;

/** Keys come out in the order of their UTF-8 bytes, which is that of their code units but for surrogates. */
export function sortedKeys(object: JsonObject): string[] {
  const keys = [...object.keys()];
  return keys.some((key) => SURROGATE.test(key))
    ? keys.sort((a, b) => Buffer.from(a).compare(Buffer.from(b)))
    : keys.sort();
}

export function membersOf(json: JsonArray | JsonObject): Json[] {
  return Array.isArray(json) ? json : sortedKeys(json).map((key) => json.get(key)!);
}

/** FileMaker's JSON functions answer a fault with text: `? ` and this message. */
export class JsonFault {
  constructor(readonly message: string) {}
}
