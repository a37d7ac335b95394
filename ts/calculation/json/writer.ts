/** Writes JSON, compactly or laid out as `JSONFormatElements` does. What is still to be written waits in a list. */
import { spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import { isNested, type Json, type JsonArray, JsonNumber, type JsonObject, sortedKeys } from './document.js';

/** An array of plain values takes one line if that is shorter than this, counting three bytes or more for each. */
const LINE_BYTES = 74;

const isFilled = (json: Json): json is JsonArray | JsonObject =>
  isNested(json) && (Array.isArray(json) ? json.length : json.size) > 0;

function plainText(json: Json): string {
  if (isNested(json)) return Array.isArray(json) ? '[]' : '{}';
  return json instanceof JsonNumber ? json.text : JSON.stringify(json);
}

function oneLine(json: JsonArray | JsonObject): string | undefined {
  if (!Array.isArray(json) || 3 * json.length >= LINE_BYTES || json.some(isFilled)) return undefined;
  const line = `[ ${json.map(plainText).join(', ')} ]`;
  return Buffer.byteLength(line) < LINE_BYTES ? line : undefined;
}

interface Level {
  readonly nested: JsonArray | JsonObject;
  readonly keys: readonly string[] | undefined;
  written: number;
}

export function writeJson(root: Json, layout: 'compact' | 'formatted'): string {
  const isFormatted = layout === 'formatted';
  const levels: Level[] = [];
  const newLine = (): string => (isFormatted ? `\r${'\t'.repeat(levels.length)}` : '');
  function begin(json: Json, isAfterKey: boolean): string {
    const whole = isFilled(json) ? (isFormatted ? oneLine(json) : undefined) : plainText(json);
    if (whole !== undefined || !isNested(json)) return whole!;
    const opening = (isAfterKey ? newLine() : '') + (Array.isArray(json) ? '[' : '{');
    levels.push({ nested: json, keys: Array.isArray(json) ? undefined : sortedKeys(json), written: 0 });
    return opening;
  }
  let text = begin(root, false);
  for (let level; (level = levels.at(-1));) {
    spend(3);
    checkLimit('textCharacters', text.length);
    const { nested, keys } = level;
    const key = keys?.[level.written];
    const member = Array.isArray(nested) ? nested[level.written] : key === undefined ? key : nested.get(key);
    if (member === undefined) {
      levels.pop();
      text += newLine() + (keys ? '}' : ']');
      continue;
    }
    text += (level.written++ > 0 ? ',' : '') + newLine();
    if (key !== undefined) text += JSON.stringify(key) + (isFormatted ? ' : ' : ':');
    text += begin(member, key !== undefined);
  }
  return text;
}
