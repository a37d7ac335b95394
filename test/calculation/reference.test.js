import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { SELECTORS } from '../../dist/calculation/functions/selectors.js';
import { FUNCTIONS } from '../../dist/calculation/functions/table.js';
import { FORMULA_LIMITS } from '../../dist/calculation/index.js';
import { disagreements } from '../support/formulas.js';
import { ROOT } from '../support/scratch.js';

const PAGE = path.join(ROOT, 'docs/formulas.md');

/** Rows of a label and the names that share it. */
function grouped(items, labelOf, nameOf) {
  const groups = new Map();
  for (const item of items) groups.set(labelOf(item), [...(groups.get(labelOf(item)) ?? []), `\`${nameOf(item)}\``]);
  return [...groups].map(([label, names]) => [label, names.join(', ')]);
}

const byNeed = (items) =>
  grouped(
    items.filter(({ need }) => need),
    ({ need }) => need.replace(/ \(.*/, ''),
    ({ name }) => name,
  );

function answerOf({ asks, fixed, isVolatile }) {
  if (fixed !== undefined) return fixed === '' ? 'empty' : `\`${String(fixed).replace('\r', '¶')}\``;
  if (isVolatile) return asks ? "the statement's instant, in local time" : 'new each time';
  return asks ? 'from the file, the account or the record' : 'from the evaluation, or the computer that runs it';
}

const { Unavailable, ...available } = FUNCTIONS;
const listed = Object.entries(available).flatMap(([group, all]) => all.map(({ signature }) => ({ group, signature })));

/** The rows of the page's tables that come from the code, by each table's first line. */
const TABLES = {
  '| Group | Functions |': grouped(
    listed,
    ({ group }) => group,
    ({ signature }) => signature,
  ),
  '| It needs | Functions |': byNeed(Unavailable),
  '| Answer | Selectors |': grouped(
    SELECTORS.filter(({ answer }) => answer),
    answerOf,
    ({ name }) => name,
  ),
  '| It needs | Selectors |': byNeed(SELECTORS),
};

function withTables(page) {
  return Object.entries(TABLES).reduce((text, [header, rows]) => {
    const start = text.indexOf(header);
    assert.ok(start >= 0, header);
    const table = [header, '| --- | --- |', ...rows.map((cells) => `| ${cells.join(' | ')} |`)].join('\n');
    return text.slice(0, start) + table + text.slice(text.indexOf('\n\n', start));
  }, page);
}

describe('docs/formulas.md', () => {
  /** Without the padding that lines its tables up. */
  const page = fs.readFileSync(PAGE, 'utf8').replace(/ +\|/g, ' |').replace(/-{3,}/g, '---');

  it('lists the functions and selectors of the tables (FMSQL_REWRITE_DOCS=1 rewrites it)', () => {
    if (process.env.FMSQL_REWRITE_DOCS) fs.writeFileSync(PAGE, withTables(page));
    else assert.equal(page, withTables(page));
  });

  it('has examples that give what it says', () => {
    const lines = [...page.matchAll(/^(\S.*?) +\/\/ gives ?(.*)$/gm)];
    assert.ok(lines.length > 40);
    assert.deepEqual(disagreements(lines.map(([, formula, result]) => [formula, result.replaceAll('¶', '\r')])), []);
  });

  it('states every limit', () => {
    for (const limit of Object.values(FORMULA_LIMITS))
      assert.ok(page.includes(`| ${limit.toLocaleString('en')} |`), limit);
  });
});
