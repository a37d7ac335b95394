/**
 * FileMaker keeps a number, date or time as it was typed, and formulas see that text: `1.50`, `01067`, `N/A`. So a row
 * has one more column, with each such text that is not its value's usual spelling.
 */

const START = '\x01';
const MARKS = /[\0-\x02]/g;

const headOf = (field: number, repetition: number): string => `${START}${field},${repetition}\x02`;

/** One field's entry. The column is its entries, joined. */
export function typedEntry(field: number, repetition: number, text: string): string {
  return headOf(field, repetition) + text.replace(MARKS, ' ');
}

export function typedText(entries: string, field: number, repetition: number): string | undefined {
  const head = headOf(field, repetition);
  const at = entries.indexOf(head);
  if (at < 0) return undefined;
  const end = entries.indexOf(START, at + 1);
  return entries.slice(at + head.length, end < 0 ? undefined : end);
}

/** Gives the column with one entry replaced, or without `text` removed. */
export function withTypedText(entries: string | null, field: number, repetition: number, text?: string): string | null {
  const old = entries === null ? undefined : typedText(entries, field, repetition);
  const others = old === undefined ? (entries ?? '') : entries!.replace(headOf(field, repetition) + old, '');
  return others + (text === undefined ? '' : typedEntry(field, repetition, text)) || null;
}
