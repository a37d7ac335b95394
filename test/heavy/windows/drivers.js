/** The C tests and the smoke test, for each width. */
import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from '../../support/scratch.js';
import { skipBecause } from '../../support/skipping.js';
import { kernelRuns32BitPrograms } from '../../support/wine-root.js';
import { FMSQL, library, lines, windows } from './installation.js';

const REPLAYS = ['replayed_access.c', 'replayed_excel.c'];
/** A `long` has 32 bits here, and Wine's driver manager is too incomplete for these. */
const SENSITIVE_TO_WIDTHS = ['conversions.c', 'cursors.c', 'parameters.c'];
const LIBRARIES = { 64: 'fmsql.dll', 32: 'fmsql32.dll' };

function cTests(bits, route, files) {
  const program = route === 'direct' ? library('tests.exe') : 'C:\\tests.exe';
  before(() => windows.buildTests(bits, program, files, route === 'direct' && library(LIBRARIES[bits])));
  after(() => fs.rmSync(windows.path(program), { force: true }));
  for (const file of files) {
    it(file, async () => {
      const folder = `C:\\${bits}-${route}-${file}`;
      fs.mkdirSync(windows.path(folder));
      const output = await windows.run(program, 'fmsql', folder, file, route);
      const source = fs.readFileSync(path.join(ROOT, 'test/driver/c', file), 'utf8');
      const expected = [...source.matchAll(/^TEST\("(.*?)"\)/gm)].map(([, name]) => `${name}\tok`);
      assert.deepEqual(lines(output).sort(), expected.sort());
    });
  }
}

export function driverTests() {
  for (const bits of [64, 32]) {
    describe(`of ${bits} bits`, () => {
      before(function () {
        if (bits === 32 && !kernelRuns32BitPrograms()) skipBecause(this, 'this kernel runs no 32-bit program');
      });
      describe('pass the C tests through the driver manager', () => cTests(bits, 'manager', REPLAYS));
      describe('pass the C tests directly', () => cTests(bits, 'direct', [...REPLAYS, ...SENSITIVE_TO_WIDTHS]));
    });
  }

  it('pass the smoke test', async () => {
    for (const part of ['package.json', 'test/heavy/smoke', 'test/support/filemaker-files']) {
      fs.cpSync(path.join(ROOT, part), windows.path(`C:\\checkout\\${part}`), { recursive: true });
    }
    windows.share('localhost', 'c$', 'C:\\');
    const clients = (kernelRuns32BitPrograms() ? [64, 32] : [64]).map((bits) => windows.buildSmokeClient(bits));
    const output = await windows.run(
      library('node.exe'),
      'C:\\checkout\\test\\heavy\\smoke\\smoke.js',
      FMSQL,
      ...clients,
    );
    assert.equal(output.match(/^ok .*on a share$/gm).length, clients.length);
    assert.match(output, /The smoke test passed/);
  });
}
