/** The lowest layer of a FileMaker file: a header, then a B-tree of sectors whose leaves form a chain. */
import fs from 'node:fs';
import { damaged, FormatError } from './format-error.js';
import { CURRENT_LAYOUT, OLD_LAYOUT, type SectorLayout } from './sector-layouts.js';

const SIGNATURE = Buffer.from('0001000000020001000500020002c0', 'hex');
const HEADER = { markAt: 15, markEnd: 20, generationAt: 541, size: 1024 };
const OLD_GENERATIONS = /^.Pro [35]\.0/s;
const ROOT = 1;

/** Whether this is a FileMaker file of any generation, readable or not. */
export function hasSignature(descriptor: number): boolean {
  const start = Buffer.alloc(SIGNATURE.length);
  return fs.readSync(descriptor, start, 0, start.length, 0) === start.length && start.equals(SIGNATURE);
}

function cutOff(size: number, expected?: number): FormatError {
  const of = expected === undefined ? '' : ` of ${expected.toLocaleString('en')}`;
  return new FormatError(`it is cut off after ${size.toLocaleString('en')}${of} bytes. Copy or download it again.`);
}

function layoutOf(header: Buffer, size: number): SectorLayout {
  const mark = header.toString('latin1', HEADER.markAt, HEADER.markEnd);
  if (mark === 'HBAM7') return CURRENT_LAYOUT;
  if (mark === 'HBAMe')
    throw new FormatError('it is encrypted. Its owner can save an unencrypted copy, or an export, from FileMaker.');
  if (size < HEADER.size) throw cutOff(size);
  if (OLD_GENERATIONS.test(header.toString('latin1', HEADER.generationAt))) return OLD_LAYOUT;
  throw new FormatError('it is of a generation that fmsql cannot read. Import an export of it instead.');
}

export class Sectors {
  readonly count: number;
  /** The sector that was read last. It is overwritten by the next. */
  readonly bytes: Buffer;
  number = 0;
  private readonly layout: SectorLayout;
  private hasStarted = false;

  constructor(private readonly descriptor: number) {
    if (!hasSignature(descriptor)) throw new FormatError('it is not a FileMaker file.');
    const { size } = fs.fstatSync(descriptor);
    const header = Buffer.alloc(HEADER.size);
    fs.readSync(descriptor, header, 0, HEADER.size, 0);
    this.layout = layoutOf(header, size);
    this.bytes = Buffer.alloc(this.layout.size);
    if (this.fill(ROOT) < this.layout.size) throw cutOff(size);
    this.count = this.bytes.readUInt32BE(this.layout.nextAt) + 1;
    if (size < this.startOf(this.count)) throw cutOff(size, this.startOf(this.count));
  }

  /** Whether it is a .fp3 or .fp5 file. */
  get isOld(): boolean {
    return this.layout === OLD_LAYOUT;
  }

  get payloadAt(): number {
    return this.layout.payloadAt;
  }

  get payloadEnd(): number {
    return this.layout.payloadEnd(this.bytes);
  }

  /** Gives false after the last leaf. As each leaf must name the one before it, the chain cannot loop. */
  readNextLeaf(): boolean {
    const previous = this.hasStarted ? this.number : 0;
    if (this.hasStarted) {
      // The root's link is the file's last sector.
      const next = this.number === ROOT ? 0 : this.bytes.readUInt32BE(this.layout.nextAt);
      if (next === 0) return false;
      this.read(next);
    } else {
      this.descend();
    }
    this.hasStarted = true;
    if (this.level !== 0 || this.bytes.readUInt32BE(this.layout.previousAt) !== previous)
      throw damaged(`sector ${this.number} is out of place`);
    return true;
  }

  private get level(): number {
    return this.layout.level(this.bytes);
  }

  private descend(): void {
    this.read(ROOT);
    for (let level = this.level; level > 0; level = this.level) {
      this.read(this.firstChild());
      if (this.level >= level) throw damaged(`sector ${this.number} is out of place`);
    }
  }

  private firstChild(): number {
    const at = this.layout.firstChildAt(this.bytes);
    if (at === undefined || at + 4 > this.payloadEnd) throw damaged(`index sector ${this.number} has no entry`);
    return this.bytes.readUInt32BE(at);
  }

  private startOf(number: number): number {
    return (number + this.layout.sectorsBefore) * this.layout.size;
  }

  private fill(number: number): number {
    return fs.readSync(this.descriptor, this.bytes, 0, this.bytes.length, this.startOf(number));
  }

  private read(number: number): void {
    if (number < ROOT || number >= this.count) throw damaged(`sector ${this.number} points outside the file`);
    const size = this.fill(number);
    if (size < this.bytes.length) throw cutOff(this.startOf(number) + size, this.startOf(this.count));
    this.number = number;
    if (this.bytes[0] !== 0) throw damaged(`sector ${number} is in use but marked as deleted`);
    if (this.payloadEnd < this.payloadAt || this.payloadEnd > size)
      throw damaged(`sector ${number} has an impossible length`);
  }
}
