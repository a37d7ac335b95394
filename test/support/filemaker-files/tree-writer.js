/** Streams a sorted tree of keys and values into the sectors of a .fmp12 or .fp7 file. */
import fs from 'node:fs';
import { bytes, isLatin1, pathInteger, storedText, word } from './encodings.js';

const SECTOR = 4096;
const PAYLOAD = 20;
const PIECE = 1000;
const FIXED_SIZES = [0, 1, 2, 4, 6, 8];
const [POP, NODE_START] = [0x40, 0x80];

/** A key is a number or its bytes. */
const keyBytes = (key) => (typeof key === 'number' ? pathInteger(key) : Buffer.from(key));

export class TreeWriter {
  #descriptor;
  #sector = Buffer.alloc(SECTOR);
  #at = PAYLOAD;
  #path = [];
  #leaves = 0;
  #last = 1;
  #place;

  /** With `scattered`, each run of eight leaves lies backwards, so the first is not sector 2. */
  constructor(file, { format = 'fmp12', scattered = false } = {}) {
    this.#descriptor = fs.openSync(file, 'w');
    this.#place = (leaf) => 2 + (scattered ? leaf ^ 7 : leaf);
    const header = Buffer.alloc(SECTOR);
    bytes(Buffer.from('0001000000020001000500020002c0', 'hex'), 'HBAM7').copy(header);
    header[521] = format === 'fmp12' ? 0x1e : 0x1d;
    bytes(...(format === 'fmp12' ? [8, 'Pro 12.0'] : [7, 'Pro 7.0'])).copy(header, 541);
    fs.writeSync(this.#descriptor, header);
  }

  node(key, writeChildren) {
    const push = keyBytes(key);
    this.#makeRoom(push.length + 4);
    this.#push(push);
    this.#sector[this.#at++] = NODE_START;
    this.#path.push(push);
    writeChildren();
    this.#path.pop();
    this.#sector[this.#at++] = POP;
  }

  value(key, value) {
    const raw = keyBytes(key);
    const fixed = FIXED_SIZES.indexOf(value.length);
    const sizeKind = fixed >= 0 ? fixed : value.length < 256 ? 6 : 7;
    this.#makeRoom(raw.length + value.length + 4);
    this.#key(sizeKind, raw);
    if (sizeKind >= 6) this.#at = this.#sector.writeUIntBE(value.length, this.#at, sizeKind - 5);
    this.#at += value.copy(this.#sector, this.#at);
  }

  longValue(key, value, header = [], writeStyles = () => {}) {
    this.node(key, () => {
      this.value(0, bytes(word(value.length), ...header));
      for (let at = 0; at < value.length; at += PIECE) this.value(1 + at / PIECE, value.subarray(at, at + PIECE));
      writeStyles();
    });
  }

  binary(key, value) {
    if (value.length > PIECE) this.longValue(key, value);
    else this.value(key, value);
  }

  text(key, text, { styled = false } = {}) {
    const stored = storedText(text);
    if (styled) {
      this.longValue(key, stored, [word(text.length), word(5)], () => this.node([0xff], () => this.value(1, word(7))));
    } else if (stored.length > PIECE || !isLatin1(text)) this.longValue(key, stored, [word(text.length)]);
    else this.value(key, stored);
  }

  /** The index has `levels` levels, and only the first entry of each, which is all that leads to the first leaf. */
  close(levels = 1) {
    this.#sector[this.#at++] = POP;
    this.#writeLeaf(true);
    let child = this.#place(0);
    for (let level = 1; level <= levels; level++) {
      const number = level === levels ? 1 : this.#last + 1;
      this.#at = PAYLOAD + bytes(0x1b, 0, 1, word(child)).copy(this.#sector, PAYLOAD);
      this.#writeSector(number, 0, number === 1 ? this.#last : 0, level);
      child = number;
    }
    fs.closeSync(this.#descriptor);
  }

  #key(opcode, key) {
    this.#sector[this.#at++] = opcode | (Math.min(key.length - 1, 3) << 3);
    if (key.length > 3) this.#sector[this.#at++] = key.length;
    for (const byte of key) this.#sector[this.#at++] = byte;
  }

  #push(key) {
    this.#key(0x20, key);
  }

  /** Leaves room for the pops too. */
  #makeRoom(size) {
    if (this.#at + size + this.#path.length + 1 <= SECTOR) return;
    this.#writeLeaf(false);
    for (const key of this.#path) this.#push(key);
  }

  #writeLeaf(isLast) {
    const leaf = this.#leaves++;
    this.#writeSector(this.#place(leaf), leaf === 0 ? 0 : this.#place(leaf - 1), isLast ? 0 : this.#place(leaf + 1), 0);
  }

  #writeSector(number, previous, next, level) {
    bytes(word(0), word(previous), word(next), word(level, 2), word(SECTOR - this.#at, 2)).copy(this.#sector);
    fs.writeSync(this.#descriptor, this.#sector, 0, SECTOR, number * SECTOR);
    this.#last = Math.max(this.#last, number);
    this.#sector.fill(0);
    this.#at = PAYLOAD;
  }
}
