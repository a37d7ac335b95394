/** The lowest layer of a .fmp12 or .fp7 file: a header, then a B-tree of sectors whose leaves form a chain. */
import fs from 'node:fs';
import { damaged, FormatError } from './format-error.js';

export const SECTOR_SIZE = 4096;
export const PAYLOAD_AT = 20;

const SIGNATURE = Buffer.from('0001000000020001000500020002c0', 'hex');
const HEADER = { markAt: 15, markEnd: 20, generationAt: 521 };
const FMP12_GENERATION = 0x1e;
const SECTOR = { deletedAt: 0, previousAt: 4, nextAt: 8, levelAt: 12, unusedAt: 14 };
const ROOT = 1;

/** An index sector begins with the lower bound of its first child. A push is the only chunk that may come before. */
const INDEX_CHUNK = { kindMask: 0x3f, nodeStart: 0x80, firstPush: 0x20, childSize: 3 };

export type FormatVersion = 'fmp12' | 'fp7';

/** Whether this is a FileMaker file of any generation, readable or not. */
export function hasSignature(descriptor: number): boolean {
  const start = Buffer.alloc(SIGNATURE.length);
  return fs.readSync(descriptor, start, 0, start.length, 0) === start.length && start.equals(SIGNATURE);
}

function cutOff(size: number, expected?: number): FormatError {
  const of = expected === undefined ? '' : ` of ${expected.toLocaleString('en')}`;
  return new FormatError(`it is cut off after ${size.toLocaleString('en')}${of} bytes. Copy or download it again.`);
}

function formatOf(header: Buffer): FormatVersion {
  const mark = header.toString('latin1', HEADER.markAt, HEADER.markEnd);
  if (mark === 'HBAM7') return header[HEADER.generationAt] === FMP12_GENERATION ? 'fmp12' : 'fp7';
  throw new FormatError(
    mark === 'HBAMe'
      ? 'it is encrypted. Its owner can save an unencrypted copy, or an export, from FileMaker.'
      : 'it is an fp3 or fp5 file, from FileMaker 6 or earlier. Convert it in FileMaker 7 to 11, or import an export.',
  );
}

export class Sectors {
  readonly format: FormatVersion;
  readonly count: number;
  /** The sector that was read last. It is overwritten by the next. */
  readonly bytes = Buffer.alloc(SECTOR_SIZE);
  number = 0;
  private hasStarted = false;

  constructor(private readonly descriptor: number) {
    if (!hasSignature(descriptor)) throw new FormatError('it is not a FileMaker file.');
    const { size } = fs.fstatSync(descriptor);
    if (size < HEADER.markEnd) throw cutOff(size);
    fs.readSync(descriptor, this.bytes, 0, SECTOR_SIZE, 0);
    this.format = formatOf(this.bytes);
    if (fs.readSync(descriptor, this.bytes, 0, SECTOR_SIZE, SECTOR_SIZE) < SECTOR_SIZE) throw cutOff(size);
    this.count = this.bytes.readUInt32BE(SECTOR.nextAt) + 1;
    if (size < this.count * SECTOR_SIZE) throw cutOff(size, this.count * SECTOR_SIZE);
  }

  get payloadEnd(): number {
    return SECTOR_SIZE - this.bytes.readUInt16BE(SECTOR.unusedAt);
  }

  /** Gives false after the last leaf. As each leaf must name the one before it, the chain cannot loop. */
  readNextLeaf(): boolean {
    const previous = this.hasStarted ? this.number : 0;
    if (this.hasStarted) {
      // The root's link is the file's last sector.
      const next = this.number === ROOT ? 0 : this.bytes.readUInt32BE(SECTOR.nextAt);
      if (next === 0) return false;
      this.read(next);
    } else {
      this.descend();
    }
    this.hasStarted = true;
    if (this.level !== 0 || this.bytes.readUInt32BE(SECTOR.previousAt) !== previous)
      throw damaged(`sector ${this.number} is out of place`);
    return true;
  }

  private get level(): number {
    return this.bytes.readUInt16BE(SECTOR.levelAt);
  }

  private descend(): void {
    this.read(ROOT);
    for (let level = this.level; level > 0; level = this.level) {
      this.read(this.firstChild());
      if (this.level >= level) throw damaged(`sector ${this.number} is out of place`);
    }
  }

  private firstChild(): number {
    const { bytes, payloadEnd } = this;
    for (let at = PAYLOAD_AT; at + 2 < payloadEnd;) {
      const opcode = bytes[at++]!;
      if (opcode === INDEX_CHUNK.nodeStart) continue;
      const keySize = ((opcode >> 3) & 3) + 1;
      // A counted key of no length is followed by one more byte.
      at += keySize < 4 ? keySize : 1 + (bytes[at] || 1);
      if ((opcode & INDEX_CHUNK.kindMask) >= INDEX_CHUNK.firstPush) continue;
      if ((opcode & 7) === INDEX_CHUNK.childSize && at + 4 <= payloadEnd) return bytes.readUInt32BE(at);
      break;
    }
    throw damaged(`index sector ${this.number} has no entry`);
  }

  private read(number: number): void {
    if (number < ROOT || number >= this.count) throw damaged(`sector ${this.number} points outside the file`);
    const size = fs.readSync(this.descriptor, this.bytes, 0, SECTOR_SIZE, number * SECTOR_SIZE);
    if (size < SECTOR_SIZE) throw cutOff(number * SECTOR_SIZE + size, this.count * SECTOR_SIZE);
    this.number = number;
    if (this.bytes[SECTOR.deletedAt] !== 0) throw damaged(`sector ${number} is in use but marked as deleted`);
    if (this.payloadEnd < PAYLOAD_AT) throw damaged(`sector ${number} has an impossible length`);
  }
}
