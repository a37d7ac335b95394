import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { FMSQL, Workspace } from '../support/cli.js';
import { ROOT } from '../support/scratch.js';

/** The page's example commands that use the demo's data. */
function examples(page) {
  const blocks = fs.readFileSync(path.join(ROOT, page), 'utf8').match(/^```sh$.*?^```$/gms);
  return blocks
    .flatMap((block) => block.match(/^fmsql .*\bshop\b.*$/gm) ?? [])
    .filter((line) => !/shell|create/.test(line));
}

describe("the manual's examples", () => {
  it('run', () => {
    const space = new Workspace();
    fs.copyFileSync(path.join(ROOT, 'scripts/demo/orders.csv'), space.path('orders.csv'));
    const lines = ['docs/importing.md', 'docs/cli.md', 'docs/exporting.md'].flatMap(examples);
    const output = space.run('bash', ['-ec', `fmsql() { "$0" "$@"; }\n${lines.join('\n')}`, FMSQL]);
    assert.match(
      output,
      /Added 5 rows.*Updated 5 records.*1004 +Plaza Coffee.*"Amount": 149.9.*works: 1 table.*Removed.*Exported/s,
    );
  });
});
