/** Builds the Windows binaries with MinGW-w64. They import only the system's DLLs. */
import { execFileSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { run } from '../commands.js';
import { icon } from './artwork.js';
import { compile, compileAddon } from './compiler.js';
import { MANIFEST } from './contents.js';
import { download } from './downloads.js';
import { gypTargets, sourcesIn } from './gyp-targets.js';

/** The version as Windows's resources hold it. */
export const VERSION_NUMBERS = [...MANIFEST.version.split(/\D+/).slice(0, 3), '0'];

const COMMON = ['-D_WIN32_WINNT=0x0A00', '-D__USE_MINGW_ANSI_STDIO=1'];

/** @satisfies {import('./compiler.js').Toolchain & { prefix: string }} */
export const X64 = /** @type {const} */ ({
  prefix: 'x86_64-w64-mingw32',
  c: ['x86_64-w64-mingw32-gcc-posix', ...COMMON],
  cxx: ['x86_64-w64-mingw32-g++-posix', ...COMMON, '-std=c++17'],
});

/** The x87 unit's wider registers would round numbers differently from every other platform. */
const X86_NUMBERS = ['-msse2', '-mfpmath=sse', '-mstackrealign'];
export const X86 = /** @type {const} */ ({
  prefix: 'i686-w64-mingw32',
  c: ['i686-w64-mingw32-gcc-win32', ...COMMON, ...X86_NUMBERS],
  cxx: ['false'],
});

const LINK = ['-static', '-s', '-Wl,--dynamicbase,--nxcompat,--no-insert-timestamp'];
const DRIVER_IMPORTS = ['-lws2_32', '-lodbccp32', '-lcomdlg32', '-lgdi32', '-lbcrypt'];
const SETUP_ADDON = 'native/setup/addon.cc';
const LAUNCHER = 'native/setup/launcher.c';

/**
 * @param {typeof X64 | typeof X86} toolchain
 * @param {string} script
 * @param {string} object
 * @param {readonly string[]} flags
 */
function compileResources(toolchain, script, object, flags = []) {
  const preprocessor = [`--preprocessor=${toolchain.c[0]}`, '-E', '-xc', '-DRC_INVOKED'].join('\0--preprocessor-arg=');
  run(`${toolchain.prefix}-windres`, [...preprocessor.split('\0'), ...flags, script, object]);
}

/**
 * @param {string} root
 * @param {string} scratch
 */
async function buildLaunchers(root, scratch) {
  const command = await compile(X64, { sources: [LAUNCHER], flags: [] });
  run(X64.c[0], ['-municode', ...LINK, '-o', path.join(root, 'bin/fmsql.exe'), ...command]);

  const [script, resources] = [path.join(scratch, 'console.rc'), path.join(scratch, 'console.o')];
  fs.writeFileSync(path.join(scratch, 'console.ico'), icon());
  fs.writeFileSync(script, '1 ICON "console.ico"\n');
  compileResources(X64, script, resources, [`-I${scratch}`]);
  const objects = await compile(X64, { sources: [LAUNCHER], flags: ['-DOPENS_CONSOLE=1'] });
  run(X64.c[0], [
    '-municode',
    '-mwindows',
    ...LINK,
    '-o',
    path.join(root, 'bin/fmsql-console.exe'),
    ...objects,
    resources,
  ]);
}

/**
 * @param {typeof X64 | typeof X86} toolchain
 * @param {import('./gyp-targets.js').Target} driver
 * @param {string} library
 * @param {string} scratch
 */
async function buildDriver(toolchain, driver, library, scratch) {
  const name = path.basename(library);
  const objects = await compile(toolchain, {
    sources: [...driver.sources, ...sourcesIn('native/setup', /\.c$/).filter((file) => file !== LAUNCHER)],
    // GCC checks formats against Microsoft's printf, though MinGW's own is used.
    flags: [...driver.flags, `-DFMSQL_LIBRARY_NAME="${name}"`, '-std=c11', '-Wno-format'],
  });

  // The driver manager asks for plain names, where 32-bit code has _SQLFetch@4.
  const symbols = execFileSync(`${toolchain.prefix}-nm`, ['--defined-only', ...objects], { encoding: 'utf8' });
  const exported = [...symbols.matchAll(/ T _?((?:SQL|ConfigDSN)\w*)/g)].map((match) => match[1]);
  const definitions = path.join(scratch, 'exports.def');
  fs.writeFileSync(definitions, ['EXPORTS', ...exported, ''].join('\n'));

  const resources = path.join(scratch, 'resources.o');
  const versions = [`-DVERSION_NUMBERS=${VERSION_NUMBERS.join()}`, `-DVERSION=${MANIFEST.version}`];
  compileResources(toolchain, 'native/setup/resources.rc', resources, [...versions, '-Inative/setup']);

  const inputs = [definitions, resources, ...objects, ...DRIVER_IMPORTS];
  run(toolchain.c[0], ['-shared', ...LINK, '-Wl,--enable-stdcall-fixup', '-o', library, ...inputs]);
}

/**
 * @param {string} root A package's folder.
 * @param {string} scratch
 */
export async function buildWindowsBinaries(root, scratch) {
  const binaries = path.join(root, 'build/Release');
  const targets = gypTargets({ isWindows: true });
  const headers = download('nodeHeaders');
  // An addon imports from NODE.EXE, so the runtime has to keep that name.
  const nodeImports = path.join(scratch, 'node.a');
  run(`${X64.prefix}-dlltool`, ['-d', path.join(headers, 'def/node_api.def'), '-l', nodeImports], { cwd: scratch });
  fs.copyFileSync(path.join(download('nodeWindowsX64'), 'bin/node.exe'), path.join(binaries, 'node.exe'));

  for (const driver of targets.filter(({ type }) => type === 'shared_library')) {
    await buildDriver(X64, driver, path.join(binaries, 'fmsql.dll'), scratch);
    await buildDriver(X86, driver, path.join(binaries, 'fmsql32.dll'), scratch);
  }

  const addons = targets.filter(({ type }) => type === 'loadable_module');
  const setup = addons
    .slice(0, 1)
    .map((first) => ({ ...first, name: 'setup', sources: [SETUP_ADDON], dependencies: [] }));
  for (const addon of [...addons, ...setup]) {
    const objects = await compileAddon(X64, addon, targets, [`-I${headers}/include`, '-DNOMINMAX']);
    const imports = [nodeImports, '-lws2_32', '-lole32', '-luuid', '-lbcrypt'];
    run(X64.cxx[0], ['-shared', ...LINK, '-o', path.join(binaries, `${addon.name}.node`), ...objects, ...imports]);
  }

  await buildLaunchers(root, scratch);
}
