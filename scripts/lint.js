/** `npm run lint [-- PATH...]` checks every file that git does not ignore. `npm run format` rewrites them instead. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, run, runPackage, ScriptError, whenMain } from './commands.js';
import { ensurePackages } from './debian-packages.js';
import { ensureNpmPackages } from './npm-packages.js';

/**
 * @typedef {object} Tool
 * @property {string} name
 * @property {RegExp} files Matched against a file's path, and against its `#!` line.
 * @property {(files: string[]) => void} check
 * @property {(files: string[]) => void} [format]
 */

/** @param {readonly string[]} args */
function prettier(...args) {
  runPackage('prettier', 'bin/prettier.cjs', ['--cache', '--log-level=warn', ...args]);
}

const CPPCHECK_OPTIONS = [
  '--enable=warning,performance,portability',
  '--error-exitcode=1',
  '--inline-suppr',
  '--quiet',
  '--library=posix',
  '-j2',
];

/** @type {readonly Tool[]} */
const TOOLS = [
  {
    name: 'prettier',
    files: /\.([cm]?[jt]s|tsx|json|css|html)$/,
    check: (files) => prettier('--check', ...files),
    format: (files) => prettier('--write', ...files),
  },
  {
    name: 'clang-format',
    files: /\.(c|cc|cpp|h|java)$/,
    check: (files) => run('clang-format', ['--dry-run', '--Werror', ...files]),
    format: (files) => run('clang-format', ['-i', ...files]),
  },
  {
    name: 'eslint',
    files: /\.([cm]?[jt]s|tsx)$/,
    check: (files) => runPackage('eslint', 'bin/eslint.js', ['--max-warnings=0', ...files]),
  },
  { name: 'tsc', files: /^scripts\/.*\.js$/, check: () => runPackage('typescript', 'bin/tsc', ['-p', 'scripts']) },
  {
    name: 'tsc, for the page',
    files: /^ts\/console\/.*\.tsx?$/,
    check: () => runPackage('typescript', 'bin/tsc', ['-p', 'ts/console/page']),
  },
  { name: 'cppcheck', files: /\.(c|cc|cpp)$/, check: (files) => run('cppcheck', [...CPPCHECK_OPTIONS, ...files]) },
  {
    name: 'checkstyle',
    files: /\.java$/,
    check: (files) => run('checkstyle', ['-c', 'jdbc/checkstyle.xml', ...files]),
  },
  { name: 'shellcheck', files: /\.sh$|^#!.*\b(ba)?sh$/, check: (files) => run('shellcheck', ['-x', ...files]) },
  { name: 'flake8', files: /\.py$|^#!.*python/, check: (files) => run('flake8', ['--max-line-length=120', ...files]) },
];

/**
 * @param {readonly string[]} paths
 * @returns {{ file: string, shebang: string }[]}
 */
function listFiles(paths) {
  const args = ['ls-files', '-z', '--cached', '--others', '--exclude-standard', '--', ...paths];
  return execFileSync('git', args, { cwd: ROOT, encoding: 'utf8' })
    .split('\0')
    .filter((file) => fs.lstatSync(path.join(ROOT, file), { throwIfNoEntry: false })?.isFile())
    .map((file) => ({ file, shebang: /^#!.*/.exec(fs.readFileSync(path.join(ROOT, file), 'latin1'))?.[0] ?? '' }));
}

await whenMain(import.meta, (args) => {
  ensurePackages('lint');
  ensureNpmPackages();
  const candidates = listFiles(args.filter((arg) => arg !== '--format'));
  const failed = [];
  for (const tool of TOOLS) {
    const files = candidates.filter(({ file, shebang }) => tool.files.test(file) || tool.files.test(shebang));
    if (files.length === 0) continue;
    try {
      (args.includes('--format') ? tool.format : tool.check)?.(files.map(({ file }) => file));
    } catch (error) {
      if (!(error instanceof ScriptError)) throw error;
      console.error(error.message);
      failed.push(tool.name);
    }
  }
  if (failed.length > 0) throw new ScriptError(`Failed: ${failed.join(', ')}. \`npm run format\` mends layout.`);
});
