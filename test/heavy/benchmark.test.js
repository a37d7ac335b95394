import assert from 'node:assert/strict';
import path from 'node:path';
import { Workspace } from '../support/cli.js';
import { ROOT } from '../support/scratch.js';

describe('the benchmark', function () {
  this.timeout('20m');

  it('gets the same data from fmsql as from SQLite, PostgreSQL and MariaDB', () => {
    const args = [
      path.join(ROOT, 'scripts/bench/run.js'),
      'odbc',
      'other-shapes',
      'jdbc',
      'import',
      'filemaker-file',
      'export',
      'calculations',
      'hosted',
      'links',
      'reports',
      'console',
      '--rows=2000',
      '--rounds=1',
    ];
    const table = new Workspace().run(process.execPath, args);
    assert.match(table, /^\| workload \| fmsql \| sqlite \| postgres \| mariadb \|$/m);
    assert.match(table, /^\| lookup_new_shapes \|/m);
    assert.match(table, /^\| JDBC workload .*^\| read again \| \d/ms);
    assert.match(table, /^\| reconnect \|.*^\| import \.xlsx \|/ms);
    assert.match(table, /^\| grouped query \|.*^For the join, PostgreSQL read \d+ rows/ms);
    assert.match(table, /\| first read \|.*\| second read \|.*\| convert \|/s);
    assert.match(table, /^\| xlsx \| \d.*^\| parquet \| \d/ms);
    assert.match(table, /^\| bare .*^\| geometric mean \| \| \| \d.*^\| indexed .*^The engine's peak: [1-9]/ms);
    assert.match(table, /^\| total through formulas \| \d/m);
    assert.match(table, /^\| first rows of the table \| \d/m);
  });
});
