import assert from 'node:assert/strict';
import fs from 'node:fs';
import { BILLING } from '../support/filemaker-files/billing.js';
import { fuzz } from '../support/filemaker-files/mutations.js';
import { fileMakerFile, scratchFile, withFile } from '../support/filemaker-files/opening.js';
import { SHOP } from '../support/filemaker-files/shop.js';
import { seeded } from '../support/random.js';

const SECTOR = 4096;

describe('a FileMaker file that cannot be read', () => {
  const whole = fs.readFileSync(fileMakerFile(SHOP));

  /** `spoil` changes the bytes, or gives others. */
  function refuses(reason, spoil) {
    const [file, bytes] = [scratchFile('Shop.fmp12'), Buffer.from(whole)];
    const result = spoil(bytes);
    fs.writeFileSync(file, Buffer.isBuffer(result) ? result : bytes);
    assert.throws(() => withFile(file, () => {}), { state: '08001', message: reason });
  }

  it('is named as encrypted', () => refuses(/encrypted.*unencrypted copy/, (bytes) => (bytes[19] = 0x65)));

  it('is named as of an unknown generation', () =>
    refuses(/generation that fmsql cannot read/, (bytes) => bytes.fill(0, 15, 20)));

  it('is named as cut off, wherever that was', () => {
    for (const size of [16, 600, SECTOR, 2 * SECTOR, whole.length - SECTOR, whole.length - 1])
      refuses(/cut off after/, (bytes) => bytes.subarray(0, size));
  });

  it('is named as something else', () => refuses(/not a database or a FileMaker file/, (bytes) => (bytes[1] = 9)));

  it('is named as damaged when its chain of sectors loops, leaves the file or stops short', () => {
    const linkTo = (next) => (bytes) => bytes.writeUInt32BE(next, 3 * SECTOR + 8);
    refuses(/damaged \(sector 2 is out of place/, linkTo(2));
    refuses(/damaged \(sector 5 is out of place/, linkTo(5));
    refuses(/damaged \(sector 3 points outside/, linkTo(9999));
    refuses(/damaged/, linkTo(0));
    refuses(/damaged \(sector 1 is out of place/, (bytes) => bytes.writeUInt32BE(1, SECTOR + 23));
  });

  it('is named as damaged when a sector is', () => {
    refuses(/damaged \(an unknown code in sector 2/, (bytes) => (bytes[2 * SECTOR + 20] = 0x41));
    refuses(/damaged \(sector 3 is out of place/, (bytes) => bytes.fill(0, 3 * SECTOR, 4 * SECTOR));
    refuses(/marked as deleted/, (bytes) => (bytes[3 * SECTOR] = 1));
    refuses(/impossible length/, (bytes) => bytes.writeUInt16BE(5000, 3 * SECTOR + 14));
  });

  it('is named as damaged when a record comes twice', () => {
    const file = fileMakerFile({ tables: [{ name: 'T', fields: [], records: [{ id: 2 }, { id: 3 }, { id: 2 }] }] });
    assert.throws(() => withFile(file, () => {}), /entries out of order/);
  });

  it('is not one with bytes after its end', () => {
    const file = scratchFile('Shop.fmp12');
    fs.writeFileSync(file, Buffer.concat([whole, Buffer.from('trailer')]));
    assert.equal(
      withFile(file, (db) => db.schema.tables.length),
      3,
    );
  });

  it('never hangs or crashes the reader', () => {
    // Without the picture, every change falls on something that is parsed.
    const [customers, orders] = SHOP.tables;
    const objects = [{ streams: { ...customers.objects[0].streams, PNGf: Buffer.alloc(9) } }];
    const small = fs.readFileSync(fileMakerFile({ ...SHOP, tables: [{ ...customers, objects }, orders] }));
    const read = fuzz(small, 300, seeded(1)) + fuzz(whole, 50, seeded(2));
    assert.ok(read > 35 && read < 315, `${read} of the mutants were read`);
  }).timeout('15m');

  it('never crashes or hangs on mutated formulas and relationships', () => {
    const read = fuzz(fs.readFileSync(fileMakerFile(BILLING)), 120, seeded(3));
    assert.ok(read > 12 && read < 120, `${read} of the mutants were read`);
  }).timeout('15m');
});
