/** Programs that Debian lacks, from conda-forge. */
import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { run } from '../../scripts/commands.js';
import { cached } from '../../scripts/package/cache.js';

/** The folder into which one package was unpacked, without its dependencies. Undefined if there is no micromamba. */
export function condaPackage(specification, platform = 'linux-64') {
  if (spawnSync('micromamba', ['--version']).error) return undefined;
  const folder = cached(specification.split('=')[0], [specification, platform], (partial) => {
    const choice = ['--override-channels', '--channel=conda-forge', `--platform=${platform}`, '--no-deps'];
    const place = [`--root-prefix=${partial}/root`, `--prefix=${partial}/package`];
    run('micromamba', ['create', '--yes', '--quiet', ...choice, ...place, specification], { stdio: ['ignore', 2, 2] });
  });
  return path.join(folder, 'package');
}
