/** The text functions read only as far as they must. They are held to Intl.Segmenter run over the whole text. */
import assert from 'node:assert/strict';
import { countCharacters } from '../../dist/dialect/routines/characters.js';
import { JOINING_ROUTINES, TEXT_ROUTINES } from '../../dist/dialect/routines/text.js';
import { seeded } from '../support/random.js';

const { between, pick, list } = seeded(18);
const segmenter = new Intl.Segmenter('en');
const charactersOf = (text) =>
  Array.from(segmenter.segment(text)).flatMap(({ segment }) => (segment === '\r\n' ? ['\r', '\n'] : [segment]));

/** Accents, emoji with joiners and skin tones, flags, Hangul, a prefixed Arabic mark, and Devanagari conjuncts. */
const ALPHABETS = ['ab \r\n', 'aé\u0301 ', 'a©😀👩\u200D🏽', '🇳🇱🇧', '각\u1100\u1161\u11A8', 'a\u0600ب ', 'क्षि'];
const piece = () => {
  const alphabet = [...pick(ALPHABETS)];
  const letter = () => pick(alphabet);
  return between(0, 30) === 0 ? letter().repeat(between(250, 600)) : list(between(1, 30), letter).join('');
};

describe('characters', () => {
  it('are counted and cut as the whole text has them', () => {
    for (let round = 0; round < 400; round++) {
      const text = list(between(1, 8), piece).join('');
      const all = charactersOf(text);
      const [start, length] = [between(1, all.length + 1), between(1, all.length + 1)];
      assert.equal(countCharacters(text), all.length, text);
      assert.equal(TEXT_ROUTINES.left(text, length), all.slice(0, length).join(''), text);
      assert.equal(TEXT_ROUTINES.right(text, length), all.slice(-length).join(''), text);
      assert.equal(TEXT_ROUTINES.substring(text, start, length), all.slice(start - 1, start - 1 + length).join(''));
    }
  });

  it('are found and replaced across the pieces of a long search', () => {
    for (const sought of ['needle', `${'a'.repeat(200)}b`])
      for (const at of [2 ** 20 - 3, 2 ** 20, 2 ** 21 + 1]) {
        const text = `${'x'.repeat(at - 300)}${'a'.repeat(300)}${sought}é${sought}`;
        assert.equal(TEXT_ROUTINES.locate(sought, text), text.indexOf(sought) + 1);
        assert.ok(JOINING_ROUTINES.replace(text, sought, '-') === text.replaceAll(sought, '-'));
      }
  });
});
