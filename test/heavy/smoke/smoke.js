/**
 * Goes from an installed package to rows, through the system's own driver manager. It needs only a Node, such as the
 * package's, and no checkout beyond test/. It adds user DSNs whose names start with "fmsql smoke", and removes them.
 *
 *   node smoke.js FMSQL CLIENT...     the fmsql command, and rows.c built for each width
 */
import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { writeFileMakerFile } from '../../support/filemaker-files/file-writer.js';
import { SHOP } from '../../support/filemaker-files/shop.js';

const [command, ...clients] = process.argv.slice(2).map((file) => path.resolve(file));
assert.ok(clients.length > 0, 'Usage: node smoke.js FMSQL CLIENT...');

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fmsql données '));
const added = [];

function run(program, ...args) {
  const { error, status, stdout, stderr } = spawnSync(program, args, { cwd: folder, encoding: 'utf8', timeout: 300e3 });
  assert.equal(status, 0, `${path.basename(program)} ${args.join(' ')}\n${error?.message ?? stdout + stderr}`);
  return stdout.replaceAll('\r\n', '\n');
}

function addDsn(file) {
  added.push(`fmsql smoke ${added.length + 1}`);
  run(command, 'dsn', 'add', '--replace', added.at(-1), file);
  return added.at(-1);
}

function expectRows(title, connection, sql, rows, times = 1) {
  for (const client of clients) {
    assert.equal(run(client, connection, sql, `${times}`), rows.repeat(times));
    console.log(`ok  ${path.basename(client)}: ${title}`);
  }
}

function readDatabase() {
  fs.writeFileSync(path.join(folder, 'orders.csv'), 'City,Amount\nZürich,0.1\n東京,0.2\n');
  run(command, 'import', 'shop.fmsql', 'orders.csv');
  const dsn = addDsn('shop.fmsql');
  expectRows('a database, by its DSN', `DSN=${dsn}`, 'SELECT City FROM orders', 'Zürich\n東京\n');
  const sum = 'SELECT SUM(Amount) FROM orders';
  expectRows("50 connections, by the driver's name", 'Driver={fmsql};Database=shop.fmsql', sum, '0.3\n', 50);
  assert.match(run(command, 'doctor', dsn), /, with 1 table\n$/);
  console.log('ok  fmsql doctor');
}

function readFileMakerFile(title, place) {
  const dsn = addDsn(path.join(place, 'Shop.fmp12'));
  expectRows(title, `DSN=${dsn};CacheFolder=cache`, 'SELECT Name FROM Customers WHERE Id = 1', 'Zoë\n');
}

/** Wine keeps no access lists, so only Windows can show these. */
function checkAccessLists() {
  const access = run('icacls', 'shop.fmsql');
  assert.doesNotMatch(access, /\(I\)/, `The database inherits its folder's permissions:\n${access}`);
  fs.mkdirSync(path.join(folder, 'sealed'));
  fs.copyFileSync(path.join(folder, 'shop.fmsql'), path.join(folder, 'sealed/shop.fmsql'));
  run('icacls', 'sealed', '/deny', '*S-1-1-0:(WD,AD)');
  const connection = 'Driver={fmsql};Database=sealed\\shop.fmsql';
  expectRows('a folder that takes no new file', connection, 'SELECT COUNT(*) FROM orders', '2\n');
}

try {
  readDatabase();
  writeFileMakerFile(path.join(folder, 'Shop.fmp12'), SHOP);
  readFileMakerFile('a FileMaker file', folder);
  if (process.platform === 'win32') {
    readFileMakerFile('a FileMaker file on a share', `\\\\localhost\\${folder.replace(':', '$')}`);
    if (process.env.WINEPREFIX) console.log('skipped: access lists, which Wine does not keep');
    else checkAccessLists();
  }
} finally {
  for (const dsn of added) spawnSync(command, ['dsn', 'remove', dsn]);
  // An engine takes a moment to end, and Windows keeps its files until then.
  fs.rmSync(folder, { recursive: true, maxRetries: 10, retryDelay: 500 });
}
console.log('The smoke test passed.');
