import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { gunzipSync } from 'node:zlib';
import { integrityOf, TestHost } from '../support/host.js';
import { TestDatabase } from '../support/sql.js';

describe('a database of format 1', () => {
  const host = new TestHost();
  const file = path.join(host.data, 'shop.fmsql');
  let db;

  before(() => {
    fs.writeFileSync(file, gunzipSync(fs.readFileSync(path.join(import.meta.dirname, 'format-1/Shop.fmsql.gz'))));
    db = new TestDatabase(file);
  });

  after(async () => {
    db.close();
    await host.stop();
  });

  it('has every kind of value', () => {
    db.gives('SELECT Id, Name, Notes, Phone, Phone[2], Phone[3], Price, Big, Sold, ROWID, ROWMODID FROM Items', [
      '1|Ström 日本 😀|none|555 01|NULL|555 03|0.1|9007199254740993|1|1|1',
      '2|wide|NULL|NULL|NULL|NULL|123456789012345678901234567890.5|NULL|NULL|2|0',
    ]);
    db.gives(
      'SELECT Born, Clock, Stamp, Picture, CAST(Picture AS VARCHAR) FROM Items WHERE Id = 1',
      '1582-10-10|100:00:00.250000|2024-03-15 08:05:30.000001|89504e47|berg.png',
    );
  });

  it('has its globals, calculations, summaries, indexes and relationships', () => {
    db.gives('SELECT Rate, Twice, Total FROM Items', [
      '25|0.2|123456789012345678901234567890.6',
      '25|246913578024691357802469135781|123456789012345678901234567890.6',
    ]);
    db.gives('EXPLAIN SELECT Label FROM Parts WHERE Item = 2', 'Search "Parts" by index: "Item" = ?');
    assert.equal(db.database.schema.relationships.length, 1);
  });

  it('goes on with its serials, defaults and rules, and stays format 1', () => {
    db.script("INSERT INTO Items (Name) VALUES ('new')");
    db.gives("SELECT Id, ROWID, Notes FROM Items WHERE Name = 'new'", '4|4|none');
    db.refuses("INSERT INTO Items (Name) VALUES ('wide')", '23000', 504);
    db.refuses("INSERT INTO Items (Notes) VALUES ('nameless')", '23000', 509);
    assert.equal(integrityOf(file), 'ok');
    const header =
      'import sqlite3, sys; print(sqlite3.connect(sys.argv[1]).execute("PRAGMA user_version").fetchone()[0])';
    assert.equal(host.run('/usr/bin/python3', ['-c', header, file]), '1\n');
  });

  it('lets its accounts in, with their privileges', async () => {
    await host.start();
    const [admin, packer] = await Promise.all(
      ['admin', 'packer'].map((name) => host.connect(name, { pwd: 'format one' })),
    );
    const execute = (client, sql) => client.ask({ op: 'execute', statement: 1, sql });
    await execute(admin, 'SELECT Price FROM Items');
    await execute(packer, 'SELECT Name FROM Items');
    await assert.rejects(execute(packer, 'SELECT Price FROM Items'), { state: '42000', code: 9 });
    await assert.rejects(host.connect('admin', { pwd: 'another' }), { state: '28000' });
  });
});
