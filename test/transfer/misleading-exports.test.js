import assert from 'node:assert/strict';
import fs from 'node:fs';
import { openExport } from '../../dist/transfer/reading/open-export.js';
import { FMSQL, Workspace } from '../support/cli.js';
import { readExport, saveExport } from '../support/exports.js';
import { rowsOf } from '../support/local-database.js';

const lines = ({ rows }) => rows.map((row) => row.join('|'));
const read = async (...file) => lines(await readExport(...file));

describe('exports that are easy to misread', () => {
  describe('with dotted codes', () => {
    const kindOf = async (name, values) =>
      (await readExport('a.csv', `${name};n\n${values.map((value) => `${value};1`).join('\n')}`, { header: true }))
        .columns[0];

    for (const [kind, name, ...values] of [
      ['text', 'x', '1998.1', '1998.10', '1998.100'],
      ['text', 'x', '1998.20', '1998.3', '1998.2'],
      ['text', 'x', '2,1', '2,9', '2,10'],
      ['text', 'Version', '1.10', '1.20'],
      ['number', 'x', '1.5', '1.50'],
      ['number', 'x', '3.1', '7.10', '5', '5.00'],
      ['number', 'x', '3.1', '3.10', '-2'],
      ['number', 'Unit Price', '3.1', '3.10'],
    ]) {
      it(`read ${values.join(' | ')} under "${name}" as ${kind}`, async () => {
        assert.equal(await kindOf(name, values), `${name} ${kind}`);
      });
    }

    it('find a merge among more values than are remembered', async () => {
      const values = [...Array.from({ length: 21_000 }, (_, at) => `${at}.1`), '20999.10'];
      assert.equal(await kindOf('x', values), 'x text');
    });

    it('match one record each', () => {
      const space = new Workspace();
      space.write('t.mer', 'Accession,Title\r"1998.1","Vase"\r"1998.10","Bowl"\r"1998.100","Cup"\r');
      const { stderr } = space.spawn(process.execPath, [FMSQL, 'import', 'db.fmsql', 't.mer']);
      assert.match(stderr, /"Accession" is text, because "1998.10" \(line 3\).*--type COLUMN=number/);
      space.write('t.mer', 'Accession,Title\r"1998.10","Dish"\r');
      space.fmsql('import', 'db.fmsql', 't.mer', '--match', 'Accession');
      assert.deepEqual(rowsOf(space.path('db.fmsql'), 'SELECT Title FROM t').flat(), ['Vase', 'Dish', 'Cup']);
    });
  });

  it('keep long keys apart, and convert percentages on request', () => {
    const space = new Workspace();
    space.write('t.mer', 'id,share\r"9007199254740993","12%"\r"9007199254740992","-0.5 %"\r');
    const { stderr } = space.spawn(process.execPath, [FMSQL, 'import', 'db.fmsql', 't.mer', '--type', 'share=number']);
    assert.match(stderr, /percentages of "share" as fractions/);
    assert.deepEqual(rowsOf(space.path('db.fmsql'), 'SELECT * FROM t'), [
      ['9007199254740993', '0.12'],
      ['9007199254740992', '-0.005'],
    ]);
  });

  describe('from FileMaker', () => {
    for (const [name, contents, count] of [
      ['first-record.tab', 'A-1\tAnn\tn/a\rA-2\tBob\t5\rA-3\tCy\t6\r', 3],
      ['worded.tab', 'A-1\tAnn\tsoon\rA-2\tBob\t5\rA-3\tCy\t6\r', 3],
      ['windows.tab', 'A-1\tAnn\tn/a\r\nA-2\tBob\t5\r\nA-3\tCy\t6\r\n', 3],
      ['names.csv', '"people","first_name","first name"\r"people","last_name","last name"\r"firms","city","town"\r', 3],
      [
        'sparse.csv',
        '"Acme","","","",""\r"Beta","Bonn","n/a","none","open"\r"G","Rome","1","2","3"\r"D","Oslo","4","5","6"\r',
        4,
      ],
      ['bare-numbers.csv', '1,"name"\r2,"city"\r', 2],
      ['empty-record.csv', '"a","1"\r"",""\r\r"b","2"\r', 3],
    ]) {
      it(`lose no record of ${name}`, async () => {
        assert.equal((await read(name, contents)).length, count);
      });
    }

    it('take names that someone put above the records', async () => {
      assert.deepEqual((await readExport('a.tab', 'Name\tQty\rAnn\t5\r')).columns, ['Name text', 'Qty number']);
      const source = await (await openExport(saveExport('a.csv', '"foo","bar"\r"a","b"\r'))).survey(['Foo', 'Bar']);
      assert.equal(source.named, true);
    });

    it('stop at 1.234 beside dotted dates', async () => {
      const text = '"A","1.234","3.4.2024"\r"B","2.500","15.6.2024"\r';
      await assert.rejects(read('a.csv', text), /--decimal point for 1.234, or --decimal comma for 1234/);
      assert.deepEqual(await read('a.csv', text, { decimal: 'comma' }), ['A|1234|2024-04-03', 'B|2500|2024-06-15']);
    });

    it('leave out zero bytes, and say so', async () => {
      const found = await readExport('a.csv', '"A1","Vase\0\0","100"\r"A2","Bowl","250"\r');
      assert.deepEqual(lines(found), ['A1|Vase|100', 'A2|Bowl|250']);
      assert.match(found.notes, /zero bytes.*line 1/);
      assert.deepEqual(await read('a.csv', '"1","a\0b"\r"2","c"\r', { header: false }), ['1|ab', '2|c']);
      await assert.rejects(read('a.csv', 'a\0\0\x01\x02\x03b'), /binary data/);
    });
  });

  it('keep one column whole', async () => {
    assert.deepEqual(await read('a.tab', '1,5\r2,25\r10,75\r'), ['1.5', '2.25', '10.75']);
    assert.deepEqual(await read('a.txt', 'Doe, Al\nRoe, Bo\n', { format: 'tab' }), ['Doe, Al', 'Roe, Bo']);
    assert.deepEqual(await read('a.csv', 'Betrag\n1,5\n2,25\n3\n3,75\n'), ['1.5', '2.25', '3', '3.75']);
  });

  it('point out a total without a label, and only a total', async () => {
    const notes = async (text) => (await readExport('a.csv', text)).notes;
    assert.match(
      await notes('Order,Date,Amount\n1,2024-03-14,10.50\n2,2024-03-15,4.00\n,,14.50\n'),
      /Line 4 looks like a total.*--omit-line 4/,
    );
    assert.match(await notes('name,n\na,1\nSubtotal,1\nb,5\n'), /Line 3 looks like a total/);
    assert.equal(await notes('id,name\n1,a\n2,b\n3,c\n'), '');
    assert.equal(await notes('name,n\na,1\nb,2\n,4\n'), '');
  });

  it('read accounting formats', async () => {
    const text = 'Item,Amount\r\nA, $ 7.00 \r\nB, $ (5.00)\r\nC, $ -   \r\nD," $ 1,200.00 "\r\nE, $    3.00 \r\n';
    assert.deepEqual(await read('a.csv', text), ['A|7.00', 'B|-5.00', 'C|0', 'D|1200.00', 'E|3.00']);
    assert.deepEqual(await read('a.csv', 'Item;Amount\nA;7,50 €\nB; -   € \n'), ['A|7.50', 'B|0']);
  });

  it('drop spaces outside quotes, and keep quotes that are data', async () => {
    const text = 'Name,Amount\r"A, ""x""" ,"1" \r"""B"" ", "2"\r';
    assert.deepEqual((await readExport('a.mer', text)).rows, [
      ['A, "x"', '1'],
      ['"B" ', '2'],
    ]);
  });

  it('say that a long name was cut', async () => {
    const { columns, notes } = await readExport('a.csv', `Id,${'word '.repeat(30)}\n1,5\n`);
    assert.equal(columns[1], `${'word '.repeat(20)}number`);
    assert.match(notes, /Column 2, .* cut to 100 characters/);
  });

  it('are refused by the name of their format', async () => {
    for (const [contents, message] of [
      ['ID;PWXL;N;E\r\nC;Y1;X1;K"Name"\r\nC;Y2;X1;K"A"\r\nE\r\n', /SYLK/],
      ['[{"id":1,"name":"A"},{"id":2,"name":"B"}]', /JSON/],
      ['<HTML><BODY><TABLE BORDER=1>\n<TR><TH>Name</TH></TR>\n</TABLE></BODY></HTML>\n', /HTML/],
      [Buffer.from('037c030e0200000041000b00', 'hex'), /DBF/],
      [`PK\x03\x04${'\0'.repeat(26)}mimetypeapplication/vnd.oasis.opendocument.spreadsheet`, /OpenDocument/],
    ])
      await assert.rejects(read('a.txt', contents), message);
    assert.deepEqual(await read('a.csv', 'ID;Price\nC;5\n'), ['C|5']);
    await assert.rejects(openExport(fs.realpathSync('.')), /is a folder/);
  });

  it('put a doubt as a question, with no word of flags', async () => {
    const source = await (await openExport(saveExport('a.csv', 'id,day\n1,3/4/2020\n'))).survey();
    assert.throws(() => source.read([{ column: 1, kind: 'date' }]), {
      message: /Use `dateOrder: mdy` for 2020-03-04/,
      option: 'dateOrder',
      question: {
        problem: 'Line 2, column "day": "3/4/2020" can be read in more than one way, and no other value tells which.',
        option: 'dateOrder',
        choices: [
          { value: 'mdy', outcome: '2020-03-04' },
          { value: 'dmy', outcome: '2020-04-03' },
        ],
      },
    });
  });
});
