/** Compiles the C tests in test/driver/c, and presents each to mocha. */
import assert from 'node:assert/strict';
import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { ROOT, scratchFolder, scratchOdbcEnvironment } from './scratch.js';

export const DRIVER = path.join(ROOT, 'build/Release/libfmsql.so');

const SOURCES = path.join(ROOT, 'test/driver/c');
const sourceFiles = fs.readdirSync(SOURCES).filter((file) => file.endsWith('.c'));

/** Those that any client can run. The others need no driver manager in the way, or a German locale. */
export const COMMON_FILES = sourceFiles.filter((file) => !['harness.c', 'bad_calls.c', 'locale.c'].includes(file));

export async function compile(...args) {
  await promisify(execFile)('cc', ['-g', '-D_GNU_SOURCE', '-Wall', '-Werror', '-pthread', ...args, '-lm'], {
    cwd: SOURCES,
  });
}

export const linkedTo = (driver) => [driver, `-Wl,-rpath,${path.dirname(driver)}`];

/** `libraries` supply the ODBC functions: a driver manager, or the driver itself. */
export async function buildTests(files, libraries, flags = []) {
  const program = path.join(scratchFolder(), 'odbc-tests');
  await compile(...flags, 'harness.c', ...files, '-o', program, ...libraries);
  return program;
}

function runFile({ program, driver = DRIVER, route, env }, file) {
  const folder = scratchFolder();
  const options = { env: { ...scratchOdbcEnvironment(folder), ...env }, timeout: 300_000, killSignal: 'SIGKILL' };
  return new Promise((resolve) => {
    execFile(program, [driver, folder, file, route], options, (error, stdout, stderr) => {
      const outcomes = new Map(stdout.split('\n').map((line) => line.split('\t')));
      resolve({ outcomes, trouble: `${error?.signal ?? error?.code ?? ''}${stderr}` });
    });
  });
}

/** `prepare` runs once, and gives `{ program, route, driver?, env? }`. */
export function describeTests(title, files, prepare) {
  describe(title, function () {
    // Compiling under the sanitizers takes minutes on a busy machine.
    this.timeout('10m');
    let setup;
    before(async () => (setup = await prepare()));
    for (const file of files) {
      describe(path.basename(file, '.c').replaceAll('_', ' '), () => {
        let run;
        before(async () => (run = await runFile(setup, file)));
        for (const [, name] of fs.readFileSync(path.join(SOURCES, file), 'utf8').matchAll(/^TEST\("(.*?)"\)/gm)) {
          it(name, () => assert.equal(run.outcomes.get(name) ?? `did not finish: ${run.trouble}`, 'ok'));
        }
        it('ends cleanly, with nothing on standard error', () => assert.equal(run.trouble, ''));
      });
    }
  });
}
