/** The programs that the tests take from conda-forge, as Debian lacks them or has older ones. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { unlessDone } from '../../scripts/build-steps.js';
import { ROOT, run } from '../../scripts/commands.js';
import { cached } from '../../scripts/package/cache.js';
import { skipBecause } from './skipping.js';

/** An entry with a `platform` is one package that needs no other, and runs from any folder. */
const PROGRAMS = {
  actionlint: { packages: ['actionlint=1.7'], platform: 'linux-64' },
  powershell: { packages: ['powershell=7.5.4'], platform: 'win-64' },
  python: { packages: ['python=3.11', 'mypy', 'openpyxl', 'pandas', 'pyodbc', 'python-duckdb', 'sqlalchemy>=2'] },
  r: { packages: ['r-dbplyr', 'r-odbc'] },
};

/**
 * The folder in which one of `PROGRAMS` is installed, which this does if need be. Where that takes a micromamba that is
 * missing, it skips the test or suite of `context`, and says so.
 */
export function fromConda(context, name) {
  const { packages, platform } = PROGRAMS[name];
  const install = (prefix, ...options) => {
    if (spawnSync('micromamba', ['--version']).error) skipBecause(context, `it needs micromamba, to fetch ${name}`);
    context.timeout('30m');
    console.error(`Installing ${packages.join(' ')}`);
    fs.rmSync(prefix, { recursive: true, force: true });
    const choice = ['--override-channels', '--channel=conda-forge', ...options, ...packages];
    run('micromamba', ['create', '--yes', '--quiet', `--prefix=${prefix}`, ...choice], { stdio: ['ignore', 2, 2] });
  };

  if (platform) {
    const unpack = (partial) =>
      install(`${partial}/package`, `--root-prefix=${partial}/root`, `--platform=${platform}`, '--no-deps');
    return path.join(cached(name, [...packages, platform], unpack), 'package');
  }
  // A whole environment has its own path written into its files, so it is made where it stays.
  const folder = path.join(ROOT, '.cache/conda', name);
  unlessDone({ stamp: `.cache/conda/${name}/.stamp`, inputs: [], facts: [folder, ...packages] }, () => install(folder));
  return folder;
}
