import assert from 'node:assert/strict';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { number, table, unstored } from '../support/filemaker-files/billing.js';
import { bytes } from '../support/filemaker-files/encodings.js';
import { fileNames, LOCALES, reference, writeFileMakerFile } from '../support/filemaker-files/file-writer.js';
import { connected, converted, warningsOf } from '../support/filemaker-files/opening.js';
import { frontFile, stockFile } from '../support/filemaker-files/two-files.js';
import { scratchFolder } from '../support/scratch.js';

describe('another file of the solution', () => {
  let folder;
  const at = (name) => (
    fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true }),
    path.join(folder, name)
  );
  const front = (source) => writeFileMakerFile(at('app/Front.fmp12'), frontFile(source));
  const stock = (name, count = '4') => writeFileMakerFile(at(name), { ...stockFile(count), locale: LOCALES.german });
  const isFollowed = (file, keywords) => connected(file, keywords).gives('SELECT Worth FROM Orders', '10');
  const isNotFollowed = (file, reason = 'was not found') =>
    connected(file).refuses('SELECT * FROM Items', 'HY000', reason);
  beforeEach(() => (folder = scratchFolder()));

  it('is found beside this one, in any case, and has its own graph and locale', () => {
    stock('app/STOCK.fmp12');
    const db = connected(front());
    db.gives('SELECT * FROM Items', 'bolt|4|2.5|10');
    db.gives('SELECT Worth FROM Orders', '10');
    db.gives('SELECT TableName, BaseFileName FROM FileMaker_Tables', ['Items|STOCK', 'Orders|Front']);
    db.gives('SELECT BaseTableName FROM FileMaker_BaseTables', 'Orders');
  });

  it('is found by a relative path, and never by an absolute or a network one', () => {
    stock('data/Stock.fmp12');
    isFollowed(front(['file', '../data/', 'Stock.fp7']));
    isNotFollowed(front(['filemac', `${folder}/data/`, 'Stock']));
    isNotFollowed(front(['fmnet', '../data/', 'Stock']));
    isNotFollowed(front(['file', '', '../data/Stock']));
  });

  it('is found where the user maps it', () => {
    const file = front(['fmnet', 'server/', 'Stock']);
    isFollowed(file, { mapfiles: `Other=x|stock=${stock('far/Renamed.fmp12')}` });
    assert.throws(() => connected(file, { mapfiles: 'Stock' }), /NAME=PATH/);
  });

  it('is read again when it appears, changes or goes', () => {
    const file = front();
    isNotFollowed(file);
    connected(file).refuses('SELECT Worth FROM Orders', 'HY000', 'it needs the table "Items"');
    stock('app/Stock.fmp12');
    isFollowed(file);
    stock('app/Stock.fmp12', '6');
    connected(file).gives('SELECT Worth FROM Orders', '15');
    fs.rmSync(at('app/Stock.fmp12'));
    isNotFollowed(file);
  });

  it('costs only its own tables when it cannot be read', () => {
    const many = Array.from({ length: 400 }, (_, id) => [`part ${id}`, 'N/A']);
    const file = writeFileMakerFile(at('app/Stock.fmp12'), {
      tables: [table('Parts', [{ name: 'S' }, number('N')], ...many)],
    });
    const spoilt = fs.readFileSync(file);
    fs.writeFileSync(file, spoilt.fill(0x41, spoilt.length - 4000, spoilt.length - 3900));
    isNotFollowed(front(), 'it is damaged');
    connected(front()).gives('SELECT * FROM Orders', 'bolt');
    fs.writeFileSync(file, 'my notes');
    isNotFollowed(front(), 'is no FileMaker file');
  });

  it('becomes part of a conversion', () => {
    stock('app/Stock.fmp12');
    const db = connected(converted(front()));
    db.script('UPDATE Parts SET Pieces = 2').gives('SELECT Worth FROM Orders', '5');
  });

  it("is not what an external SQL table's shadow stands for", () => {
    const file = writeFileMakerFile(at('Shadow.fmp12'), {
      tables: [table('Items', [{ name: 'Code' }])],
      sources: [{ name: 'Shop', path: ['odbc', '', 'shop'] }],
      occurrences: [{ name: 'Items', table: 'Items', source: 1 }],
    });
    isNotFollowed(file, 'in the ODBC source "Shop"');
    connected(file).gives('SELECT TableName FROM FileMaker_Tables', 'Items');
  });
});

describe('an externally stored container', () => {
  const CONTENTS = Buffer.from('the scan');
  let folder;
  beforeEach(() => (folder = scratchFolder()));

  function fileWith(subfolder) {
    const digest = createHash('md5').update(CONTENTS).digest();
    const entry = bytes(CONTENTS.length, Buffer.alloc(7), digest, 'scan_1.txt', 0);
    const streams = { FNAM: fileNames('scan.txt'), REMO: bytes(Buffer.alloc(8), subfolder, 0), file: entry };
    const fields = [{ name: 'Scan', kind: 'container' }, unstored('Lacks', 'IsEmpty(Scan)')];
    const tables = [{ ...table('T', fields, [reference(1)]), objects: [{ streams }] }];
    fs.mkdirSync(`${folder}/home`, { recursive: true });
    return writeFileMakerFile(`${folder}/home/Docs.fmp12`, { tables, containerFolder: 'Docs/' });
  }

  function put(name, contents = CONTENTS) {
    fs.mkdirSync(path.dirname(`${folder}/${name}`), { recursive: true });
    fs.writeFileSync(`${folder}/${name}`, contents);
  }

  it('is NULL with a warning and its path, until its folder is there', () => {
    const file = fileWith('T/Scan/');
    const db = connected(file);
    assert.match(warningsOf(db.database, 'SELECT Scan FROM T').join(), /Docs\/T\/Scan\/scan_1.txt/);
    db.gives('SELECT Scan FROM T', 'NULL');
    db.refuses('SELECT Lacks FROM T', 'HY000', 'contents of "Scan"');
    put('home/RC_Data_FMS/Docs/Docs/T/Scan/scan_1.txt');
    connected(file).gives('SELECT Scan, CAST(Scan AS VARCHAR), Lacks FROM T', `${CONTENTS.toString('hex')}|scan.txt|0`);
  });

  it('is read once its file is complete', () => {
    const file = fileWith('T/Scan/');
    put('home/Docs/T/Scan/scan_1.txt', 'the');
    connected(file).gives('SELECT Scan FROM T', 'NULL');
    put('home/Docs/T/Scan/scan_1.txt');
    connected(file).gives('SELECT Scan FROM T', CONTENTS.toString('hex'));
  });

  it('is never another file of that name', () => {
    put('home/Docs/T/Scan/scan_1.txt', 'the scam');
    connected(fileWith('T/Scan/')).gives('SELECT Scan FROM T', 'NULL');
  });

  it('cannot lead outside the folder', () => {
    put('outside/scan_1.txt');
    connected(fileWith('../../outside/')).gives('SELECT Scan FROM T', 'NULL');
    fs.symlinkSync(`${folder}/outside`, `${folder}/home/Docs`);
    connected(fileWith('')).gives('SELECT Scan FROM T', 'NULL');
  });
});
