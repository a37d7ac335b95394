import assert from 'node:assert/strict';
import fs from 'node:fs';
import { quoteName } from '../../../dist/model/schema.js';
import { scratchFile, textRows, withFile } from './opening.js';

const TELLING_BYTES = [0x00, 0x01, 0x20, 0x38, 0x3f, 0x40, 0x80, 0xe0, 0xff];

/** Most changes fall on bytes that are in use. */
function mutate(original, random) {
  const below = (limit) => random.between(0, limit - 1);
  const bytes = Buffer.from(original);
  const isOld = original.toString('latin1', 15, 20) !== 'HBAM7';
  const [size, first] = isOld ? [1024, 2] : [4096, 1];
  const usedIn = (sector) =>
    isOld ? 14 + original.readUInt16BE(sector + 12) : size - original.readUInt16BE(sector + 14);
  for (let changes = 1 + below(3); changes > 0; changes--) {
    const sector = size * (first + below(bytes.length / size - first));
    const at = sector + below(below(8) === 0 ? 20 : Math.min(usedIn(sector), size));
    const from = below(bytes.length);
    [
      () => (bytes[at] ^= 1 << below(8)),
      () => (bytes[at] = below(256)),
      () => (bytes[at] = TELLING_BYTES[below(TELLING_BYTES.length)]),
      () => (bytes[at] += below(3) - 1),
      () => bytes.copy(bytes, at, from, from + below(40)),
      () => bytes.writeUInt32BE(below(bytes.length / size + 2), sector + (isOld ? 2 : 4) + 4 * below(2)),
    ][below(6)]();
  }
  return bytes;
}

/** Each mutant must be refused with a reason, or else give all of its rows. Gives how many were read. */
export function fuzz(original, rounds, random) {
  const file = scratchFile('mutant.fmp12');
  let read = 0;
  for (let round = 0; round < rounds; round++) {
    fs.rmSync(file, { force: true });
    fs.writeFileSync(file, mutate(original, random));
    try {
      withFile(file, (db) => {
        for (const { name, table } of db.schema.occurrences)
          if (table?.fields.some((field) => !field.unavailable)) textRows(db, `SELECT * FROM ${quoteName(name)}`);
      });
      read++;
    } catch (error) {
      assert.match(error.message, /^\(802\): Cannot open .*: it is (damaged|cut off)/, `${round}: ${error.stack}`);
    }
  }
  return read;
}
