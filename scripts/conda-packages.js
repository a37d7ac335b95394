/** The programs that the tests take from conda-forge, as Debian lacks them or has older ones. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { unlessDone } from './build-steps.js';
import { ROOT, run, ScriptError } from './commands.js';

const ENVIRONMENTS = {
  python: ['python=3.11', 'mypy', 'openpyxl', 'pandas', 'pyodbc', 'python-duckdb', 'sqlalchemy>=2'],
  r: ['r-dbplyr', 'r-odbc'],
};

/**
 * Installs the environment in `.cache/conda` if need be, and gives the folder of its programs.
 * @param {keyof typeof ENVIRONMENTS} name
 */
export function ensureCondaEnvironment(name) {
  const folder = path.join(ROOT, '.cache/conda', name);
  const packages = ENVIRONMENTS[name];
  unlessDone({ stamp: `.cache/conda/${name}/.stamp`, inputs: [], facts: [folder, ...packages] }, () => {
    if (spawnSync('micromamba', ['--version']).error)
      throw new ScriptError(`Install micromamba, with which this test gets ${packages.join(' ')} from conda-forge.`);
    console.error(`Installing ${packages.join(' ')}`);
    fs.rmSync(folder, { recursive: true, force: true });
    const args = ['create', '--yes', '--quiet', '--prefix', folder, '--channel', 'conda-forge', ...packages];
    run('micromamba', args, { stdio: ['ignore', 'ignore', 'inherit'] });
  });
  return path.join(folder, 'bin');
}
