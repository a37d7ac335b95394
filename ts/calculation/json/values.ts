/** Between the values of formulas and those of JSON. */
import type { Locale } from '../../model/schema.js';
import { asText, isTrue, numberIn } from '../values/conversions.js';
import * as decimal from '../values/decimal.js';
import { Decimal } from '../values/decimal.js';
import { truthValue, type Value } from '../values/value.js';
import { isNested, type Json, JsonFault, JsonNumber, realNumber } from './document.js';
import { readJson } from './reader.js';
import { writeJson } from './writer.js';

export const JSON_TYPES = { JSONString: 1, JSONNumber: 2, JSONObject: 3, JSONArray: 4, JSONBoolean: 5, JSONNull: 6 };

export function typeOf(json: Json): number {
  if (isNested(json)) return Array.isArray(json) ? JSON_TYPES.JSONArray : JSON_TYPES.JSONObject;
  if (typeof json === 'object') return json ? JSON_TYPES.JSONNumber : JSON_TYPES.JSONNull;
  return typeof json === 'string' ? JSON_TYPES.JSONString : JSON_TYPES.JSONBoolean;
}

function numberOf(value: Value, locale: Locale): Json {
  const number = numberIn(value, locale);
  if (!(number instanceof Decimal)) return new JsonNumber('0');
  const { units } = decimal.absolute(decimal.truncated(number));
  if (decimal.isWhole(number) && units < 2n ** 63n) return new JsonNumber(decimal.plainText(number));
  const real = decimal.toDouble(number);
  return Number.isFinite(real) ? realNumber(real) : null;
}

/** Any other type is raw: the text is read as JSON, or else is a string. */
export function toJson(value: Value, type: number, locale: Locale): Json {
  if (type === JSON_TYPES.JSONNull) return null;
  if (type === JSON_TYPES.JSONNumber) return numberOf(value, locale);
  if (type === JSON_TYPES.JSONBoolean) return value === 'true' || isTrue(value);
  const text = asText(value, locale);
  if (type === JSON_TYPES.JSONString) return text;
  const json = readJson(text, 'lenient');
  if (type === JSON_TYPES.JSONObject) return json instanceof Map ? json : new Map();
  if (type === JSON_TYPES.JSONArray) return Array.isArray(json) ? json : [];
  return json instanceof JsonFault ? text : json;
}

/** A number keeps the way that JSON writes it, but for the decimal separator. */
export function fromJson(json: Json | undefined, { decimalSeparator }: Locale): Value {
  if (json === undefined || json === null) return '';
  if (typeof json === 'boolean') return truthValue(json);
  if (typeof json === 'string') return json;
  if (isNested(json)) return writeJson(json, 'compact');
  const { units, scale, places, guard } = decimal.fromDigits(json.text);
  return new Decimal(units, scale, places, guard, json.text.replace('.', decimalSeparator));
}
