/** A result as CSV or JSON. */
import { countOf } from '../../model/counts.js';
import { distinctKeys } from '../../model/distinct-names.js';
import { excerpt } from '../../model/errors.js';
import type { FieldKind } from '../../model/schema.js';
import type { Value } from '../../protocol/values.js';
import { advice, type Note, option } from '../advice.js';
import { type Result, wholeText } from './result.js';

export interface TextOptions {
  readonly header?: boolean;
  readonly formulaGuard?: boolean;
  /** Told, after the last row, of values that were not written as they are. */
  readonly onNote?: (note: Note) => void;
}

/** A spreadsheet would run text that begins so. A signed number is harmless. */
const FORMULA = /^(?![-+][\d.]+$)(?:\s*[-+=@＝＋－＠]|[\t\r])/;

export function* csv(
  { names, kinds, rows }: Result,
  { header = true, formulaGuard = true, onNote }: TextOptions,
): Generator<string> {
  let guarded = 0;
  let firstGuarded = '';
  const field = (value: Value, kind?: FieldKind): string => {
    let text = wholeText(value) ?? '';
    if (formulaGuard && kind === 'text' && FORMULA.test(text)) {
      if (guarded++ === 0) firstGuarded = text;
      text = `'${text}`;
    }
    // Semicolons and tabs are quoted too, as many spreadsheets split at them.
    return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  };
  const line = (fields: string[]): string => `${fields.join(',') || '""'}\n`;
  if (header) yield line(names.map((name) => field(name, 'text')));
  for (const row of rows) yield line(row.map((value, at) => field(value, kinds[at])));
  if (guarded === 0) return;
  onNote?.(
    advice`Put a ' before ${countOf(guarded, 'value')} that a spreadsheet would run as a formula, such as
      ${JSON.stringify(excerpt(firstGuarded))}. To write text as it is, use ${option('formulaGuard', false)}.`,
  );
}

const JSON_NUMBER = /^-?(0|[1-9]\d*)(\.\d+)?(e[-+]?\d+)?$/i;

/** Numbers are written with all of their digits, which JSON.stringify cannot do. */
export function* json({ names, kinds, rows }: Result): Generator<string> {
  const keys = distinctKeys(names).map((name) => JSON.stringify(name));
  const member = (value: Value, at: number): string => {
    const text = wholeText(value);
    return `${keys[at]}: ${kinds[at] === 'number' && JSON_NUMBER.test(text ?? '') ? text : JSON.stringify(text)}`;
  };
  let separator = '[\n';
  for (const row of rows) {
    yield `${separator}  {${row.map(member).join(', ')}}`;
    separator = ',\n';
  }
  yield separator === '[\n' ? '[]\n' : '\n]\n';
}
