/** `npm test [-- FOLDER|FILE... MOCHA-OPTIONS]`: sets up, builds, and runs the named tests or else the quick ones. */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { build } from './build.js';
import { filesUnder } from './build-steps.js';
import { ROOT, runPackage, ScriptError, whenMain } from './commands.js';
import { ensurePackages } from './debian-packages.js';

const NOT_QUICK = ['heavy', 'shared', 'support'];
/** Mocha would swallow a rejection that no test awaits, and with it the failure of an assertion. */
const USUAL_OPTIONS = ['--timeout=120s', '--slow=5s', '--forbid-only', '--node-option=unhandled-rejections=strict'];
/** Each job starts hosts and engines of its own. */
const MOST_JOBS = 8;

function quickFolders() {
  const areas = fs.readdirSync(path.join(ROOT, 'test')).filter((area) => !NOT_QUICK.includes(area));
  return areas.map((area) => path.join('test', area));
}

/** @param {readonly string[]} files */
function parallelOptions(files) {
  const jobs = Math.min(files.length, os.availableParallelism(), MOST_JOBS);
  return jobs > 1 ? ['--parallel', `--jobs=${jobs}`] : [];
}

await whenMain(import.meta, (args) => {
  ensurePackages('build', 'odbc', 'test');
  build();
  const named = args.filter((arg) => arg.startsWith('test/'));
  const files = filesUnder(...(named.length > 0 ? named : quickFolders())).filter((file) => file.endsWith('.test.js'));
  if (files.length === 0) throw new ScriptError(`No *.test.js file in ${named.join(', ')}`);
  const options = args.filter((arg) => !named.includes(arg));
  // Slow tests take turns, as they share servers and caches of packages.
  const areQuick = files.every((file) => !NOT_QUICK.includes(file.split(path.sep)[1] ?? ''));
  const usual = [...USUAL_OPTIONS, ...(areQuick ? parallelOptions(files) : [])];
  // Quick tests download nothing, and reading extra certificates doubles the time that each Node takes to start.
  const env = areQuick ? { ...process.env, NODE_EXTRA_CA_CERTS: undefined } : process.env;
  runPackage('mocha', 'bin/mocha.js', [...usual, ...options, ...files], { env });
});
