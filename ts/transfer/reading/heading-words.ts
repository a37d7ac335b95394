/** What the words of a cell say of whether it names a column. */

/** Words that name columns, and seldom stand in the data. */
const HEADING_WORDS = new Set(
  `id key code no number name firstname lastname surname title description label text comment comments note notes type
  category status value address street city town state region country zip postcode email mail phone company customer
  product item user username url date amount price quantity vorname nachname ort stadt straße adresse bezeichnung nom
  prénom ville pays nombre apellido ciudad nome naam 名前 氏名 住所`.split(/\s+/),
);

export function wordsOf(label: string): string[] {
  return label
    .replace(/(?<=\p{Ll})(?=\p{Lu})/gu, ' ')
    .toLowerCase()
    .split(/[\s_.:-]+/)
    .filter(Boolean);
}

export function isHeadingWord(label: string): boolean {
  const words = wordsOf(label);
  // "Kansas City" is data, and "ship_city" or "Company Name" is not.
  if (/^\S+$/.test(label) && !/[.@]/.test(label)) return HEADING_WORDS.has(words.at(-1) ?? '');
  return (
    words.length === 2 && (/^(name|id|date|code)$/.test(words[1]!) || words.every((word) => HEADING_WORDS.has(word)))
  );
}

/** What people type in a number or date field for want of a value. */
export const isPlaceholder = (label: string): boolean => /^(#?n\/a|n\.a\.|null|tbd|[-–?]+)$/i.test(label);
