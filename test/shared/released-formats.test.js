import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { readRoster } from '../../dist/engine/accounts/roster.js';
import { quoteName } from '../../dist/model/schema.js';
import { Workspace } from '../support/cli.js';
import { ROOT } from '../support/scratch.js';
import { TestDatabase } from '../support/sql.js';

const FOLDER = path.join(ROOT, '../shared/releases/format-1');
const COUNT = 'import sqlite3, sys; print(sqlite3.connect(sys.argv[1]).execute(sys.argv[2]).fetchone()[0])';

describe('the stored databases of format 1', () => {
  const space = new Workspace();
  const unpack = (name) => space.path(space.write(name, gunzipSync(fs.readFileSync(`${FOLDER}/${name}.gz`))));

  for (const name of ['Shop.fmsql', 'Tester.fmsql']) {
    it(`${name} gives as many rows as SQLite itself finds`, () => {
      const db = new TestDatabase(unpack(name));
      const { occurrences } = db.database.schema;
      assert.ok(occurrences.length > 0);
      for (const { name: occurrence, table } of occurrences.filter((each) => each.table)) {
        const stored = space.run('/usr/bin/python3', [
          '-c',
          COUNT,
          db.file,
          `SELECT count(*) FROM t${table.id} NOT INDEXED`,
        ]);
        assert.equal(db.rows(`SELECT * FROM ${quoteName(occurrence)}`).length, Number(stored), occurrence);
      }
      db.close();
    });
  }

  it('Shop.fmsql has its accounts', () => {
    const { accounts } = readRoster(unpack('Shop.fmsql'));
    assert.deepEqual(accounts.map(({ name }) => name).sort(), ['packer', 'viewer']);
  });
});
