/** How text and names are written in a formula. */
import type { FieldName } from '../environment.js';
import { TYPED_LINE_BREAK } from './tokens.js';

/** Any of these opens or closes a text. They are written for a regular expression's character class. */
export const QUOTES = String.raw`"\u201C-\u201F\uFF02`;

/** A backslash needs another only where it would escape what follows it. */
const NEEDS_ESCAPE = new RegExp(String.raw`[${QUOTES}\u00B6]|\\(?=[${QUOTES}\\\u00B6\r]|$)`, 'g');

export function quoteText(text: string): string {
  return `"${text.replace(NEEDS_ESCAPE, '\\$&').replaceAll('\r', '¶').replaceAll(TYPED_LINE_BREAK, '\r')}"`;
}

/** The operators and punctuation of one character, in the same way. */
export const SIGN_CHARACTERS = String.raw`&()*+,\-/;<=>[\]^\u2260\u2264\u2265\u00B6\u2039\u203A`;

const NEEDS_BRACES = new RegExp(
  String.raw`^[\d.$\s]|\s$|::|(?:^|\s)(?:and|or|xor|not)(?:\s|$)|[${QUOTES}${SIGN_CHARACTERS}\\]`,
  'i',
);

export function quoteName(name: string): string {
  return NEEDS_BRACES.test(name) ? `\${${name}}` : name;
}

/** Reads what `GetField` takes. A name here needs no quotes, whatever signs it has. */
export function readFieldName(text: string): FieldName & { readonly repetition: number | undefined } {
  const bracket = text.trimEnd().endsWith(']') ? text.lastIndexOf('[') : -1;
  const repetition = bracket < 0 ? undefined : /^\[\s*(\d+)\s*\]/.exec(text.slice(bracket))?.[1];
  const written = repetition === undefined ? text : text.slice(0, bracket);
  const unquoted = (part: string): string => part.trim().replace(/^\$\{(.*)\}$/, '$1');
  const colons = written.indexOf('::');
  return {
    occurrence: colons < 0 ? undefined : unquoted(written.slice(0, colons)),
    name: unquoted(written.slice(colons < 0 ? 0 : colons + '::'.length)),
    repetition: repetition === undefined ? undefined : Number(repetition),
  };
}
