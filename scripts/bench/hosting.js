/** Runs a comparison with fmsql behind its host and PostgreSQL beside it, both on loopback TCP. */
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import fs from 'node:fs';
import net from 'node:net';
import path from 'node:path';
import readline from 'node:readline';
import { ROOT, run, ScriptError } from '../commands.js';
import { ensurePackages } from '../debian-packages.js';
import { DRIVER } from './connection-string.js';

const FMSQL = path.join(ROOT, 'dist/cli/main.js');

async function freePort() {
  const server = net.createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = /** @type {net.AddressInfo} */ (server.address());
  server.close();
  return port;
}

/**
 * @param {string} folder
 * @param {(hostPid: number) => string[]} command It is given the sources as further arguments.
 */
export async function compareHosted(folder, command) {
  ensurePackages('bench');
  const [database, password] = [path.join(folder, 'bench.fmsql'), crypto.randomUUID()];
  const set = ['--privilege-set', 'Full Access'];
  execFileSync(process.execPath, [FMSQL, 'create', database]);
  execFileSync(process.execPath, [FMSQL, 'account', 'add', database, 'bench', ...set], { input: password });
  execFileSync(process.execPath, [FMSQL, 'share', database, ...set]);
  const serve = [FMSQL, 'serve', folder, '--port=0', `--log=${folder}/host.log`];
  const host = spawn(process.execPath, serve, { stdio: ['ignore', 'ignore', 'pipe'] });
  const ended = once(host, 'exit');
  try {
    const [line] = await Promise.race([once(readline.createInterface(host.stderr), 'line'), ended]);
    const port = / on port (\d+) /.exec(line)?.[1];
    if (!port) throw new ScriptError(`The host did not start: ${line}`);
    const fmsql = `fmsql=Driver=${DRIVER};Server=127.0.0.1;Port=${port};Database=bench;UID=bench;PWD=${password}`;
    fs.copyFileSync(path.join(ROOT, 'scripts/bench/odbc/odbcinst.ini'), path.join(folder, 'odbcinst.ini'));
    const ini = { ODBCSYSINI: folder, ODBCINI: `${folder}/odbc.ini` };
    const env = { ...process.env, ...ini, POSTGRES_PORT: String(await freePort()) };
    run('scripts/bench/odbc/peers', [...command(host.pid ?? 0), fmsql], { env });
  } finally {
    host.kill();
    await ended;
  }
}
