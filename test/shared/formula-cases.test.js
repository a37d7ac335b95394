import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { formulaText, inspect, parseText, parseTokens } from '../../dist/calculation/index.js';
import { readFormulaTokens } from '../../dist/filemaker/format/formula-tokens.js';
import { Sectors } from '../../dist/filemaker/format/sectors.js';
import { Tree } from '../../dist/filemaker/format/tree.js';
import { forEachListed, forEachNumbered, readBytes, readText } from '../../dist/filemaker/format/values.js';
import { disagreements } from '../support/formulas.js';
import { ROOT } from '../support/scratch.js';

const shared = (name) => path.join(ROOT, '../shared', name);

/** The tokens of a file's field formulas and custom functions, and the names of the latter by id. */
function formulasOf(file) {
  const descriptor = fs.openSync(file, 'r');
  const tree = new Tree(new Sectors(descriptor), () => {});
  const found = { formulas: [], names: new Map() };
  const under = (depth, wanted, visit) => forEachNumbered(tree, depth, (key) => key === wanted && visit());
  const readFormula = (depth) => under(depth, 5, () => found.formulas.push(readFormulaTokens(readBytes(tree, depth))));
  const readFunction = (id) =>
    forEachNumbered(tree, 3, (key) => {
      if (key === 16) found.names.set(id, readText(tree, 3));
      if (key === 35) readFormula(4);
    });
  forEachNumbered(tree, 0, (section) => {
    if (section === 16) forEachListed(tree, 1, readFunction);
    if (section >= 128) under(1, 3, () => forEachListed(tree, 2, () => under(4, 5, () => readFormula(5))));
  });
  fs.closeSync(descriptor);
  return found;
}

const fieldName = ({ occurrence, field }) => ({ occurrenceName: `Table ${occurrence}`, name: `Field ${field}` });

/** A tree with names in place of ids, as text gives it. */
function withNames(formula, names) {
  const replace = (_, node) => {
    if (node?.kind === 'number') return Number(node.digits);
    if (node?.kind === 'field') {
      const { occurrenceName, name } = fieldName(node.reference);
      return { kind: 'name', name, occurrence: occurrenceName };
    }
    if (node?.kind !== 'custom') return node;
    const name = names.get(node.target) ?? node.target;
    return node.args.length > 0 ? { ...node, target: name } : { kind: 'name', name };
  };
  return JSON.parse(JSON.stringify(formula, replace));
}

describe('formulas, against FileMaker', () => {
  it('gives every result that was recorded from FileMaker Server', () => {
    const lines = fs.readFileSync(shared('calculations/cases.jsonl'), 'utf8').trim().split('\n');
    const cases = lines.map((line) => JSON.parse(line)).map(({ formula, result }) => [formula, result]);
    assert.equal(cases.length, 1016);
    assert.deepEqual(disagreements(cases), []);
  });

  it('shows the text that another decoder read from the same tokens, but for the names', () => {
    const { files } = JSON.parse(fs.readFileSync(shared('calculations/formulas.json'), 'utf8'));
    const formulas = Object.values(files)
      .flat()
      .filter(({ tokensHex }) => tokensHex);
    assert.ok(formulas.length > 20);
    for (const { formula, tokensHex } of formulas) {
      const tokens = readFormulaTokens(Buffer.from(tokensHex, 'hex'));
      const text = formulaText(tokens, { field: () => undefined, customFunction: () => undefined });
      const parts = text.split(/<[A-Z][\w -]+>/).map((part) => part.replace(/\W/g, '\\$&'));
      assert.match(formula, new RegExp(`^${parts.join('[^;()&=]+')}$`, 'i'));
    }
  });

  it('reads every formula of the samples, and gets the same tree from its text', () => {
    const files = fs.readdirSync(shared('samples'), { recursive: true }).filter((name) => /\.(fmp12|fp7)$/.test(name));
    let compared = 0;
    for (const file of files) {
      const { formulas, names } = formulasOf(shared(`samples/${file}`));
      for (const stored of formulas) {
        const tokens = stored.map((token) => (token.kind === 'field' ? { ...token, isQualified: true } : token));
        const text = formulaText(tokens, { field: fieldName, customFunction: (id) => names.get(id) });
        const formula = parseTokens(tokens);
        assert.doesNotMatch(inspect(formula, () => undefined).needs.join(), /unknown|syntax/, text);
        if (text.includes('<Plug-in')) continue;
        assert.deepEqual(withNames(parseText(text), names), withNames(formula, names), text);
        compared++;
      }
    }
    assert.ok(compared > 200, `${compared} formulas`);
  });
});
