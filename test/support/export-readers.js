import path from 'node:path';
import { exportDatabase } from 'fmsql';
import { DRIVER } from './host.js';
import { ROOT } from './scratch.js';

const SCRIPT = path.join(ROOT, 'test/support/export-readers.py');

/** Numbers, dates and times at the edges of what each format holds. */
export const AWKWARD = `
  CREATE TABLE t (id INT PRIMARY KEY, s VARCHAR, whole NUMERIC, price NUMERIC, third NUMERIC, longkey NUMERIC,
    d DATE, c TIME, span TIME, w TIMESTAMP, b BLOB, r VARCHAR[3], twice NUMERIC AS (price * 2));
  INSERT INTO t (id, s, whole, price, third, longkey, d, c, span, w, b, r[3]) VALUES
    (7, '=1+1 <&> _x0041_ "😀",' || CHR(13) || CHR(1), 9007199254740993, 0.1, 3.33333333333333333333,
      1${'23'.repeat(28)},
      DATE '2024-02-29', TIME '08:05:30', TIME '-25:00:00', TIMESTAMP '2024-02-29 08:05:30.123456', X'89504e47', 'z'),
    (3, '007', -1, -1234.5, -0.5, 1, DATE '0001-01-01', TIME '23:59:59', TIME '100:00:00',
      TIMESTAMP '1969-12-31 23:59:59', NULL, NULL);
  INSERT INTO t (id) VALUES (5);
  CREATE TABLE nothing (a INT)`;

/** Each table's rows, with the names first, as another program reads them. */
export function readExport(space, format, target, python = '/usr/bin/python3') {
  return JSON.parse(space.run(python, [SCRIPT, 'read', format, target]));
}

/** Exports to `out.FORMAT`, and holds all but the `unsteady` fields to ODBC's values. Gives how many there were. */
export async function compareExports(space, database, formats, { python = '/usr/bin/python3', unsteady = [] } = {}) {
  const file = path.resolve(space.folder, database);
  const options = { formulaGuard: false, keywords: { CacheFolder: space.path('cache/fmsql') } };
  for (const format of formats) await exportDatabase(file, space.path(`out.${format}`), options);
  const connection = `Driver=${DRIVER};Database=${file}`;
  return JSON.parse(space.run(python, [SCRIPT, 'compare', formats.join(), connection, ...unsteady]));
}
