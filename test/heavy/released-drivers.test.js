import assert from 'node:assert/strict';
import fs from 'node:fs';
import path from 'node:path';
import { ensurePackages } from '../../scripts/debian-packages.js';
import { DRIVER, PASSWORD, useHost } from '../support/host.js';
import { ROOT } from '../support/scratch.js';

ensurePackages('jdbc', 'compilerCache');

const RELEASES = ['fb38ce0'];
const KINDS = `
  CREATE TABLE Kinds (Id INT PRIMARY KEY, Words VARCHAR(40), Amount NUMERIC, Long NUMERIC, Born DATE, Clock TIME,
    Stamp TIMESTAMP, Picture BLOB);
  INSERT INTO Kinds VALUES (1, 'Ström 😀', 0.5, 12345678901234567890123, DATE '2024-03-15', TIME '08:05:30',
    TIMESTAMP '2024-03-15 08:05:30', X'00ff')`;

const ODBC_CLIENT = `
db = pyodbc.connect(args[0])
row = db.execute("SELECT Words, Amount, CAST(Long AS VARCHAR), Born, Clock, Stamp, Picture FROM Kinds").fetchone()
print(*row, sep="|")
print(float(db.execute("SELECT Long FROM Kinds").fetchval()))
print([table.table_name for table in db.cursor().tables(tableType="TABLE")])
db.cursor().executemany("INSERT INTO Kinds (Id, Words) VALUES (?, ?)", [(2, "two"), (3, "three")])
print(db.execute("SELECT Words FROM Kinds WHERE Id = ?", 3).fetchval())
db.rollback()
print(db.execute("SELECT COUNT(*) FROM Kinds").fetchval())
db.autocommit = True
forgotten = db.execute("SELECT Id FROM Kinds FOR UPDATE")
forgotten.fetchall()
print(pyodbc.connect(args[0], autocommit=True).execute("UPDATE Kinds SET Id = 1").rowcount)
attempt(lambda: db.execute("INSERT INTO Kinds (Id) VALUES (1)"))`;

for (const release of RELEASES) {
  describe(`the drivers of release ${release}, on today's host`, function () {
    this.timeout('5m');
    const host = useHost(KINDS);
    const filesIn = (folder, pattern) =>
      fs
        .readdirSync(host.path(folder), { recursive: true })
        .filter((file) => pattern.test(file))
        .map((file) => path.join(folder, file));

    before(() => {
      host.run('git', ['-C', ROOT, 'archive', '-o', host.path('release.tar'), release, 'native', 'jdbc']);
      host.run('tar', ['xf', 'release.tar']);
    });

    it('ODBC reads, writes, rolls back and reports errors', () => {
      const sources = filesIn('native/driver', /^(?!platform\/windows).*\.c$/);
      const flags = ['-std=c11', '-shared', '-fPIC', '-fvisibility=hidden', '-DFMSQL_VERSION="0.1.0"'];
      host.run('cc', [...flags, ...sources, '-o', 'libfmsql.so', '-ldl', '-lm']);
      const lines = host.python(ODBC_CLIENT, [host.connectionString().replace(DRIVER, host.path('libfmsql.so'))]);
      assert.match(lines.pop(), /^23000 .*\(504\)/);
      assert.deepEqual(lines, [
        "Ström 😀|0.5|12345678901234567890123|2024-03-15|08:05:30|2024-03-15 08:05:30|b'\\x00\\xff'",
        '1.2345678901234568e+22',
        "['Kinds']",
        'three',
        '1',
        '1',
      ]);
    });

    it('JDBC does the same', () => {
      const client = path.join(import.meta.dirname, 'jdbc/EverydayClient.java');
      host.run('javac', ['-encoding', 'UTF-8', '-d', 'classes', client, ...filesIn('jdbc/src', /\.java$/)]);
      host.write('classes/fmsql/jdbc/version.txt', '0.1.0');
      const args = ['-cp', 'classes:jdbc/resources', 'EverydayClient', `jdbc:filemaker://127.0.0.1:${host.port}/shop`];
      const output = host.run('java', [...args, PASSWORD], { env: { ...host.env, LC_ALL: 'C.UTF-8' } });
      assert.deepEqual(output.trimEnd().split('\n'), [
        'Ström 😀|0.5|12345678901234567890123|2024-03-15|08:05:30|2024-03-15 08:05:30.0|2',
        'Kinds',
        '3',
        '1',
        '23000 504',
        'second 7',
      ]);
    });
  });
}
