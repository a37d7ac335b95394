import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { COMMANDS } from '../../dist/cli/command-list.js';
import { FMSQL, Workspace } from '../support/cli.js';
import { ROOT } from '../support/scratch.js';

describe('the fmsql command', () => {
  const space = new Workspace();

  it('prints its version', () => {
    assert.equal(space.fmsql('--version').trim(), JSON.parse(fs.readFileSync(path.join(ROOT, 'package.json'))).version);
  });

  it('lists every command in its help, and has help for each', () => {
    const help = space.fmsql('--help');
    for (const { name } of COMMANDS) assert.match(help, new RegExp(`^  ${name} `, 'm'));
    assert.match(help, /without FileMaker.*^Look at a file:\n {2}open .*^Examples:(\n {2}fmsql .*\.fmp12.*){4}/ms);
    assert.match(space.fmsql('help', 'dsn'), /add \[options\] <name> <db>/);
  });

  it('answers misuse on standard error with exit code 2', () => {
    for (const [args, message] of [
      [['dns'], /Did you mean dsn/],
      [['dsn', 'add', 'x'], /missing required argument 'db'/],
      [[], /Usage: fmsql/],
    ]) {
      const { status, stdout, stderr } = space.spawn(process.execPath, [FMSQL, ...args]);
      assert.deepEqual([status, stdout], [2, '']);
      assert.match(stderr, message);
    }
  });
});
