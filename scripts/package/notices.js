/** The licences of what a package carries of other people's work. */
import path from 'node:path';
import { npmNotice, PAGE_NOTICES, read } from '../notices.js';
import { runtimePackages } from './contents.js';
import { download } from './downloads.js';

/** @typedef {import('../notices.js').Notice} Notice */

/** @returns {Notice[]} */
export function compiledInNotices() {
  return [
    ['SQLite', 'SQLite is in the public domain.'],
    npmNotice('node_modules/node-addon-api'),
    ["The console's page", read(PAGE_NOTICES)],
  ];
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
