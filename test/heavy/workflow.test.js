import path from 'node:path';
import { condaPackage } from '../support/conda.js';
import { skipBecause } from '../support/skipping.js';
import { succeed } from '../support/packages.js';
import { ROOT } from '../support/scratch.js';

describe('the GitHub workflow', function () {
  this.timeout('10m');

  it('passes actionlint', function () {
    const folder = condaPackage('actionlint=1.7');
    if (!folder) skipBecause(this, 'it needs micromamba, to fetch actionlint');
    succeed(path.join(folder, 'bin/actionlint'), ['.github/workflows/smoke.yml'], { cwd: ROOT });
  });
});
