import assert from 'node:assert/strict';
import fs from 'node:fs';
import { fuzz } from '../support/filemaker-files/mutations.js';
import { writeOldFile } from '../support/filemaker-files/old-file-writer.js';
import { connected, converted, scratchFile, warningsOf } from '../support/filemaker-files/opening.js';
import { seeded } from '../support/random.js';

const oldFile = (fields, records, version) => writeOldFile(scratchFile('Notes.fp5'), { fields, records, version });

describe('a .fp3 or .fp5 file', () => {
  it('is one table with its name, in MacRoman unless CodePage names another', () => {
    const file = oldFile([{ name: 'S' }], [[[0x93, 0x8c]], []], 'Pro 3.0');
    connected(file).gives('SELECT ROWID, S FROM Notes', ['1|ìå', '2|NULL']);
    connected(file, { codepage: 'Shift_JIS' }).gives('SELECT S FROM Notes WHERE ROWID = 1', '東');
    connected(converted(file, { codePage: 'windows-1252' })).gives('SELECT S FROM Notes WHERE ROWID = 1', '“Œ');
    assert.throws(() => connected(file, { codepage: 'Klingon' }), { state: '08001', message: /CodePage is not known/ });
  });

  it('joins the pieces of a value that began in FileMaker 2', () => {
    connected(oldFile([{ name: 'S' }], [[{ legacy: ['one ', 'two\r'] }]])).gives('SELECT S FROM Notes', 'one two\r');
  });

  it('puts a year of two digits in the last century, and says so', () => {
    const db = connected(oldFile([{ name: 'D', kind: 'date' }], [['12/14/01'], ['1/2/2003']]));
    assert.match(warningsOf(db.database, 'SELECT D FROM Notes').join(), /19xx/);
    db.gives('SELECT D FROM Notes', ['1901-12-14', '2003-01-02']);
  });

  it('has no values for what it does not store', () => {
    const db = connected(
      oldFile(
        [
          { name: 'Kept', role: 2 },
          { name: 'Sum', role: 3 },
          { name: 'Live', role: 4 },
        ],
        [['a', '9']],
      ),
    );
    db.gives('SELECT * FROM Notes', 'a');
    db.refuses('SELECT Live FROM Notes', 'HY000', 'unstored calculation');
  });

  it('is refused if it is of another generation', () => {
    assert.throws(() => connected(oldFile([], [], 'Pro 2.0')), /generation that fmsql cannot read/);
  });

  it('never hangs or crashes the reader when it is mutated', () => {
    const file = oldFile([{ name: 'S' }, { name: 'D', kind: 'date' }], [['a', '1/1/99'], [{ legacy: ['b ', 'c'] }]]);
    const read = fuzz(fs.readFileSync(file), 100, seeded(5));
    assert.ok(read > 0 && read < 100, `${read} were read`);
  });
});
