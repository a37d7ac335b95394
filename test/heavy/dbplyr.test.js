import assert from 'node:assert/strict';
import path from 'node:path';
import { ensureCondaEnvironment } from '../../scripts/conda-packages.js';
import { DRIVER, useHost } from '../support/host.js';
import { exampleIn } from '../support/manual.js';
import { ROOT } from '../support/scratch.js';

const RSCRIPT = path.join(ensureCondaEnvironment('r'), 'Rscript');

describe("R's odbc package and dbplyr", () => {
  const host = useHost('');
  const client = path.join(ROOT, 'test/heavy/clients/dbplyr-client.R');
  before(() => Object.assign(host.env, { LC_ALL: 'C.UTF-8', TZ: 'UTC' }));

  it('write long text, and agree with dplyr, on a file and on a host', () => {
    for (const connection of [`Driver=${DRIVER};Database=r.fmsql;Create=Yes`, host.connectionString()])
      assert.equal(host.run(RSCRIPT, [client, connection]), '6 pipelines agree\n');
  });

  it("run the manual's example", () => {
    host.fmsql('create', 'shop.fmsql');
    host.fmsql('dsn', 'add', 'shop', 'shop.fmsql');
    const example = exampleIn('docs/clients/r.md', 'r', 'dplyr');
    assert.equal(host.run(RSCRIPT, [host.write('example.R', example)]).trim(), /# (.*)/.exec(example)[1]);
  });
});
