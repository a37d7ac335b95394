/** The JSON functions. They report a fault as text that starts with `? `, and not as an error. */
import type { Locale } from '../../model/schema.js';
import { spend } from '../budget.js';
import { isNested, type Json, JsonFault, JsonNumber, membersOf, sortedKeys } from '../json/document.js';
import { deleteAt, elementAt, readPath, setAt, type Step } from '../json/paths.js';
import { readJson } from '../json/reader.js';
import { fromJson, toJson, typeOf } from '../json/values.js';
import { writeJson } from '../json/writer.js';
import { checkLimit, FORMULA_LIMITS } from '../limits.js';
import { asInteger, asText, numberIn } from '../values/conversions.js';
import { Decimal, isWhole } from '../values/decimal.js';
import { EMPTY, FAILURES, isEmpty, truthValue, type Value } from '../values/value.js';
import { withLineBreaks } from './bytes.js';
import { type Context, define, type Implementation } from './definition.js';
import { splitValues } from './value-lists.js';

const faultText = ({ message }: JsonFault): string => `? ${message}`;

/** Loops ask for one element after another of the same text, so its document is kept. */
let latest: { readonly text: string; readonly json: Json | JsonFault } | undefined;
const LONGEST_KEPT = 2_000_000;

function documentOf(value: Value, locale: Locale): Json | JsonFault {
  const text = asText(value, locale);
  if (latest?.text === text) return latest.json;
  const json = readJson(text, 'strict');
  if (text.length <= LONGEST_KEPT) latest = { text, json };
  return json;
}

/** A document that the caller may change. */
function ownDocumentOf(value: Value, locale: Locale): Json | JsonFault {
  const json = documentOf(value, locale);
  latest = undefined;
  return json;
}

/** A whole number is an index where the root is an array, and else a key. */
function stepsOf(path: Value, root: Json, locale: Locale): Step[] | JsonFault {
  const text = asText(path, locale);
  const number = Array.isArray(root) && /^ *[+-]?\d[\d.,]*(?:e[+-]?\d+)? *$/i.test(text) && numberIn(text, locale);
  const isIndex =
    number instanceof Decimal && isWhole(number) && !text.includes(locale.decimalSeparator === ',' ? '.' : ',');
  return isIndex ? [{ index: asInteger(number, locale) >>> 0 }] : readPath(text);
}

/** Lifts a function of the element at a path, which is undefined where there is none. */
function onElement(compute: (element: Json | undefined, locale: Locale, extra: Value) => Value): Implementation {
  return ({ locale }, text, path, extra = EMPTY) => {
    const root = documentOf(text, locale);
    if (root instanceof JsonFault) return faultText(root);
    const steps = stepsOf(path, root, locale);
    return steps instanceof JsonFault ? faultText(steps) : compute(elementAt(root, steps), locale, extra);
  };
}

function elementValue(element: Json | undefined, locale: Locale): Value {
  return typeof element === 'string' ? withLineBreaks(element, '\r') : fromJson(element, locale);
}

function listKeys(element: Json | undefined): string {
  const keys = !isNested(element) ? [] : Array.isArray(element) ? [...element.keys()] : sortedKeys(element);
  spend(4 * keys.length);
  return keys.join('\r');
}

function listValues(element: Json | undefined, locale: Locale): string {
  const members = isNested(element) ? membersOf(element).filter((member) => member !== null) : [];
  spend(8 * members.length);
  return members.map((member) => asText(fromJson(member, locale), locale)).join('\r');
}

function setElements({ locale }: Context, text: Value, ...triples: Value[]): Value {
  let root = isEmpty(text) ? null : ownDocumentOf(text, locale);
  const added = { count: 0 };
  for (let at = 0; at < triples.length && !(root instanceof JsonFault); at += 3) {
    const steps = stepsOf(triples[at]!, root, locale);
    const value = toJson(triples[at + 1]!, asInteger(triples[at + 2]!, locale), locale);
    root = steps instanceof JsonFault ? steps : setAt(root, steps, value, added);
  }
  return root instanceof JsonFault ? faultText(root) : elementValue(root, locale);
}

function deleteElement({ locale }: Context, text: Value, path: Value): Value {
  if (isEmpty(path)) return text;
  const root = ownDocumentOf(text, locale);
  if (root instanceof JsonFault) return faultText(root);
  const steps = stepsOf(path, root, locale);
  if (steps instanceof JsonFault) return faultText(steps);
  deleteAt(root, steps);
  return writeJson(root, 'compact');
}

/** Lifts a function of a whole document. A value that is not text counts as empty text. */
function onDocument(compute: (root: Json, text: Value) => Value): Implementation {
  return ({ locale }, text) => {
    const root = documentOf(typeof text === 'string' ? text : '', locale);
    return root instanceof JsonFault ? faultText(root) : compute(root, text);
  };
}

function makeArray({ locale }: Context, list: Value, separator: Value, type: Value): Value {
  if (isEmpty(list)) return FAILURES.noInput;
  const text = asText(list, locale);
  const parts = isEmpty(separator)
    ? splitValues(text)
    : text.split(asText(separator, locale), FORMULA_LIMITS.elements + 1);
  checkLimit('elements', parts.length);
  return writeJson(
    parts.map((part) => toJson(part, asInteger(type, locale), locale)),
    'compact',
  );
}

/** The functions that search an array compare text, and ignore case and width. An array or object equals nothing. */
function searchKey(json: Json): string | undefined {
  spend(4);
  if (isNested(json)) return undefined;
  return (json instanceof JsonNumber ? json.text : String(json ?? '')).normalize('NFKC').toLowerCase();
}

const arrayOf = (json: Json | undefined): Json[] => (Array.isArray(json) ? json : []);

function countOf(element: Json | undefined, locale: Locale, value: Value): number {
  const wanted = searchKey(asText(value, locale));
  return arrayOf(element).filter((member) => searchKey(member) === wanted).length;
}

function uniqueValues(element: Json | undefined): string {
  if (!Array.isArray(element)) return writeJson(element ?? null, 'compact');
  const seen = new Set<unknown>();
  return writeJson(
    element.filter((member) => seen.size < seen.add(searchKey(member) ?? member).size),
    'compact',
  );
}

function withValues(compute: (element: Json | undefined, isListed: (json: Json) => boolean) => Value): Implementation {
  return onElement((element, _, values) => {
    const listed = readJson(typeof values === 'string' ? values : '', 'strict');
    if (listed instanceof JsonFault) return faultText(listed);
    const keys = new Set(arrayOf(listed).map(searchKey));
    return compute(element, (json) => !isNested(json) && keys.has(searchKey(json)));
  });
}

export const JSON_FUNCTIONS = [
  define(0xfc01, 'JSONGetElement(json; path)', onElement(elementValue)),
  define(
    0xfc0e,
    'JSONGetElementType(json; path)',
    onElement((element) => (element === undefined ? '? Incorrect key, index, or path' : new Decimal(typeOf(element)))),
  ),
  define(0xfc03, 'JSONListKeys(json; path)', onElement(listKeys)),
  define(0xfc04, 'JSONListValues(json; path)', onElement(listValues)),
  define(0xf907, 'JSONSetElement(json; path; value; type)', { groupSize: 3, run: setElements }),
  define(0xfc02, 'JSONDeleteElement(json; path)', deleteElement),
  define(
    0xfb09,
    'JSONFormatElements(json)',
    onDocument((root) => writeJson(root, 'formatted')),
  ),
  define(
    0xfb15,
    'JSONParse(json)',
    onDocument((_, text) => text),
  ),
  define(0xfd03, 'JSONMakeArray(values; separator; type)', makeArray),
  define(
    0xfd05,
    'JSONValueExists(json; path; value)',
    onElement((...args) => truthValue(countOf(...args) > 0)),
  ),
  define(
    0xfd06,
    'JSONValueCount(json; path; value)',
    onElement((...args) => new Decimal(countOf(...args))),
  ),
  define(
    0xfd07,
    'JSONAnyValuesExist(json; path; array)',
    withValues((element, isListed) => truthValue(arrayOf(element).some(isListed))),
  ),
  define(0xf90d, 'JSONUniqueValues(json; path)', onElement(uniqueValues)),
  define(
    0xf90e,
    'JSONRemoveValues(json; path; array)',
    withValues((element, isListed) =>
      writeJson(Array.isArray(element) ? element.filter((member) => !isListed(member)) : (element ?? null), 'compact'),
    ),
  ),
];
