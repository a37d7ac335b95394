import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { functionNames } from '../../dist/dialect/binding/calls.js';
import { STRUCTURAL_WORDS } from '../../dist/dialect/syntax/keywords.js';
import { ROOT } from '../support/scratch.js';
import { TestDatabase, useDatabase } from '../support/sql.js';

const page = (name) => fs.readFileSync(path.join(ROOT, 'docs', name), 'utf8');

describe('the SQL reference', () => {
  const db = useDatabase();

  it('shows what its statements give', () => {
    const script = Array.from(page('sql.md').matchAll(/```sql\n([^]*?)```/g), ([, block]) => block).join('');
    const examples = [...script.matchAll(/([^]*?;)\n((?:-- → .*\n)*)/g)];
    assert.ok(examples.length > 15);
    for (const [, sql, results] of examples) {
      const rows = Array.from(results.matchAll(/→ (.*)/g), ([, row]) => row.replaceAll(' | ', '|'));
      if (rows[0]?.startsWith('! ')) db.refuses(sql, rows[0].slice(2), '.');
      else db.gives(sql, rows);
    }
  });

  it('shows the plan of a large report', () => {
    const [, sql, lines] = /```sql\n([^]*?;)\n([^]*?)```/.exec(page('reports.md'));
    const large = new TestDatabase().script(`
      CREATE TABLE invoices AS WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 999)
        SELECT n AS customer FROM r;
      CREATE TABLE customers AS SELECT customer AS code, customer % 3 AS segment FROM invoices`);
    large.gives(
      sql,
      Array.from(lines.matchAll(/→ (.*)/g), ([, line]) => line),
    );
    large.close();
  });

  it('shows what its expressions give', () => {
    const examples = [...page('sql-functions.md').matchAll(/`([^`]+)` → `([^`]+)`/g)];
    assert.ok(examples.length > 80);
    for (const [, expression, result] of examples) db.gives(`SELECT ${expression.replaceAll('\\|', '|')}`, result);
  });

  it('names every function, and every word that needs quotes', () => {
    const functions = page('sql-functions.md').toUpperCase();
    assert.deepEqual(
      functionNames().filter((name) => !new RegExp(`\`${name}\\b`).test(functions)),
      [],
    );
    assert.ok(page('sql.md').includes(`\`${[...STRUCTURAL_WORDS].join(' ')}\``));
  });
});
