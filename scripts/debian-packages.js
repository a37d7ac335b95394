/** The Debian packages that the project needs. `node scripts/debian-packages.js PURPOSE...` installs them. */
import { spawnSync } from 'node:child_process';
import { run, ScriptError, whenMain } from './commands.js';

/** A suite with needs of its own adds a purpose here, and calls `ensurePackages` at the top of its file. */
const PACKAGES = {
  build: ['g++', 'make', 'python3', 'unixodbc-dev'],
  odbc: ['odbcinst', 'unixodbc'],
  test: ['iproute2', 'openssl', 'python3-openpyxl', 'python3-pyodbc'],
  odbcClients: [
    ...['iodbc', 'libdbd-odbc-perl', 'libreoffice-base-nogui', 'libreoffice-calc-nogui', 'php-cli', 'php-odbc'],
    ...['python3-pandas', 'python3-uno', 'r-cran-rodbc'],
  ],
  sqlalchemy: ['python3-pandas', 'python3-pip', 'python3-setuptools', 'python3-sqlalchemy', 'python3-wheel'],
  odbcInterface: ['libiodbc2', 'locales'],
  networkDrive: ['openssh-sftp-server', 'sshfs', 'util-linux'],
  browser: ['chromium', 'fonts-inter'],
  jdbc: ['default-jdk-headless'],
  jdbcClients: ['libhikaricp-java', 'libslf4j-java', 'sqlline'],
  jdbcBench: ['libpostgresql-jdbc-java', 'postgresql'],
  lint: ['checkstyle', 'clang-format', 'cppcheck', 'flake8', 'git', 'shellcheck'],
  compilerCache: ['ccache', 'git'],
  packageLinux: ['binutils', 'dpkg-dev'],
  packageMac: ['llvm'],
  packageWindows: ['g++-mingw-w64-x86-64-posix', 'gcc-mingw-w64-i686-win32', 'nsis', 'zip'],
  packageTests: ['iodbc', 'unzip'],
  wine: ['debian-archive-keyring', 'debootstrap', 'util-linux'],
  bench: ['libsqliteodbc', 'mariadb-server', 'odbc-mariadb', 'odbc-postgresql', 'postgresql'],
};

/** @typedef {keyof typeof PACKAGES} Purpose */

/**
 * @param {readonly string[]} packages
 * @returns {string[] | undefined} Nothing on a system without dpkg.
 */
function findMissing(packages) {
  const query = ['--show', '--showformat=${db:Status-Status} ${Package}\n', ...packages];
  const { error, stdout } = spawnSync('dpkg-query', query, { encoding: 'utf8' });
  if (error) return undefined;
  const lines = new Set(stdout.split('\n'));
  return packages.filter((name) => !lines.has(`installed ${name}`));
}

/** @param {readonly string[]} missing */
function askToInstall(missing) {
  return new ScriptError(
    'Some system packages are missing. Install them with this command, then try again:\n\n' +
      `  sudo sh -c 'apt-get update && apt-get install -y --no-install-recommends ${missing.join(' ')}'\n`,
  );
}

/**
 * Installs nothing: it throws with the command that would.
 * @param {Purpose} purpose
 */
export function requirePackages(purpose) {
  const missing = findMissing(PACKAGES[purpose]) ?? [];
  if (missing.length > 0) throw askToInstall(missing);
}

/**
 * Installs what is missing. Without the right to, it throws with the one command to run.
 * @param {readonly Purpose[]} purposes
 */
export function ensurePackages(...purposes) {
  const wanted = [...new Set(purposes.flatMap((purpose) => PACKAGES[purpose]))];
  const missing = findMissing(wanted);
  if (!missing) {
    console.error(`This system has no dpkg. Going on as if it had the equivalents of: ${wanted.join(' ')}`);
    return;
  }
  if (missing.length === 0) return;
  if (process.getuid?.() !== 0 && spawnSync('sudo', ['-n', 'true']).status !== 0) {
    throw askToInstall(missing);
  }
  console.error(`Installing ${missing.join(' ')}`);
  aptGet('update');
  aptGet('install', '--yes', '--no-install-recommends', ...missing);
}

/** @param {readonly string[]} args */
function aptGet(...args) {
  const command = ['DEBIAN_FRONTEND=noninteractive', 'apt-get', '-qq', '-o', 'DPkg::Lock::Timeout=600', ...args];
  /** @type {import('node:child_process').SpawnSyncOptions} */
  const options = { stdio: ['ignore', 'ignore', 'inherit'] };
  if (process.getuid?.() === 0) run('env', command, options);
  else run('sudo', ['-n', 'env', ...command], options);
}

/**
 * @param {string} name
 * @returns {name is Purpose}
 */
function isPurpose(name) {
  return Object.hasOwn(PACKAGES, name);
}

await whenMain(import.meta, (names) => {
  if (names.length === 0 || !names.every(isPurpose)) {
    throw new ScriptError(`Name one or more purposes: ${Object.keys(PACKAGES).join(', ')}`);
  }
  ensurePackages(...names);
});
