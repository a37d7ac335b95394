import assert from 'node:assert/strict';
import { once } from 'node:events';
import fs from 'node:fs';
import http from 'node:http';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Console } from '../../dist/console/console.js';
import { FMSQL, Workspace } from '../support/cli.js';
import { TestConsole } from '../support/console.js';
import { eventually } from '../support/host.js';

const JSON_TYPE = { 'Content-Type': 'application/json' };
const HANDSHAKE = { Connection: 'Upgrade', Upgrade: 'websocket', 'Sec-WebSocket-Key': 'dGhlIHNhbXBsZSBub25jZQ==' };

/** Unlike fetch, it sends the Host and the length that it is given. */
async function send(address, { body, ...options } = {}) {
  const [response] = await once(http.request(address, { agent: false, ...options }).end(body), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

const join = (address, headers) =>
  once(http.request(`${address}presence`, { headers: { ...HANDSHAKE, ...headers } }).end(), 'upgrade');

describe("the console's guards", () => {
  let served, origin;

  before(async () => {
    served = await TestConsole.start(new Workspace());
    ({ origin } = new URL(served.address));
  });
  after(() => served.stop());

  const post = (route, options) =>
    send(served.address + route, { method: 'POST', headers: JSON_TYPE, body: '{}', ...options });

  it('give nothing to a request without the secret', async () => {
    const secret = served.address.split('/').at(-2);
    assert.match(served.address, /^http:\/\/127\.0\.0\.1:\d+\/[\da-f]{48}\/$/);
    const answers = new Set();
    for (const start of ['/', `/${secret.slice(1)}/`, `/${secret}0/`, `/${'0'.repeat(48)}/`]) {
      for (const route of ['', 'page.js', 'api/surroundings', 'upload', 'picture']) {
        for (const options of [{}, { method: 'POST', headers: JSON_TYPE, body: '{}' }]) {
          const { status, body } = await send(origin + start + route, options);
          answers.add(`${status} ${body}`);
        }
      }
      await assert.rejects(join(origin + start), { code: 'ECONNRESET' });
    }
    assert.equal(answers.size, 1);
    assert.match([...answers][0], /^403 This address is not the one that fmsql gave/);
    assert.equal((await post('api/surroundings')).status, 200);
  });

  it('refuse another Host or Origin, even with the secret', async () => {
    const { port } = new URL(origin);
    for (const headers of [
      { Host: `site.test:${port}` },
      { Origin: 'http://site.test' },
      { Origin: 'null' },
      { Origin: 'http://127.0.0.1:1' },
    ]) {
      assert.equal((await post('api/surroundings', { headers: { ...JSON_TYPE, ...headers } })).status, 403);
      await assert.rejects(join(served.address, headers), { code: 'ECONNRESET' });
    }
    const own = { ...JSON_TYPE, Host: `localhost:${port}`, Origin: `http://localhost:${port}` };
    assert.equal((await post('api/surroundings', { headers: own })).status, 200);
  });

  it('send a strict content policy, and serve only the files of the page', async () => {
    const { headers } = await send(served.address);
    assert.match(
      headers['content-security-policy'],
      /^default-src 'none';.*frame-ancestors 'none'; script-src 'self';/,
    );
    assert.doesNotMatch(headers['content-security-policy'], /unsafe|\*|data:/);
    assert.equal(headers['referrer-policy'], 'same-origin');
    assert.match((await send(`${served.address}icon.svg`)).headers['content-security-policy'], /sandbox/);
    for (const route of ['..%2Fconsole.js', 'index.html', 'api/surroundings'])
      assert.equal((await send(served.address + route)).status, 404);
    assert.equal((await post('api/constructor')).status, 404);
  });

  it('refuse what is too long before reading it, and what is no JSON object', async () => {
    const claiming = (bytes) => ({ headers: { ...JSON_TYPE, 'Content-Length': bytes }, body: undefined });
    assert.deepEqual((await post('api/rows', claiming(2 ** 22 + 1))).body, 'A request may have at most 4 MiB.');
    assert.deepEqual((await post('upload', claiming(2 ** 31 + 1))).body, 'An upload may have at most 2,048 MiB.');
    assert.equal((await post('upload', { headers: { 'Transfer-Encoding': 'chunked' } })).status, 411);
    assert.equal((await post('api/quit', { headers: { 'Content-Type': 'text/plain' } })).status, 415);
    for (const body of ['{', 'null', '7']) assert.equal((await post('api/rows', { body })).status, 400);
    await assert.rejects(served.call('rows', { from: 0, count: 501 }), /"count" must be a whole number from 0 to 500/);
  });
});

describe('fmsql open', () => {
  it('gives the browser an address that works once, and ends on Quit with nothing left behind', async () => {
    const space = new Workspace();
    fs.writeFileSync(space.path('xdg-open'), '#!/bin/sh\necho "$1" > draft && /bin/mv draft opened\n', { mode: 0o755 });
    fs.mkdirSync(space.path('tmp'));
    Object.assign(space.env, { PATH: space.folder, TMPDIR: space.path('tmp') });
    const served = await TestConsole.start(space, [], { opensBrowser: true });
    await eventually(() => fs.existsSync(space.path('opened')));
    const ticket = space.read('opened').trim();
    assert.ok(!ticket.includes(served.address.split('/').at(-2)));
    assert.equal((await send(ticket)).headers.location, served.address);
    assert.equal((await send(ticket)).status, 403);

    await send(`${served.address}upload?name=../../a.csv`, { method: 'POST', body: 'a\n1\n' });
    assert.match(fs.readdirSync(space.path('tmp'), { recursive: true }).at(-1), /^fmsql-console-\w+\/[\w-]+\/a\.csv$/);
    await served.call('quit');
    assert.deepEqual(await served.exited, [0, null]);
    assert.deepEqual(fs.readdirSync(space.path('tmp')), []);
  });

  it('ends a while after its last page has gone, and not before', async () => {
    const served = await Console.start({ port: 0, lingerMs: 20 });
    const [[response, first], [, second]] = [await join(served.address), await join(served.address)];
    // The example in RFC 6455.
    assert.equal(response.headers['sec-websocket-accept'], 's3pPLMBiTxaQ9kYGzzhZRbK+xOo=');
    first.destroy();
    assert.equal(await Promise.race([served.ended, sleep(150, 'running')]), 'running');
    second.destroy();
    await served.ended;
  });

  it('says so when the file is missing or the port is taken', async () => {
    const space = new Workspace();
    assert.match(space.refusal('open', 'lost.fmp12'), /There is no file lost\.fmp12/);
    const taken = await Console.start({ port: 0 });
    const { status, stderr } = space.spawn(process.execPath, [
      FMSQL,
      'open',
      '--no-browser',
      '--port',
      new URL(taken.address).port,
    ]);
    taken.stop();
    assert.equal(status, 1);
    assert.match(stderr, /Cannot listen on port \d+ \(EADDRINUSE\)/);
  });
});
