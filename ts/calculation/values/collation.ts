/** How `=` and `<` take text: one character against one, ignoring case, width and the accents of the language. */
import type { Locale } from '../../model/schema.js';
import { spend } from '../budget.js';
import { eachCharacter, lowerCase } from './characters.js';

const pairs = (list: string): Map<string, string> => new Map(list.split(' ').map((pair) => [pair[0]!, pair[1]!]));

/** Variants of a letter that Unicode does not decompose. */
const VARIANTS = pairs('øo đd ðd łl ħh ςσ ぁあ ぃい ぅう ぇえ ぉお っつ ゃや ゅゆ ょよ ゎわ ゕか ゖけ');

/** The accented letters that a language keeps apart, or takes for another letter than English does. */
const OWN_LETTERS = new Map([
  ['de', pairs('ää öö üü æä')],
  ['sv', pairs('åå ää öö øö üy')],
  ['es', pairs('ññ')],
]);

const PLAIN = /^[\0-\x0C\x0E-\x7F]*$/;
const KATAKANA_OFFSET = 0x60;

function foldCharacter(character: string, language: string): string {
  if (character.length === 1 && character < '\x80') return character.toLowerCase();
  spend(16);
  const lower = lowerCase(character.length > 32 ? character.slice(0, 32) : character).normalize('NFC');
  const own = OWN_LETTERS.get(language)?.get(lower);
  if (own) return own;
  const bare = lower.normalize('NFKD').replace(/\p{M}/gu, '').toLowerCase();
  // A ligature or a fraction is not its parts, and a Cyrillic short i is a letter of its own.
  if (bare.length !== 1 || lower === 'й' || (bare === ' ' && /\p{S}/u.test(lower))) return lower;
  const kana = bare >= 'ァ' && bare <= 'ヶ' ? String.fromCharCode(bare.charCodeAt(0) - KATAKANA_OFFSET) : bare;
  return VARIANTS.get(kana) ?? kana;
}

/** The key under which `=` takes two texts as equal. For ASCII it is the text in lower case. */
export function foldText(text: string, { language }: Locale): string {
  if (PLAIN.test(text)) return text.toLowerCase();
  return text.replace(/[^\0-\x7F]+|[\0-\x7F](?:[^\0-\x7F]+|[\0-\x7F]*(?![^\0-\x7F]))/g, (part) => {
    spend(2);
    if (part.charCodeAt(part.length - 1) < 0x80) return part.toLowerCase();
    return Array.from(eachCharacter(part), (character) => foldCharacter(character, language)).join('');
  });
}

const collators = new Map<string, Intl.Collator>();

/** FileMaker sorts German as telephone books do. */
export function collatorFor(language: string, sensitivity: 'base' | 'accent'): Intl.Collator {
  const key = `${language} ${sensitivity}`;
  let collator = collators.get(key);
  if (!collator) {
    collator = new Intl.Collator({ de: 'de-u-co-phonebk', fr: 'fr-CA' }[language] ?? language, { sensitivity });
    collators.set(key, collator);
  }
  return collator;
}

const IN_CODE_ORDER = /^[ \da-z]{2}$/;

/** Swedish takes `w` for `v`. `foldText` leaves that out, so that an index on lower case can serve it. */
export function orderKey(text: string, locale: Locale): string {
  const folded = foldText(text, locale);
  return locale.language === 'sv' ? folded.replaceAll('w', 'v') : folded;
}

export function compareTexts(left: string, right: string, locale: Locale): number {
  const a = orderKey(left, locale);
  const b = orderKey(right, locale);
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  spend(at / 8);
  if (at === a.length || at === b.length) return Math.sign(a.length - b.length);
  const x = String.fromCodePoint(a.codePointAt(at)!);
  const y = String.fromCodePoint(b.codePointAt(at)!);
  return (IN_CODE_ORDER.test(x + y) ? 0 : collatorFor(locale.language, 'base').compare(x, y)) || (x < y ? -1 : 1);
}
