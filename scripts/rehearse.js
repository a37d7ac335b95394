/**
 * Saves V8's compiled form of the workers' bundle, after a session of everyday requests. It then holds only the
 * functions that such a session calls, and loads in half the time that all of them would take.
 */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import vm from 'node:vm';
import { unpack } from 'msgpackr';
import { ROOT } from './commands.js';

/** The argument is another copy of the project, such as one that is being packaged. */
const BUNDLE = path.join(process.argv[2] ?? ROOT, 'dist/workers.bundle');

const STATEMENTS = [
  'CREATE TABLE t (n INT PRIMARY KEY, name VARCHAR(9), price DECIMAL, sold DATE, changed TIMESTAMP)',
  "INSERT INTO t (n, name, price, sold) VALUES (1, 'a', 1.5, DATE '2000-01-01')",
  'UPDATE t SET price = price * 2 WHERE n = 1',
  'SELECT * FROM t',
  `SELECT a.name, SUM(b.price) AS "total" FROM t a JOIN t b ON a.n = b.n WHERE a.name LIKE 'a%' AND a.n IN (1, 2)
    GROUP BY a.name ORDER BY 1`,
];

/** @type {{ encodeFrame: (message: object) => Buffer }} */
const { encodeFrame } = await import(pathToFileURL(path.join(ROOT, 'dist/protocol/codec.js')).href);

/** @param {string} database */
function scriptedChannel(database) {
  const requests = [
    { op: 'connect', protocol: 1, options: { database, create: 'Yes' } },
    { op: 'info' },
    ...STATEMENTS.map((sql) => ({ op: 'execute', statement: 1, sql })),
    { op: 'prepare', statement: 1, sql: 'SELECT name FROM t WHERE n = ?' },
    ...['tables', 'columns'].map((call) => ({ op: 'catalog', statement: 1, call, arguments: {} })),
    { op: 'disconnect' },
  ];
  return {
    /** @type {(largestFrame: number, timeoutMs: number) => Buffer | string} */
    receive: (_, timeoutMs) => (timeoutMs === 0 ? 'timeout' : encodeFrame(requests.shift() ?? {})),
    /** @param {Buffer} reply */
    send(reply) {
      if (/** @type {{ error?: unknown }} */ (unpack(reply)).error) throw new Error(JSON.stringify(unpack(reply)));
      return true;
    },
    close: () => undefined,
  };
}

const script = new vm.Script(fs.readFileSync(`${BUNDLE}.js`, 'latin1'));
const workers = script.runInThisContext()(createRequire(BUNDLE), pathToFileURL(`${BUNDLE}.js`));
const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fmsql-'));
try {
  workers.private.serve(scriptedChannel(path.join(folder, 'rehearsal.fmsql')));
} finally {
  fs.rmSync(folder, { recursive: true });
}
// V8 does not check what it loads, so no engine may see a part of the file.
const compiled = createRequire(import.meta.url)('../dist/server/bundled-worker.cjs').compiledFormOf(`${BUNDLE}.js`);
fs.writeFileSync(`${compiled}.${process.pid}`, script.createCachedData(), { flush: true });
fs.renameSync(`${compiled}.${process.pid}`, compiled);
