/** Words: runs of letters and digits, which a few signs may hold together. */
import type { Locale } from '../../model/schema.js';
import { spend } from '../budget.js';
import { lowerCase, upperCase } from '../values/characters.js';
import { Decimal } from '../values/decimal.js';
import { groupSeparator } from '../values/formats.js';
import { type Context, define, onText } from './definition.js';
import { cutting } from './text.js';

const IDEOGRAPH = String.raw`[\p{sc=Han}\uAC00-\uD7A3\p{sc=Yi}\p{Co}]`;
const HIRAGANA = String.raw`\p{sc=Hiragana}`;
const KATAKANA = String.raw`\p{sc=Katakana}`;
const KANA_MARK = String.raw`[\u30FC\u309B\u309C\uFF70\uFF9E\uFF9F]`;
const OTHER_SCRIPTS = `(?!${IDEOGRAPH}|${HIRAGANA}|${KATAKANA})`;
const LETTER = String.raw`${OTHER_SCRIPTS}\p{L}`;
/** Control characters, the no-break space and emoji belong to words too. */
const ODDMENTS = String.raw`\0-\x08\x0E-\x1B\u00A0\u200C-\u200D\u{1F000}-\u{1FFFF}`;
const ALPHABETIC = String.raw`${OTHER_SCRIPTS}[\p{L}\p{Nd}\p{Nl}\p{M}${ODDMENTS}]`;

/** The patterns take a word a part at a time, as their stack grows with each character that they match. */
const someOf = (pattern: string): RegExp => new RegExp(String.raw`(?:${pattern}|\p{M}){1,256}`, 'uy');

const WORD_START = new RegExp(`(${IDEOGRAPH})|(${HIRAGANA})|(${KATAKANA})|${ALPHABETIC}`, 'gu');
const OTHER_RUNS = [someOf(IDEOGRAPH), someOf(`${HIRAGANA}|${KANA_MARK}`), someOf(`${KATAKANA}|${KANA_MARK}`)];
const alphabeticRuns = new WeakMap<Locale, RegExp>();

/** `.` and `/` join digits only where the file writes them in its numbers or dates. French splits at apostrophes. */
function alphabeticRun(locale: Locale): RegExp {
  let run = alphabeticRuns.get(locale);
  if (!run) {
    const marks = [locale.decimalSeparator, groupSeparator(locale), locale.dateSeparator];
    const ofDigits = String.raw`,\-:\u00AD\u2212` + ['.', '/'].filter((mark) => marks.includes(mark)).join('');
    const ofLetters = String.raw`.\uFF0E${locale.language === 'fr' ? '' : String.raw`'\u2018\u2019\uFF07`}`;
    const joiners = String.raw`(?<=\p{Nd})[${ofDigits}](?=\p{Nd})|(?<=[\p{L}\p{M}])[${ofLetters}](?=${LETTER})`;
    run = someOf(`${ALPHABETIC}|${joiners}`);
    alphabeticRuns.set(locale, run);
  }
  return run;
}

function* wordsOf(text: string, locale: Locale): Generator<{ start: number; end: number }> {
  spend(text.length / 2);
  for (let end = 0; ;) {
    WORD_START.lastIndex = end;
    const found = WORD_START.exec(text);
    if (!found) return;
    const run = OTHER_RUNS.find((_, script) => found[script + 1]) ?? alphabeticRun(locale);
    for (end = run.lastIndex = found.index; run.test(text);) end = run.lastIndex;
    spend(4);
    yield { start: found.index, end };
  }
}

function countWords(text: string, { locale }: Context): number {
  let count = 0;
  for (const words = wordsOf(text, locale); !words.next().done;) count++;
  return count;
}

/** What stands between the words is kept. */
function middleWords(text: string, first: number, count: number, { locale }: Context): string {
  let skipped = Math.max(first, 1) - 1;
  let left = count;
  let from: number | undefined;
  let to = 0;
  for (const { start, end } of wordsOf(text, locale)) {
    if (skipped-- > 0) continue;
    if (left-- <= 0) break;
    from ??= start;
    to = end;
  }
  return text.slice(from, to);
}

function proper(text: string, { locale }: Context): string {
  let result = '';
  let done = 0;
  for (const { start, end } of wordsOf(text, locale)) {
    result += text.slice(done, start) + upperCase(text[start]!) + lowerCase(text.slice(start + 1, end));
    done = end;
  }
  return result + text.slice(done);
}

export const WORD_FUNCTIONS = [
  define(
    0x53,
    'WordCount(text)',
    onText((text, context) => new Decimal(countWords(text, context))),
  ),
  define(
    0x5a,
    'LeftWords(text; count)',
    cutting((text, count, _, context) => middleWords(text, 1, count, context)),
  ),
  define(0x5b, 'MiddleWords(text; start; count)', cutting(middleWords)),
  define(
    0x5c,
    'RightWords(text; count)',
    cutting((text, count, _, context) => middleWords(text, countWords(text, context) - count + 1, count, context)),
  ),
  define(0x56, 'Proper(text)', onText(proper)),
];
