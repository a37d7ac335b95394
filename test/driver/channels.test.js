import assert from 'node:assert/strict';
import { execFile, execFileSync } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import { pack, unpack } from 'msgpackr';
import { Workspace } from '../support/cli.js';
import { DRIVER } from '../support/odbc-programs.js';
import { ROOT } from '../support/scratch.js';

const CONNECT = `
import sys, pyodbc
try:
    pyodbc.connect(sys.argv[1], autocommit=True, timeout=int(sys.argv[2])).close()
    print('connected')
except pyodbc.Error as error:
    print(error.args[1])`;

/** Gives all that the client printed, on either stream. */
function connect(space, text, { loginTimeout = 0, env } = {}) {
  const options = { cwd: space.folder, env: { ...space.env, ...env } };
  return new Promise((resolve) => {
    const args = ['-c', CONNECT, text, String(loginTimeout)];
    execFile('/usr/bin/python3', args, options, (error, out, errors) => resolve(`${error ?? ''}${out}${errors}`));
  });
}

function frame(message) {
  const bytes = pack(message);
  const header = Buffer.alloc(8);
  header.writeUInt32BE(bytes.length);
  return Buffer.concat([header, bytes]);
}

describe('the driver and a host on this machine', () => {
  const space = new Workspace();
  let server, port, answer, greeting;

  beforeEach(async () => {
    server = net.createServer((socket) => {
      socket.on('error', () => socket.destroy());
      socket.once('data', (bytes) => {
        greeting = unpack(bytes.subarray(8));
        answer(socket);
      });
    });
    await once(server.listen(0, '127.0.0.1'), 'listening');
    port = server.address().port;
  });
  afterEach(() => server.close());

  it("sends every keyword, the DSN's under the connection string's, and passes on the host's error", async () => {
    answer = (socket) => socket.end(frame({ error: { state: '28000', code: 212, message: 'Not you.' } }));
    space.write('user-odbc.ini', `[shop]\nDriver=${DRIVER}\nHST=localhost\nPRT=${port}\nUID=clerk\nDatabase=Old\n`);
    const output = await connect(space, 'DSN=shop;DATABASE=Shöp;PWD={a;}}};Made Up=1');
    assert.match(output, /^\[28000\] \[fmsql\]\[fmsql\] Not you\. \(212\)/);
    assert.deepEqual(greeting, {
      op: 'connect',
      protocol: 1,
      odbcVersion: 3,
      locks: true,
      directory: space.folder,
      options: {
        ...{ dsn: 'shop', database: 'Shöp', pwd: 'a;}', 'made up': '1' },
        ...{ driver: DRIVER, hst: 'localhost', prt: String(port), uid: 'clerk' },
      },
    });
  });

  it('gives up on a silent host at the login timeout', async () => {
    answer = () => {};
    assert.match(await connect(space, `Driver=${DRIVER};Server=127.0.0.1:${port}`, { loginTimeout: 1 }), /^\[HYT00\]/);
  });

  it('says so when something else answers on the port', async () => {
    answer = (socket) => socket.end('HTTP/1.1 400 Bad Request\r\n\r\n');
    const output = await connect(space, `Driver=${DRIVER};Server=127.0.0.1;Port=${port}`);
    assert.match(output, /^\[08S01\] \[fmsql\]\[fmsql ODBC\] .*did not answer as an fmsql host/);
  });

  it('says so when nothing listens', async () => {
    await once(server.close(), 'close');
    assert.match(await connect(space, `Driver=${DRIVER};Server=127.0.0.1:${port}`), /^\[08001\].*fmsql serve/);
  });
});

describe('the driver and its private engine', () => {
  /** A copy of the library alone, and a connection string for it. */
  function copyDriver(space) {
    fs.mkdirSync(space.path('build/Release'), { recursive: true });
    fs.copyFileSync(DRIVER, space.path('build/Release/libfmsql.so'));
    return `Driver=${space.path('build/Release/libfmsql.so')};Database=new.fmsql;Create=Yes`;
  }

  it('links only the C library, and exports only ODBC functions', () => {
    const needed = execFileSync('readelf', ['-d', DRIVER], { encoding: 'utf8' }).matchAll(/NEEDED.*\[(.*)\]/g);
    for (const [, library] of needed) assert.match(library, /^(lib(c|m|dl|pthread)\.so|ld-linux)/);
    const symbols = execFileSync('nm', ['-D', '--defined-only', DRIVER], { encoding: 'utf8' }).trim().split('\n');
    for (const symbol of symbols) assert.match(symbol, / T SQL[A-Z]\w+$/);
  });

  it('says where it looked for a missing engine', async () => {
    const space = new Workspace();
    assert.match(await connect(space, copyDriver(space)), /^\[08001\].*engine is missing.*private-engine\.cjs/);
  });

  it('takes Node from the PATH, but never from the current folder', async () => {
    const space = new Workspace();
    const text = copyDriver(space);
    fs.symlinkSync(path.join(ROOT, 'dist'), space.path('dist'));
    fs.symlinkSync(process.execPath, space.path('node'));
    assert.match(await connect(space, text, { env: { PATH: '.::' } }), /^\[08001\].*needs Node\.js/);
    assert.equal(await connect(space, text, { env: { PATH: `/nowhere:${space.folder}` } }), 'connected\n');
  });

  it('reports an engine that dies at once, and shows nothing that it printed', async () => {
    const space = new Workspace();
    const text = copyDriver(space);
    fs.mkdirSync(space.path('dist/server/private'), { recursive: true });
    space.write('dist/server/private/private-engine.cjs', 'console.log("noise"); throw new Error("noise");');
    assert.match(await connect(space, text), /^\[08S01\].*fmsql doctor.*\n$/);
  });
});
