/** A formula as a FileMaker file keeps it: what was typed, a token at a time, with ids in place of most names. */
export type Token =
  /** Punctuation, an operator, a function or a constant. A two-byte id is read as one number, such as 0xF907. */
  | { readonly kind: 'builtIn'; readonly id: number }
  | { readonly kind: 'selector'; readonly id: number }
  /** A comment's text is without its marks. That of a line comment has its CR. */
  | { readonly kind: 'space' | 'blockComment' | 'lineComment'; readonly text: string }
  /** `digits` is plain decimal notation. */
  | { readonly kind: 'number'; readonly digits: string; readonly isScientific: boolean }
  | { readonly kind: 'text'; readonly text: string }
  /** A parameter, or a variable of `Let` or `While`. */
  | { readonly kind: 'name'; readonly name: string }
  /** The name has its `$` or `$$`. */
  | { readonly kind: 'variable'; readonly name: string }
  | { readonly kind: 'field'; readonly occurrence: number; readonly field: number; readonly isQualified: boolean }
  | { readonly kind: 'customFunction'; readonly id: number }
  /** `vendor` is four characters. FileMaker's own design functions are those of `FMDR`. */
  | { readonly kind: 'plugIn'; readonly vendor: string; readonly id: number }
  /** Stands for all the bytes from one that could not be read. */
  | { readonly kind: 'unreadable'; readonly byte: number };

/** In a text token, a line break that was typed between the quotes. It evaluates to a space. */
export const TYPED_LINE_BREAK = '\uE004';

/** The built-in tokens that are no functions, as they are written. */
export const SIGNS: ReadonlyMap<number, string> = new Map(
  Object.entries({
    ...{ ';': 0x03, '(': 0x04, ')': 0x05, '[': 0x06, ']': 0x07, '¶': 0x24 },
    ...{ not: 0x1e, and: 0x1f, or: 0x20, xor: 0x21, '+': 0x25, '-': 0x26, '*': 0x27, '/': 0x28, '^': 0x29, '&': 0x50 },
    ...{ '<': 0x41, '<=': 0x42, '≤': 0x43, '=': 0x44, '<>': 0x45, '≠': 0x46, '>=': 0x47, '≥': 0x48, '>': 0x49 },
  }).map(([sign, id]) => [id, sign]),
);

export function hexId(id: number): string {
  return id.toString(16).toUpperCase().padStart(2, '0');
}
