/** Paths into a JSON document: `a.b[2]`, `['a.b']`, `[:]` for an array's last element and `[+]` for a new one. */
import { spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import { type Json, type JsonArray, JsonFault, type JsonObject } from './document.js';

/** A key, or a place in an array. */
export type Step = string | { readonly index: number | 'last' | 'new' };

const STEP = /\.+|([^.[]+)|\['([^]*?)'\]|\[(\d*|[:+])\]/y;
const BEFORE_THE_FAULT = /\[(?:'[^]*|[:+]|\d*)/y;

export function readPath(path: string): Step[] | JsonFault {
  const steps: Step[] = [];
  for (let at = 0; at < path.length; at = STEP.lastIndex) {
    spend(4);
    STEP.lastIndex = BEFORE_THE_FAULT.lastIndex = at;
    const [found, plain, quoted, place] = STEP.exec(path) ?? [];
    if (found === undefined) {
      const offset = Buffer.byteLength(path.slice(0, at) + BEFORE_THE_FAULT.exec(path)![0]);
      return new JsonFault(`* Offset ${offset} in "${path}"\r  JSON path syntax error.`);
    }
    if (place !== undefined)
      steps.push({ index: place === ':' ? 'last' : place === '+' ? 'new' : Number(place) >>> 0 });
    else if (plain !== undefined || quoted !== undefined) steps.push(plain ?? quoted!);
    checkLimit('elements', steps.length);
  }
  return steps;
}

function indexIn(array: JsonArray, { index }: Exclude<Step, string>): number {
  return index === 'last' ? array.length - 1 : index === 'new' ? array.length : index;
}

function child(json: Json | undefined, step: Step): Json | undefined {
  if (typeof step === 'string') return json instanceof Map ? json.get(step) : undefined;
  return Array.isArray(json) ? json[indexIn(json, step)] : undefined;
}

export function elementAt(root: Json, steps: readonly Step[]): Json | undefined {
  return steps.reduce(child, root);
}

export function deleteAt(root: Json, steps: readonly Step[]): void {
  const parent = elementAt(root, steps.slice(0, -1));
  const last = steps.at(-1);
  if (last === undefined || child(parent, last) === undefined) return;
  if (typeof last === 'string') (parent as JsonObject).delete(last);
  else (parent as JsonArray).splice(indexIn(parent as JsonArray, last), 1);
}

const NEEDS_OBJECT = new JsonFault('in Json::Value::resolveReference(key, end): requires objectValue');
const NEEDS_ARRAY = new JsonFault('in Json::Value::operator[](ArrayIndex): requires arrayValue');

/** Changes the document, and gives its root. Objects and arrays are made on the way, and arrays filled with nulls. */
export function setAt(root: Json, steps: readonly Step[], value: Json, added: { count: number }): Json | JsonFault {
  let result = root;
  let current = root;
  let put = (json: Json): unknown => (result = json);
  for (const step of steps) {
    if (current === null) put((current = typeof step === 'string' ? new Map() : []));
    const parent: Json = current;
    if (typeof step === 'string') {
      if (!(parent instanceof Map)) return NEEDS_OBJECT;
      put = (json) => parent.set(step, json);
      current = parent.get(step) ?? null;
      continue;
    }
    if (!Array.isArray(parent)) return NEEDS_ARRAY;
    const index = indexIn(parent, step);
    if (index < 0) return result;
    checkLimit('elements', (added.count += Math.max(index - parent.length, 0) + 1));
    while (parent.length <= index) parent.push(null);
    put = (json) => (parent[index] = json);
    current = parent[index]!;
  }
  put(value);
  return result;
}
