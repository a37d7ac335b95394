/** `npm run build [typescript|native|jdbc]`: compiles what has changed. */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { filesUnder, unlessDone } from './build-steps.js';
import { ROOT, run, runPackage, ScriptError, whenMain } from './commands.js';
import { ensurePackages } from './debian-packages.js';
import { buildJdbc } from './jdbc-jar.js';
import { ensureNpmPackages } from './npm-packages.js';

/**
 * A build may run on the way to a command whose standard output is data.
 * @type {import('node:child_process').SpawnSyncOptions}
 */
const TO_STDERR = { stdio: ['ignore', 2, 2] };

const GRAMMAR_COMPILER = 'dist/dialect/compile-grammar.js';
const FORMULA_GRAMMAR_COMPILER = 'dist/calculation/compile-grammar.js';
const BUNDLER = 'scripts/bundle-workers.js';
const PAGE_BUNDLER = 'scripts/bundle-page.js';
const REHEARSAL = 'scripts/rehearse.js';

/** The npm tarball carries these two files, which spares its users better-sqlite3 and its need of Node 22. */
function copySqliteSource() {
  unlessDone({ stamp: 'build/.sqlite.stamp', inputs: ['package-lock.json'] }, () => {
    for (const name of ['sqlite3.c', 'sqlite3.h']) {
      fs.cpSync(
        path.join(ROOT, 'node_modules/better-sqlite3/deps/sqlite3', name),
        path.join(ROOT, 'build/sqlite', name),
      );
    }
  });
}

/** All that an npm tarball holds ready made. */
export function buildTypeScript() {
  ensureNpmPackages();
  copySqliteSource();
  unlessDone({ stamp: 'dist/.typescript.stamp', inputs: ['ts', 'tsconfig.json', 'package-lock.json'] }, () => {
    console.error('Compiling TypeScript');
    runPackage('typescript', 'bin/tsc', [], TO_STDERR);
    fs.chmodSync(path.join(ROOT, 'dist/cli/main.js'), 0o755);
  });
  const inputs = ['ts/dialect/grammar.ohm', 'ts/dialect/syntax', GRAMMAR_COMPILER, 'package-lock.json'];
  unlessDone({ stamp: 'dist/.grammar.stamp', inputs }, () => run(process.execPath, [GRAMMAR_COMPILER], TO_STDERR));
  const formulaInputs = ['ts/calculation/grammar.ohm', FORMULA_GRAMMAR_COMPILER, 'package-lock.json'];
  unlessDone({ stamp: 'dist/.formula-grammar.stamp', inputs: formulaInputs }, () =>
    run(process.execPath, [FORMULA_GRAMMAR_COMPILER], TO_STDERR),
  );
  const bundled = ['dist/.typescript.stamp', 'package.json', BUNDLER];
  unlessDone({ stamp: 'dist/.bundles.stamp', inputs: bundled }, () => run(process.execPath, [BUNDLER], TO_STDERR));
  const pageInputs = ['dist/.typescript.stamp', PAGE_BUNDLER];
  unlessDone({ stamp: 'dist/.page.stamp', inputs: pageInputs }, () => run(process.execPath, [PAGE_BUNDLER], TO_STDERR));
}

/** Without `--nodedir`, node-gyp downloads the headers. */
function localHeaders() {
  const prefix = path.dirname(path.dirname(fs.realpathSync(process.execPath)));
  return fs.existsSync(path.join(prefix, 'include/node/node_api.h')) ? [`--nodedir=${prefix}`] : [];
}

/** @param {readonly string[]} args */
function nodeGyp(...args) {
  const env = { ...process.env, MAKEFLAGS: '--silent --no-print-directory' };
  runPackage('node-gyp', 'bin/node-gyp.js', [...args, '--loglevel=error'], { ...TO_STDERR, env });
}

/** The driver starts its engine with the `node` that lies beside it. */
export function linkRuntime() {
  const link = path.join(ROOT, 'build/Release/node');
  if (fs.existsSync(link) && fs.realpathSync(link) === fs.realpathSync(process.execPath)) return;
  fs.mkdirSync(path.dirname(link), { recursive: true });
  fs.rmSync(link, { force: true });
  fs.symlinkSync(process.execPath, link);
}

export function buildNative() {
  const sources = filesUnder('native');
  const settings = ['binding.gyp', 'package.json', ...sources.filter((file) => /\.gypi?$/.test(file))];
  const facts = [process.version, ROOT, ...sources];
  unlessDone({ stamp: 'build/Release/.native.stamp', inputs: [...settings, 'native'], facts }, () => {
    console.error('Compiling the driver and the addon (a few minutes the first time)');
    unlessDone({ stamp: 'build/.configure.stamp', inputs: settings, facts }, () =>
      nodeGyp('configure', ...localHeaders()),
    );
    nodeGyp('build', `--jobs=${os.availableParallelism()}`);
  });
  linkRuntime();
}

/** It only makes the engine start sooner. It needs the addon, and suits only the Node that runs it. */
export function rehearse() {
  const inputs = ['dist/.bundles.stamp', 'dist/workers.bundle.js', REHEARSAL];
  unlessDone({ stamp: 'dist/.rehearsal.stamp', inputs, facts: [process.version] }, () =>
    run(process.execPath, [REHEARSAL], TO_STDERR),
  );
}

export function build() {
  buildTypeScript();
  buildNative();
  rehearse();
}

await whenMain(import.meta, ([part]) => {
  if (part === undefined) build();
  else if (part === 'typescript') buildTypeScript();
  else if (part === 'native') buildNative();
  else if (part === 'jdbc') {
    ensurePackages('jdbc');
    buildJdbc();
  } else throw new ScriptError('Usage: npm run build [typescript|native|jdbc]');
});
