import path from 'node:path';
import { fromConda } from '../support/conda.js';
import { succeed } from '../support/packages.js';
import { ROOT } from '../support/scratch.js';

describe('the GitHub workflow', function () {
  this.timeout('10m');

  it('passes actionlint', function () {
    const folder = fromConda(this, 'actionlint');
    succeed(path.join(folder, 'bin/actionlint'), ['.github/workflows/smoke.yml'], { cwd: ROOT });
  });
});
