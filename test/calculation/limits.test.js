import assert from 'node:assert/strict';
import * as calculation from '../../dist/calculation/index.js';
import { FUNCTIONS } from '../../dist/calculation/functions/table.js';
import { readFormulaTokens } from '../../dist/filemaker/format/formula-tokens.js';
import { environmentOf, LOCALES, recordOf, resultOf } from '../support/formulas.js';
import { seeded } from '../support/random.js';

const { evaluate, FormulaError, formulaText, inspect, parseText, parseTokens, toCell } = calculation;

const functions = {
  'Depth(n)': 'If(n = 1; 1; 1 + Depth(n - 1))',
  'Down(n)': 'If(n = 1; "done"; Down(n - 1))',
  'Grow(t; n)': 'If(n = 0; t; Grow(t & t; n - 1))',
  'Hoard(t)': 'Length(Hoard(t & "x")) & t',
  'Share(t; n)': 'If(n = 0; 0; 1 + Share(t; n - 1))',
};
const run = (text, more) => resultOf(text, environmentOf({ functions, ...more }));
const refuses = (text, message, reason = 'limit') => assert.throws(() => run(text), { reason, message });

describe('the limits of formulas', () => {
  it("allows FileMaker's 49,999 calls of custom functions, however deep", () => {
    assert.equal(run('Depth(49999)'), '49999');
    assert.equal(run('EvaluationError(Depth(50000))'), '?');
    assert.equal(run('Down(30000) & Evaluate("Down(30000)")'), 'donedone');
    assert.equal(run('SetRecursion(Down(250000); 250000)'), 'done');
    assert.equal(run('SetRecursion(Down(6); 5)'), '?');
  });

  it('takes long chains and deep nesting without recursion', () => {
    assert.equal(run(`${'Abs('.repeat(6000)}-1${')'.repeat(6000)}`), '1');
    assert.equal(run(`Length(${Array(1500).fill('"a"').join('&')})`), '1500');
    const [one, minus] = [
      { kind: 'number', digits: '1' },
      { kind: 'builtIn', id: 0x26 },
    ];
    const chain = [one, ...Array(20_000).fill([minus, one]).flat()];
    assert.equal(toCell(evaluate(parseTokens(chain), environmentOf()), 'number', LOCALES.en), -19_999);
    assert.equal(run('JSONListKeys(Grow("["; 12); "")'), '? Exceeded stackLimit in readValue().');
  });

  it('refuses what would take too much memory', () => {
    refuses('Grow("x"; 40)', /text of more than 16,000,000 characters/, 'memory');
    refuses('Let(t = Grow("a"; 16); Substitute(t; "a"; t))', /text of more than/, 'memory');
    refuses('Hoard(Grow("x"; 20))', /holds more than 128,000,000 characters/, 'memory');
    refuses('JSONSetElement("[]"; "[16777216]"; 1; JSONNumber)', /more than 1,000,000 elements/);
    refuses('Let($x = "1 + Evaluate($x)"; Evaluate($x))', /nests more than 200,000 calls/);
    refuses('While(x = 1; 1; x = x + x; x)', /number of more than 10,000 digits/);
    refuses('1+'.repeat(20_000), /more than 20,000 tokens/);
    assert.equal(run('Share(Grow("x"; 20); 40000)'), '40000');
  });

  it('counts the work within functions, and that of the calculations which a formula reads', () => {
    const costly = parseText('Position(Grow("a"; 19) & Grow("b"; 10); Grow("a"; 12) & "c"; 1; 1)');
    const environment = environmentOf({ functions });
    const record = { ...recordOf({ 'Here::Costly': ['number', '1'] }), field: () => evaluate(costly, environment) };
    assert.equal(resultOf('Costly', environment, { record }), '0');
    assert.throws(() => resultOf('Costly + Costly + Costly + Costly', environment, { record }), /100,000,000 steps/);
  });

  it('stops when the environment says so, and works again afterwards', () => {
    const cancelled = new Error('cancelled');
    const checkProgress = () => {
      throw cancelled;
    };
    assert.throws(() => run('IsValid(Let($x = 1; Depth(9999)))', { checkProgress }), cancelled);
    assert.equal(run('$x & Depth(3)'), '3');
  });
});

describe('random formulas', () => {
  const record = recordOf({ 'Here::A': ['number', ['1', 'x']], 'There::B': ['date', '1/2/2003', ''] });

  /** Anything but a FormulaError fails the test. */
  function attempt(formula, locale, shown) {
    const environment = environmentOf({ locale, functions: { 'F(x)': 'x' } });
    try {
      inspect(formula, environment.customFunction);
      const value = evaluate(formula, environment, { record });
      assert.doesNotMatch(calculation.asText(value, locale), /NaN|undefined|Infinity/);
      for (const kind of ['text', 'number', 'date', 'time', 'timestamp', 'container']) toCell(value, kind, locale);
    } catch (error) {
      if (!(error instanceof FormulaError)) throw new Error(`${shown}: ${error.message}`, { cause: error });
    }
  }

  const ROUNDS = Number(process.env.FMSQL_FORMULA_ROUNDS ?? 1500);

  it('give a value or a clear error, whatever the arguments of a function', () => {
    const { between, list, pick } = seeded(16);
    const atoms = String.raw`0|1|-1|2|(1/3)|(1/0)|1e400|-1e799|1e-799|4294967297|2147483648|""|" "|"?"|"a¶b"|"😀é"
      |"1e9"|A|There::B|"1/2/2003"|"1:2:3"|"{\"a\":[1]}"|"[:]"|"a[0]"|"utf-8"|"md5"|"width"|Char(55357)|Date(1;1;1)
      |Time(-1;0;0)|GetAsTimestamp(0)|GetAsDate(" ")|HexDecode("ffd8ff";"a.jpg")|$x`.split(/\s*\|/);
    const definitions = Object.values(FUNCTIONS)
      .flat()
      .filter(({ need, least }) => !need && least > 0);
    function formula(depth) {
      if (depth === 0) return pick(atoms);
      if (between(0, 3) === 0) return `(${formula(depth - 1)} ${pick([...'+-*/^&<='])} ${formula(depth - 1)})`;
      const { name, least, most } = pick(definitions);
      const args = list(between(least, Math.min(most, least + 2)), () => formula(between(0, depth - 1)));
      return `${name}(${args.join(';')})`;
    }
    for (const text of list(ROUNDS, () => formula(2))) {
      const locale = pick(Object.values(LOCALES));
      attempt(parseText(text, locale), locale, text);
    }
  });

  it('give the same for any text', () => {
    const { between, list, pick } = seeded(17);
    const parts = [
      ...'()[];,"\\¶=-+&.1e ',
      '${',
      '}',
      '::',
      '$x',
      '/*',
      '*/',
      '//',
      'Let(',
      'While(',
      'Get(',
      'F(',
      'A',
      ' not ',
      ' or ',
    ];
    for (const text of list(ROUNDS, () => list(between(1, 10), () => pick(parts)).join('')))
      attempt(parseText(text), LOCALES.en, text);
  });

  it('give the same for any tokens', () => {
    const { between, list, pick } = seeded(18);
    const parts = [
      '03',
      '04',
      '04',
      '05',
      '05',
      '06',
      '07',
      '44',
      'DF04',
      'F80004',
      '9B04',
      '9C05',
      '1B14020101',
      '1A017E',
      '0B013B0000',
    ];
    parts.push('1602020101020100' + '0001', '10020001001000000007' + '0'.repeat(16) + '0020', '13013B00');
    const byte = () => between(0, 255).toString(16).padStart(2, '0');
    for (const hex of list(ROUNDS, () => list(between(1, 9), () => (between(0, 4) ? pick(parts) : byte())).join(''))) {
      const tokens = readFormulaTokens(Buffer.from(hex, 'hex'));
      assert.equal(typeof formulaText(tokens, { field: record.describe, customFunction: () => 'F' }), 'string');
      attempt(parseTokens(tokens), LOCALES.en, hex);
    }
  });
});
