/** The licences of what a package carries of other people's work. */
import fs from 'node:fs';
import path from 'node:path';
import { ROOT, ScriptError } from '../commands.js';
import { runtimePackages } from './contents.js';
import { download } from './downloads.js';

/** @typedef {readonly [title: string, text: string]} Notice */

/** @param {string} file */
const read = (file) => fs.readFileSync(path.resolve(ROOT, file), 'utf8');

/**
 * @param {string} folder
 * @returns {Notice}
 */
function npmNotice(folder) {
  /** @type {{ name: string, version: string, license?: string, author?: string | { name: string } }} */
  const { name, version, license, author } = JSON.parse(read(`${folder}/package.json`));
  const files = fs.readdirSync(path.join(ROOT, folder)).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  if (files.length === 0 && !license) throw new ScriptError(`${name} states no licence, so it cannot be packaged.`);
  const credit = `${license} licence. By ${typeof author === 'object' ? author.name : (author ?? 'its authors')}.`;
  return [`${name} ${version}`, files.map((file) => read(`${folder}/${file}`)).join('\n') || credit];
}

/** @returns {Notice[]} */
export function compiledInNotices() {
  return [['SQLite', 'SQLite is in the public domain.'], npmNotice('node_modules/node-addon-api')];
}

/** @returns {Notice[]} */
export function bundledNotices() {
  // The Windows runtime comes without the licence, which is the same for all.
  const node = read(path.join(download('nodeLinuxX64'), 'LICENSE'));
  return [...compiledInNotices(), ...runtimePackages().map(npmNotice), ['Node.js', node]];
}

/** @returns {Notice[]} */
export function windowsNotices() {
  return [
    ['The MinGW-w64 runtime and winpthreads', read('/usr/share/doc/mingw-w64-common/copyright')],
    ['libgcc and libstdc++', 'GNU General Public License, version 3, with the GCC Runtime Library Exception 3.1.'],
    ['NSIS', 'The installer is made with NSIS, by Nullsoft and contributors, under the zlib/libpng licence.'],
  ];
}

/** @returns {Notice[]} */
export function macNotices() {
  const zig = download('zig');
  return [
    ['libc++, libc++abi and libunwind', read(path.join(zig, 'lib/libcxx/LICENSE.TXT'))],
    ["Zig's compiler runtime", read(path.join(zig, 'LICENSE'))],
  ];
}

/**
 * @param {string} folder
 * @param {readonly Notice[]} notices
 */
export function writeNotices(folder, notices) {
  const sections = notices.map(([title, text]) => `${title}\n${'='.repeat(title.length)}\n\n${text.trim()}\n`);
  fs.writeFileSync(path.join(folder, 'THIRD-PARTY-NOTICES.txt'), sections.join('\n\n'));
}
