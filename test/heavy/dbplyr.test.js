import assert from 'node:assert/strict';
import path from 'node:path';
import { fromConda } from '../support/conda.js';
import { DRIVER, useHost } from '../support/host.js';
import { exampleIn } from '../support/manual.js';
import { ROOT } from '../support/scratch.js';

describe("R's odbc package and dbplyr", () => {
  const host = useHost('');
  const client = path.join(ROOT, 'test/heavy/clients/dbplyr-client.R');
  let rscript;
  before(function () {
    rscript = path.join(fromConda(this, 'r'), 'bin/Rscript');
    Object.assign(host.env, { LC_ALL: 'C.UTF-8', TZ: 'UTC' });
  });

  it('write long text, and agree with dplyr, on a file and on a host', () => {
    for (const connection of [`Driver=${DRIVER};Database=r.fmsql;Create=Yes`, host.connectionString()])
      assert.equal(host.run(rscript, [client, connection]), '6 pipelines agree\n');
  });

  it("run the manual's example", () => {
    host.fmsql('create', 'shop.fmsql');
    host.fmsql('dsn', 'add', 'shop', 'shop.fmsql');
    const example = exampleIn('docs/clients/r.md', 'r', 'dplyr');
    assert.equal(host.run(rscript, [host.write('example.R', example)]).trim(), /# (.*)/.exec(example)[1]);
  });
});
