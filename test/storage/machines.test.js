import assert from 'node:assert/strict';
import fs from 'node:fs';
import { driveAmong } from '../../dist/storage/networks.js';
import { TestDatabase } from '../support/sql.js';

describe('a network drive', () => {
  const mounts = String.raw`/dev/sda1 / ext4 rw 0 0
nas:/vol /mnt/nas nfs4 rw,vers=4.2,local_lock=none 0 0
nas:/old /mnt/nas/old nfs rw,vers=3,nolock,local_lock=all 0 0
//srv/office /mnt/the\040office cifs rw,vers=3.1.1 0 0
//srv/loose /mnt/loose cifs rw,nobrl 0 0
me@srv: /mnt/ssh fuse.sshfs rw 0 0
https://srv/dav /mnt/dav fuse rw 0 0
/dev/sdb1 /mnt/stick fuseblk rw 0 0
/vault /mnt/vault fuse.gocryptfs rw 0 0
unionfs /mnt/union fuse.unionfs rw 0 0
home /mnt/guest virtiofs rw 0 0
`;
  const cases = {
    nas: true,
    'nas/old': false,
    'nas/older': true,
    'the office': true,
    loose: false,
    ssh: false,
    dav: false,
  };
  for (const [folder, sharesLocks] of Object.entries(cases))
    it(`is at ${folder}, and ${sharesLocks ? 'shares' : 'keeps'} its locks`, () =>
      assert.deepEqual(driveAmong(mounts, `/mnt/${folder}/a.fmsql`), { sharesLocks }));

  it('is not a local disk that FUSE serves', () => {
    for (const folder of ['stick', 'vault', 'union', 'guest'])
      assert.equal(driveAmong(mounts, `/mnt/${folder}/a.fmsql`), undefined);
  });
});

describe("another machine's claim on a database", () => {
  let db;
  beforeEach(() => (db = new TestDatabase().script('CREATE TABLE t (n INT)')));
  afterEach(() => db.close());
  const claim = (locks) => fs.writeFileSync(`${db.file}-machine`, `front-desk\n\n${locks}\n`);
  const IN_USE = { state: '08001', message: /in use on the machine "front-desk".*fmsql serve.*Test\.fmsql-machine/ };

  it('holds while the file is locked, and no longer', () => {
    claim('locks');
    assert.throws(() => db.connect(), IN_USE);
    db.close();
    claim('locks');
    db.connect().close();
    assert.ok(!fs.existsSync(`${db.file}-machine`));
  });

  it("holds until it is deleted, where that machine's locks cannot be seen", () => {
    db.close();
    claim('no locks');
    assert.throws(() => db.connect(), IN_USE);
  });
});
