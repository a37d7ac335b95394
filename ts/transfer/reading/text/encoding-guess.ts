/** Tells the legacy encodings of FileMaker's exports apart, by which of them turns the bytes into likely words. */
import iconv from 'iconv-lite';
import { Advice, advice, option } from '../../advice.js';
import { ExportError, shown } from '../export-error.js';

/**
 * The accented letters of Western European languages. A real word keeps to one set.
 * Icelandic is left out, as Turkish text would pass for it.
 */
const ALPHABETS = ['äöüßé', 'àâæçéèêëîïôœùûüÿ', 'áéíñóúüªº', 'áàâãçéêíóôõúªº', 'àèéìíïòóùúç', 'åæøäöé'];
const MAX_UNLIKELY_SHARE = 0.1;

const WORD = /[A-Za-z0-9]*[^\x00-\x7f][A-Za-z0-9\x80-\uffff]*/g;
const OUTER_SIGNS = /^[‘“„«¿¡•£€¥§°±½¼¾–—…©·×\d\xa0]+|[’‘”“»…™®©°²³€£¢½¼¾–—·×\d\xa0]+$/g;
const INNER_SIGNS = /(?<=\p{L})’(?=\p{L})|[–—…\xa0]|(?<=\d)[°×](?=[\dCF])|^µ(?=[a-z]$)/u;

function isLikelyLetters(word: string): boolean {
  if (/^[\x00-\x7f]*$/.test(word)) return true;
  const lower = word.toLowerCase();
  const accented = [...lower.replace(/[a-z\d]|^[šž]|[šž](?=[aeiouy])|(?<=[aeiouy])[šž]/g, '')];
  if (!ALPHABETS.some((alphabet) => accented.every((letter) => alphabet.includes(letter)))) return false;
  if (/^[^a-z]$/.test(lower)) return 'àèéåóáíô'.includes(lower);
  const oddCase =
    /\p{Ll}(?![A-Z])\p{Lu}|^\p{Lu}(?![A-Z])\p{Lu}\p{Ll}|^(?![A-Z])\p{Lu}\p{Lu}\p{Ll}|^(?![a-z])\p{Ll}\p{Lu}/u;
  return !oddCase.test(word) && !/[^a-z\d]{3}|^[^a-z]{2}$/.test(lower);
}

function isLikelyWestern(word: string): boolean {
  if (/[£€¥§]\p{L}/u.test(word)) return false;
  return word.replace(OUTER_SIGNS, '').split(INNER_SIGNS).every(isLikelyLetters);
}

/** Western text read as Shift-JIS gives lone or rare kanji among Latin letters, and half-width kana. */
function isLikelyJapanese(word: string): boolean {
  if (/[A-Za-z]/.test(word) && !/[^\x00-\x7f]{2}/.test(word)) return false;
  const odd = [...word].filter((character) => {
    const [lead = 0, trail] = iconv.encode(character, 'shift_jis');
    return trail === undefined ? lead >= 0x80 : lead > 0x98;
  });
  return !word.includes('\ufffd') && odd.length * 3 <= word.length;
}

const CANDIDATES = [
  { encoding: 'windows-1252', isLikely: isLikelyWestern },
  { encoding: 'macroman', isLikely: isLikelyWestern },
  { encoding: 'shift_jis', isLikely: isLikelyJapanese },
];

/** `sample` holds the parts of the file that are not ASCII. Throws unless one encoding stands out. */
export function guessEncoding(sample: Buffer, windowsLineEnds: boolean, place: string): string {
  const readings = CANDIDATES.map(({ encoding, isLikely }) => {
    const words = [...new Set(iconv.decode(sample, encoding).match(WORD))];
    return { encoding, words, unlikely: words.filter((word) => !isLikely(word)).length / words.length };
  });
  const least = Math.min(...readings.map(({ unlikely }) => unlikely));
  const best = readings.filter(({ unlikely }) => unlikely === least).map(({ encoding }) => encoding);
  if (least <= MAX_UNLIKELY_SHARE) {
    if (best.length === 1) return best[0]!;
    if (windowsLineEnds && best.join() === 'windows-1252,macroman') return 'windows-1252';
  }
  const problem = `${place} is not UTF-8, and the file does not show which encoding it has.`;
  const choices = readings.map(({ encoding, words }) => ({ value: encoding, outcome: words.slice(0, 4).join(' ') }));
  const lines = choices.flatMap(({ value, outcome }) => ['\n  ', option('encoding', value), `  ${shown(outcome)}`]);
  throw new ExportError(
    advice`${problem} Name the one that reads right, or any other, such as windows-1250:${new Advice(lines)}`,
    { problem, option: 'encoding', choices },
  );
}
