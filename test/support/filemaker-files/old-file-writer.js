/** Writes a .fp5 file of one leaf, from the format's description. Values are bytes, or { legacy: pieces }. */
import fs from 'node:fs';
import { bytes, counted, pathInteger, word } from './encodings.js';

const KINDS = ['text', 'number', 'date', 'time', 'container'];

const value = (key, contents) => bytes(counted(bytes(key)), counted(bytes(contents)));
const node = (key, ...children) => bytes(0xc0 + bytes(key).length, key, ...children, 0xc0);

function fieldNode({ name, kind = 'text', role = 1 }, at) {
  return node(at + 1, value(1, name), value(2, bytes(role, 1 + KINDS.indexOf(kind), Buffer.alloc(10))));
}

function recordNode(values, at) {
  const entry = (given, field) =>
    given.legacy
      ? node(field + 1, ...given.legacy.map((piece, nth) => value(word(nth + 1, 2), piece)))
      : value(field + 1, given);
  return node(pathInteger(at + 1), ...values.map(entry));
}

export function writeOldFile(file, { fields, records, version = 'Pro 5.0' }) {
  const locale = bytes(0, ',,.', 0, '/:', 3, ' AM', 0, 0, 3, ' PM', Buffer.alloc(32));
  const definitions = node(3, node(5, ...fields.map(fieldNode)));
  const payload = bytes(node(2, value(13, locale)), definitions, node(5, ...records.map(recordNode)), 0xc0);
  const contents = Buffer.alloc(3 * 1024);
  Buffer.from('0001000000020001000500020002c0', 'hex').copy(contents);
  counted(Buffer.from(version)).copy(contents, 541);
  bytes(0, 0, word(0), word(1), word(1, 2), word(payload.length, 2), payload).copy(contents, 2048);
  fs.writeFileSync(file, contents);
  return file;
}
