import assert from 'node:assert/strict';
import { once } from 'node:events';
import net from 'node:net';
import tls from 'node:tls';
import { valueText } from '../../dist/engine/session/database.js';
import { decodeFrame, decodeValues, encodeFrame, encodeValues, MAX_FRAME_SIZE } from '../../dist/protocol/codec.js';
import { readFrame } from '../../dist/protocol/socket-frames.js';

/** Speaks the protocol to a host on loopback, as a driver does. An error reply is thrown, with `state` and `code`. */
export class WireClient {
  lastStatement = 0;

  constructor(socket) {
    this.socket = socket.on('error', () => socket.destroy());
  }

  static async open(port, { secure = false } = {}) {
    const address = { host: '127.0.0.1', port, noDelay: true };
    const socket = secure ? tls.connect({ ...address, rejectUnauthorized: false }) : net.connect(address);
    await once(socket, secure ? 'secureConnect' : 'connect');
    return new WireClient(socket);
  }

  send(message, values = []) {
    this.socket.write(encodeFrame(message, encodeValues(values)));
  }

  /** Gives nothing once the host has closed the channel. */
  async next() {
    const frame = await readFrame(this.socket, MAX_FRAME_SIZE);
    if (typeof frame === 'string') return undefined;
    const { message, rows } = decodeFrame(frame);
    return { ...message, values: decodeValues(rows) };
  }

  async reply() {
    const reply = (await this.next()) ?? { error: { state: '08S01', message: 'closed' } };
    if (reply.error) throw Object.assign(new Error(reply.error.message), reply.error);
    return reply;
  }

  ask(message, values) {
    this.send(message, values);
    return this.reply();
  }

  run(sql, ...values) {
    return this.ask({ op: 'execute', statement: 0, sql }, values);
  }

  /** Each row as text: `a|b`, with `NULL` for NULL. */
  async readRows(statement, first, width = first.columns.length) {
    const rows = [];
    for (let reply = first; ; reply = await this.ask({ op: 'fetch', statement })) {
      const texts = reply.values.map((value) => valueText(value) ?? 'NULL');
      for (let at = 0; at < texts.length; at += width) rows.push(texts.slice(at, at + width).join('|'));
      if (reply.done) return rows;
    }
  }

  async rows(sql, ...values) {
    return this.readRows(0, await this.run(sql, ...values));
  }

  async gives(sql, expected) {
    assert.deepEqual(await this.rows(sql), [expected].flat(), sql);
  }

  async catalog(call, args = {}) {
    return this.readRows(0, await this.ask({ op: 'catalog', statement: 0, call, arguments: args }));
  }

  begin() {
    return this.ask({ op: 'configure', autocommit: false });
  }

  close() {
    this.socket.destroy();
  }
}
