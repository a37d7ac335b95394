import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { convertFile } from '../../dist/filemaker/loading/convert.js';
import { Workspace } from '../support/cli.js';
import { fuzz } from '../support/filemaker-files/mutations.js';
import { queryFile, scratchFile, warningsOf, withFile } from '../support/filemaker-files/opening.js';
import { seeded } from '../support/random.js';
import { ROOT } from '../support/scratch.js';

const SAMPLES = path.join(ROOT, '../shared/samples');
const sample = (name) => path.join(SAMPLES, name);
const NAMES = fs.readdirSync(SAMPLES).filter((name) => /\.(fmp12|fp7)$/.test(name));

const DAY_FIRST = ['data.fp7', 'test_database.fmp12', 'RegexPlugInDemo.fp7'];

/** Where the other reader is known to be wrong. */
const ROW_COUNTS = { 'LispDemo.fmp12': 2, 'SimpleQ_Subscriber_Demo.fmp12': 1 };
const MISSED_FIELDS = { 'LispDemo.fmp12': ['主键', '创建时间戳', '创建人', '修改时间戳', '修改人'] };
const MISSED_GLOBALS = { 'Tester.fp7': ['Magic_Word', 'Magic_Number'], 'data.fp7': ['_CurrentPortalRow_N'] };

const pad = (...numbers) => numbers.map((number) => String(number).padStart(2, '0'));

function isoDate(text, isDayFirst) {
  const [first, second, year] = text.split(/\D/);
  return [year, ...(isDayFirst ? pad(second, first) : pad(first, second))].join('-');
}

function isoTime(text) {
  const [hour, minute, second = 0] = text.match(/\d+/g).map(Number);
  return pad(/M$/.test(text) ? (hour % 12) + (text.endsWith('PM') ? 12 : 0) : hour, minute, second).join(':');
}

/** The other reader gives the stored text. This is the value that it stands for, as Python prints it. */
function valueOf(text, type, isDayFirst) {
  if (text === undefined) return null;
  if (type === 'float') return /\d/.test(text) ? Number(text.replace(',', '.')) : null;
  if (type === 'date') return isoDate(text, isDayFirst);
  if (type === 'time') return isoTime(text);
  return type === 'datetime' ? `${isoDate(text, isDayFirst)} ${isoTime(text.replace(/^\S+ /, ''))}` : text;
}

function compareRow(row, types, theirs, isDayFirst, skipped = []) {
  for (const [field, type] of Object.entries(types)) {
    const [ours, text] = [row[field], theirs[field]];
    if (skipped.includes(field)) continue;
    if (type === 'bytearray' || type === 'bytes') {
      assert.equal(/^(ffd8ff|47494638)/.test(ours), text !== undefined, field);
      continue;
    }
    const blurred = type === 'str' ? ours?.replace(/\r\n?/g, '\n').replaceAll('\t', ' ').replace(/^ +/, '') : ours;
    if (typeof text === 'object')
      assert.deepEqual([blurred.slice(0, text.startsWith.length), blurred.length], [text.startsWith, text.length]);
    else assert.equal(blurred ?? null, valueOf(text, type, isDayFirst), field);
  }
}

describe('the sample FileMaker files', () => {
  const space = new Workspace();
  let driver;
  before(() => (driver = space.fmsql('driver', 'path').trim()));

  for (const name of NAMES) {
    it(`${name} agrees with another reader, through pyodbc`, () => {
      const script = path.join(import.meta.dirname, 'filemaker-samples.py');
      const output = space.run(
        '/usr/bin/python3',
        [script, `Driver=${driver};Database=${sample(name)};Calculations=Stored`],
        {
          maxBuffer: 2 ** 26,
        },
      );
      const tables = JSON.parse(output);
      delete tables.fmsql_OriginalValues;
      const expected = JSON.parse(fs.readFileSync(sample(`expected/${name}.json`), 'utf8')).tables;
      assert.deepEqual(Object.keys(tables).sort(), expected.map((table) => table.name).sort());
      for (const { name: table, columns, rowCount, firstRows = [], lastRow } of expected) {
        const { fields, types, rows } = tables[table];
        const missed = MISSED_FIELDS[name] ?? [];
        assert.deepEqual(fields, [...missed, ...columns.map((column) => column.name)]);
        assert.equal(rows.length, ROW_COUNTS[name] ?? rowCount);
        const skipped = [...missed, ...(MISSED_GLOBALS[name] ?? [])];
        const compare = (row, theirs) => compareRow(row, types, theirs, DAY_FIRST.includes(name), skipped);
        if (!(name in ROW_COUNTS)) firstRows.forEach((theirs, at) => compare(rows[at], theirs));
        if (lastRow) compare(rows.at(-1), lastRow);
      }
    });
  }

  it("XmlSchemaDemo.fmp12 agrees with FileMaker Server's own answer, to the last digit", () => {
    const xml = fs.readFileSync(sample('XmlSchemaDemo-Base-2.fmresultset.xml'), 'utf8');
    const [, modCount, id] = /<record mod-id="(\d+)" record-id="(\d+)">/.exec(xml);
    const ask = (items) => queryFile(sample('XmlSchemaDemo.fmp12'), `SELECT ${items} FROM Base WHERE ROWID = ${id}`)[0];
    assert.deepEqual(ask('ROWMODID'), [modCount]);
    const definitions = [...xml.matchAll(/max-repeat="(\d+)" name="([^":]+)".*?result="(\w+)".*?type="(\w+)"/g)];
    assert.equal(definitions.length, 11);
    const { fields } = withFile(sample('XmlSchemaDemo.fmp12'), (db) => db.schema.tables[0]);
    for (const [, repetitions, name, kind, fieldClass] of definitions) {
      const field = fields.find((candidate) => candidate.name === name);
      assert.deepEqual([field.repetitions, field.type.kind, field.class], [Number(repetitions), kind, fieldClass]);
      if (kind === 'container') continue;
      const cells = new RegExp(`<field name="${name}">(.*?)</field>`, 's').exec(xml)[1].match(/(?<=<data>)[^<]*/g);
      const expected = cells.map((text) => text.replace(/^(\d+)\/(\d+)\/(\d+)/, '$3-$1-$2').replace(/\r?\n/g, '\r'));
      assert.deepEqual(ask(cells.map((_, at) => `"${name}"[${at + 1}]`).join()), expected);
    }
    assert.match(ask('"Container Field"')[0], /^ffd8ff.*ffd9$/);
  });

  it('give what the other reader misses', () => {
    assert.deepEqual(queryFile(sample('LispDemo.fmp12'), 'SELECT "创建人", "创建时间戳" FROM LispDemo'), [
      ['Admin', '2022-07-19 11:20:52'],
      ['Admin', '2023-04-04 21:05:14'],
    ]);
    assert.deepEqual(queryFile(sample('Tester.fp7'), 'SELECT DISTINCT Magic_Word FROM Tester'), [['Quark']]);
    assert.throws(() => queryFile(sample('test_database.fmp12'), 'SELECT * FROM test_table'), /"test_database"/);
    assert.throws(() => queryFile(sample('FMServer_Sample_web.fmp12'), 'SELECT * FROM Tasks'), /another file/);
    withFile(sample('XmlSchemaDemo.fmp12'), (db) =>
      assert.match(warningsOf(db, 'SELECT "Repeating Number Field" FROM Parent').join(), /'wrong'/),
    );
  });

  it('convert with the same rows', () => {
    for (const name of NAMES) {
      const target = scratchFile('converted.fmsql');
      const { schema } = convertFile(sample(name), target);
      for (const occurrence of schema.occurrences.filter(({ table }) => table)) {
        const sql = `SELECT ROWID, ROWMODID, t.* FROM "${occurrence.name}" t ORDER BY 1`;
        assert.deepEqual(queryFile(target, sql), queryFile(sample(name), sql));
      }
    }
  });

  it('never hang or crash the reader when mutated', () => {
    for (const name of ['data.fp7', 'Tester.fp7', 'RegexPlugInDemo.fp7', 'test_database.fmp12', 'LispDemo.fmp12']) {
      const read = fuzz(fs.readFileSync(sample(name)), 300, seeded(name.length));
      assert.ok(read > 0 && read < 300, `${read} mutants of ${name} were read`);
    }
  }).timeout('15m');
});
