import assert from 'node:assert/strict';
import { fmpXmlResult, readExport } from '../support/exports.js';

const FIELDS = [
  ['Code', 'TEXT'],
  ['Price', 'NUMBER', 3],
  ['Day', 'DATE'],
  ['At', 'TIMESTAMP'],
  ['Photo', 'CONTAINER'],
];
const XML = fmpXmlResult(
  FIELDS,
  [
    [9, 2, '42', ['7,59', '', '01'], '3/4/2020', '3/4/2020 2:22:27 PM', ''],
    [4, 0, ' é &amp;\n<![CDATA[<b>]]>', [], '', '', ''],
    [5, 1, '', '', '', '', ''],
  ],
  'D/m/yyyy',
);

describe('XML exports', () => {
  it('take names, types, repetitions, the date order and record ids from FMPXMLRESULT', async () => {
    const latin1 = Buffer.from(XML.replace('UTF-8', 'ISO-8859-1'), 'latin1');
    for (const contents of [XML, `\n${XML}`, Buffer.from(`\ufeff${XML}`, 'utf16le'), latin1]) {
      assert.deepEqual(await readExport('a.txt', contents), {
        columns: ['Code text', 'Price number[3]', 'Day date', 'At timestamp', 'Photo container'],
        rows: [
          ['42', '7.59', null, '1', '2020-04-03', '2020-04-03 14:22:27', null],
          [' é &\n<b>', ...Array(6).fill(null)],
          Array(7).fill(null),
        ],
        ids: [
          [9, 2],
          [4, 0],
          [5, 1],
        ],
        notes: '',
      });
    }
  });

  it('keep the text of a number field that holds some', async () => {
    const { columns, rows, notes } = await readExport(
      'a.xml',
      fmpXmlResult(
        [['n', 'NUMBER']],
        [
          [1, 0, '.26 mm'],
          [1, 0, '5'],
        ],
      ),
    );
    assert.deepEqual([columns, rows], [['n text'], [['.26 mm'], ['5']]]);
    assert.match(notes, /because of ".26 mm" \(line 4 \(record 1\)\)/);
  });

  it('give no record ids where two are the same', async () => {
    assert.equal((await readExport('a.xml', XML.replace('RECORDID="5"', 'RECORDID="9"'))).ids, undefined);
  });

  it("read fmresultset, with a portal's rows as repetitions", async () => {
    const define = (name, result) => `<field-definition name="${name}" result="${result}" max-repeat="1"/>`;
    const field = (name, data) => `<field name="${name}"><data>${data}</data></field>`;
    const line = (id, data) => `<record record-id="${id}" mod-id="0">${field('Lines::n', data)}</record>`;
    const xml = `<!DOCTYPE fmresultset PUBLIC "-//FMI//DTD fmresultset//EN" "fmresultset.dtd">
      <fmresultset><error code="0"/>
      <datasource table="Orders" date-format="MM/dd/yyyy"/><metadata>${define('day', 'date')}
      <relatedset-definition table="Lines">${define('Lines::n', 'number')}</relatedset-definition></metadata>
      <resultset><record record-id="7" mod-id="3">${field('day', '03/04/2020')}
      <relatedset table="Lines">${line(1, '')}${line(2, '6')}</relatedset></record></resultset></fmresultset>`;
    const { columns, rows, ids } = await readExport('a.xml', xml);
    assert.deepEqual([columns, rows, ids], [['day date', 'Lines::n number[2]'], [['2020-03-04', null, '6']], [[7, 3]]]);
  });

  it('are refused with the cause when they hold no sound records', async () => {
    const refusals = [
      [XML.slice(0, -40), /cut off on line 7/],
      [XML.replace('<ERRORCODE>0', '<ERRORCODE>802'), /error "802"/],
      [XML.replace('<COL><DATA>42</DATA></COL>', ''), /Line 4 \(record 1\) has 4 COL elements for 5 fields/],
      ['<?xml version="1.0"?><FMPReport/>', /holds no records/],
      [XML.replace('?>', '?><!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]>').replace('42', '&e;'), /undefined entity/],
    ];
    for (const [xml, message] of refusals) await assert.rejects(readExport('a.xml', xml), message);
  });
});
