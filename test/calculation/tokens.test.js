import assert from 'node:assert/strict';
import { asText, evaluate, formulaText, inspect, parseTokens } from '../../dist/calculation/index.js';
import { readFormulaTokens } from '../../dist/filemaker/format/formula-tokens.js';
import { readSizedText } from '../../dist/filemaker/format/text.js';
import { environmentOf, recordOf } from '../support/formulas.js';

const bytes = (hex) => Buffer.from(hex.replace(/\s/g, ''), 'hex');
const masked = (latin1) =>
  Buffer.from(latin1, 'latin1')
    .map((byte) => byte ^ 0x5a)
    .toString('hex');
const sized = (text) => Buffer.from([text.length]).toString('hex') + masked(text);
const text = (content) => `13 ${sized(content)} 00`;
const number = (digit) => `10 02 0001 0010 0000000${digit} 00000000 00000000 0020`;
const field = (flags, id) => `16 ${flags} 04 03D00009 02 01 0${id} 0001`;

const environment = environmentOf({ functions: { 'Twice(x)': '2 * x' } });
const record = recordOf({ 'Here::Price': ['number', '1.005'], 'Here::In/Out': ['number', '3'] });
const names = { field: record.describe, customFunction: (id) => environment.customFunction(id)?.name };

function read(hex) {
  const tokens = readFormulaTokens(bytes(hex));
  const formula = parseTokens(tokens);
  const { needs } = inspect(formula, environment.customFunction);
  const result = needs.length > 0 ? needs : asText(evaluate(formula, environment, { record }), environment.locale);
  return [formulaText(tokens, names), result];
}

describe("a file's formulas", () => {
  it('are shown as typed, and evaluated', () => {
    const hex = `32 04 ${field('00', 0)} 27 ${field('04', 1)} 03 0C ${text(' ')} ${number(2)} 05 0D ${text('cents')}`;
    assert.deepEqual(read(hex), ['Round(Price*Here::${In/Out}; 2)/*cents*/', '3.02']);
    assert.deepEqual(read(`13 03 ${masked('a\x0E\xE0\x04"')} 01 00000002 FFFF 50 24`), ['"a\r\\""&¶', 'a "\r']);
    assert.deepEqual(read(`${field('00', 9)}`), ['<Field Missing>', '?']);
    assert.deepEqual(read('00'), ['', '']);
  });

  it('may lack a separator, and name a variable like a custom function', () => {
    assert.equal(read(`4D 04 ${number(1)} 03 ${text('a')} ${text('b')} 03 05`)[1], 'b');
    const twice = '1B 14 02 01 01';
    assert.deepEqual(read(`DF 04 ${twice} 44 ${twice} 04 ${number(4)} 05 03 ${twice} 05`), [
      'Let(Twice=Twice(4);Twice)',
      '8',
    ]);
  });

  it('say what they need', () => {
    const needs = (hex) => read(hex)[1];
    assert.deepEqual(needs('9B 04 9C 30 05'), ['a window (Get(WindowName))']);
    assert.deepEqual(needs(`1D 0000 15 41424344 0001 04 ${number(1)} 05`), ['a plug-in (ABCD)']);
    assert.deepEqual(needs('C9 04 05'), ['an unknown function (id C9)']);
    assert.deepEqual(needs('1B 14 02 01 09'), ['a custom function that is missing (id 9)']);
    assert.deepEqual(needs(`${number(1)} 25`), ['a syntax that is not known (error 1204)']);
    assert.deepEqual(needs(`${number(1)} 25 13 05 00`), ['an unknown or damaged token (first byte 13)']);
  });

  it('tell their own fields', () => {
    const { ownFields } = inspect(
      parseTokens(readFormulaTokens(bytes(`${field('00', 1)} 25 ${field('04', 1)}`))),
      () => undefined,
    );
    assert.deepEqual(ownFields, [{ occurrence: 1_065_097, field: 1 }]);
  });

  it('count the length of a text in code units', () => {
    assert.deepEqual(readSizedText(bytes(`FF 80BF ${masked('x'.repeat(200))}`), 1), {
      text: 'x'.repeat(191),
      end: 194,
    });
    assert.deepEqual(readSizedText(bytes(`C2 0002 ${masked('\x0F\x65\xE5\x67\x2C')} 00`), 0), { text: '日本', end: 8 });
    assert.equal(readSizedText(bytes('C4 FFFFFFFF 00'), 0), undefined);
  });
});
