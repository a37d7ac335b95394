import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { OtherProcess } from '../support/other-process.js';
import { TestDatabase } from '../support/sql.js';

const COUNT = 'SELECT COUNT(*) FROM t';
const ROWS = 3000;
const FILL = `CREATE TABLE t (s VARCHAR);
  INSERT INTO t WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < ${ROWS})
  SELECT REPEAT('a', 4000) FROM n`;

describe('a user who cannot write a database', () => {
  let file, guest;
  const neighbours = () => fs.readdirSync(path.dirname(file));
  beforeEach(() => {
    const db = new TestDatabase().script(FILL);
    db.close();
    ({ file } = db);
  });
  afterEach(() => guest.kill());

  /** A test that root does not run has only one user, who gets the rights back once the guest is in. */
  async function letGuestIn(folderMode = 0o777) {
    for (const name of neighbours()) fs.chmodSync(path.join(path.dirname(file), name), 0o444);
    fs.chmodSync(path.dirname(file), folderMode);
    guest = await OtherProcess.open(file, { asGuest: true });
    fs.chmodSync(path.dirname(file), 0o755);
    for (const name of neighbours()) fs.chmodSync(path.join(path.dirname(file), name), 0o644);
  }

  it('leaves no trace', async () => {
    const before = fs.readFileSync(file);
    await letGuestIn();
    assert.deepEqual(await guest.rows(COUNT), [`${ROWS}`]);
    await assert.rejects(guest.rows('DELETE FROM t'), { state: '25006', message: /cannot write/ });
    assert.deepEqual(neighbours(), ['Test.fmsql']);
    await guest.close();
    assert.deepEqual(neighbours(), ['Test.fmsql']);
    assert.ok(fs.readFileSync(file).equals(before));
  });

  for (const [folder, mode] of Object.entries({ open: 0o777, closed: 0o555 }))
    it(`sees each commit of an owner who comes and goes, in a folder that is ${folder}`, async () => {
      await letGuestIn(mode);
      for (let added = 1; added <= 3; added++) {
        const owner = new TestDatabase(file).script("INSERT INTO t VALUES ('b')");
        if (added === 2) owner.close();
        assert.deepEqual(await guest.rows(COUNT), [`${ROWS + added}`]);
        owner.close();
      }
    });

  it('keeps its snapshot when the owner arrives in the middle of a query', async () => {
    await letGuestIn();
    await guest.ask('start', "SELECT s FROM t WHERE s LIKE 'a%'");
    const owner = new TestDatabase(file).script("UPDATE t SET s = 'b' WHERE ROWID > 2900");
    assert.equal(await guest.ask('countRest'), ROWS);
    owner.close();
  });

  it('gets an error and no wrong rows, if the owner has by then rewritten the file', async () => {
    await letGuestIn();
    await guest.ask('start', "SELECT s FROM t WHERE s LIKE 'a%'");
    const owner = new TestDatabase(file).script("UPDATE t SET s = REPEAT('b', 4000)");
    await assert.rejects(guest.ask('countRest'), /Run it again/);
    assert.deepEqual(await guest.rows(`${COUNT} WHERE s LIKE 'b%'`), [`${ROWS}`]);
    owner.close();
  });

  it('reads the log that a killed program left, with or without its index', async () => {
    const owner = await OtherProcess.open(file);
    await owner.rows("INSERT INTO t VALUES ('b')");
    await owner.kill();
    for (const round of ['with', 'without']) {
      if (round === 'without') fs.rmSync(`${file}-shm`);
      const before = neighbours();
      await letGuestIn();
      assert.deepEqual(await guest.rows(COUNT), [`${ROWS + 1}`]);
      await guest.close();
      assert.deepEqual(neighbours(), before);
    }
  });
});
