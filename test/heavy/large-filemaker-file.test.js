import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { Workspace } from '../support/cli.js';
import { ROOT } from '../support/scratch.js';

describe('the first read of a large FileMaker file', () => {
  it('comes after connecting, where no login timeout can end it', () => {
    const space = new Workspace();
    const writer = path.join(ROOT, 'test/support/filemaker-files/large-file.js');
    const orders = space.run(process.execPath, [writer, space.path('large.fmp12'), '25']).trim();
    const count = () => space.run('isql', ['-b', '-v', '-d|', 'large'], { input: 'SELECT COUNT(*) FROM Orders\n' });
    space.fmsql('dsn', 'add', 'large', 'large.fmp12');
    assert.equal(count().trim(), orders);

    // isql ends with a failure if it cannot connect, and goes on after a statement that fails.
    fs.writeFileSync(space.path('large.fmp12'), space.read('large.fmp12', null).fill(0xff, 4096 * 3000, 4096 * 3001));
    assert.match(count(), /Cannot open .*damaged/);
  });
});
