/** What every package holds, apart from its platform's binaries. */
import fs from 'node:fs';
import path from 'node:path';
import { filesUnder } from '../build-steps.js';
import { ROOT } from '../commands.js';

/** @param {string} file */
const readJson = (file) => JSON.parse(fs.readFileSync(path.join(ROOT, file), 'utf8'));

/** @type {{ name: string, version: string, description: string, dependencies: Record<string, string> }} */
export const MANIFEST = readJson('package.json');

/** Only the compiler needs these. */
const BUILD_DEPENDENCIES = ['node-addon-api', 'node-gyp'];
/** V8's compiled scripts suit only the Node that made them. */
const NOT_RUN = /\.(map|[cm]?ts|tsbuildinfo|stamp|v8|pyc)$/;

/** The folders of the npm packages that the engine and the command load. Optional ones are native, and left out. */
export function runtimePackages() {
  /** @type {Record<string, { dependencies?: Record<string, string> }>} */
  const locked = readJson('package-lock.json').packages;
  /** @type {Set<string>} */
  const found = new Set();
  /** @type {(from: string, name: string) => void} */
  const visit = (from, name) => {
    const folder = path.join(from, 'node_modules', name);
    if (!locked[folder] && from !== '.') return visit(path.dirname(from), name);
    if (found.has(folder)) return;
    found.add(folder);
    for (const dependency of Object.keys(locked[folder]?.dependencies ?? {})) visit(folder, dependency);
  };
  for (const name of Object.keys(MANIFEST.dependencies)) if (!BUILD_DEPENDENCIES.includes(name)) visit('.', name);
  return [...found].sort();
}

/** What the build made that runs on any platform, beside `dist`. */
export function portableOutputs() {
  return filesUnder('build/Release').filter((file) => file.endsWith('.jar'));
}

/**
 * The layout is a checkout's, so that the driver and the command find their parts in the same places.
 * @param {string} root
 */
export function copyPortableParts(root) {
  const files = filesUnder('LICENSE', 'README.md', 'package.json', 'clients', 'docs', 'dist', ...runtimePackages());
  for (const file of [...files.filter((name) => !NOT_RUN.test(name)), ...portableOutputs()]) {
    fs.cpSync(path.join(ROOT, file), path.join(root, file));
  }
  for (const folder of ['bin', 'build/Release']) fs.mkdirSync(path.join(root, folder), { recursive: true });
}

/**
 * @param {string} file In the project's folder, or absolute.
 * @param {string} target
 */
export function copyProgram(file, target) {
  fs.cpSync(path.resolve(ROOT, file), target);
  fs.chmodSync(target, 0o755);
}

/**
 * Writes files.txt, by which an upgrade or an uninstaller deletes what was installed and nothing else.
 * @param {string} root
 * @param {{ separator: string, lineEnd: string }} form
 */
export function listFiles(root, { separator, lineEnd }) {
  const names = fs.readdirSync(root, { recursive: true, encoding: 'utf8' }).sort().reverse();
  fs.writeFileSync(
    path.join(root, 'files.txt'),
    names.map((name) => name.replaceAll('/', separator) + lineEnd).join(''),
  );
}
