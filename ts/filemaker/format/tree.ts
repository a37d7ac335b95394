/** Walks the file's one sorted tree of keys and values from start to end, holding a single sector at a time. */
import { damaged, type FormatError } from './format-error.js';
import type { Sectors } from './sectors.js';

/** Any other opcode has three bits for the kind of key, and three for the size of the value. */
const OPCODES = { pop: 0x40, nodeStart: 0x80, firstPush: 0x20 };
const VALUE_SIZES = [0, 1, 2, 4, 6, 8];
const END = -1;
const LEAVES_BETWEEN_REPORTS = 64;

/** Is told how many bytes of how many have been read. It throws to stop the reading. */
export type ReadingProgress = (done: number, total: number) => void;

export class Tree {
  /** The entry's key, with one character for each byte. */
  key = '';
  isNode = false;
  /** A value lies in `bytes` from `start` to `end`, until the next move. */
  readonly bytes: Buffer;
  start = 0;
  end = 0;

  private depth = 0;
  /** The entry was read, but lay above the depth that was asked for. */
  private isWaiting = false;
  private at = 0;
  private payloadEnd = 0;
  private leaves = 0;
  /** How deep the sector's chunks have gone. Each sector starts at the top, and pushes its way back down. */
  private level = 0;
  /** The latest key at each depth down to the entry's. The first `openNodes` of them are nodes. */
  private readonly path: string[] = [];
  private openNodes = 0;
  private isClosed = false;

  constructor(
    private readonly sectors: Sectors,
    private readonly onProgress: ReadingProgress,
  ) {
    this.bytes = sectors.bytes;
  }

  get fileSize(): number {
    return this.sectors.count * this.bytes.length;
  }

  /**
   * Moves to the next entry at `depth`, where 0 is the top, and passes over whatever lies deeper. Gives false when the
   * node that holds such entries has no more.
   */
  next(depth: number): boolean {
    do {
      if (!this.isWaiting) this.advance();
      this.isWaiting = this.depth < depth;
    } while (this.depth > depth);
    return !this.isWaiting;
  }

  /** Makes `next` give the current entry again. */
  putBack(): void {
    this.isWaiting = true;
  }

  damaged(fault: string): FormatError {
    return damaged(`${fault} in sector ${this.sectors.number}`);
  }

  private advance(): void {
    while (this.at < this.payloadEnd || this.enterLeaf()) {
      if (this.at < this.payloadEnd && this.readChunk()) return;
    }
    if (!this.isClosed) throw this.damaged('the data ends too early');
    this.depth = END;
  }

  private enterLeaf(): boolean {
    if (!this.sectors.readNextLeaf()) return false;
    [this.at, this.payloadEnd, this.level] = [this.sectors.payloadAt, this.sectors.payloadEnd, 0];
    if (this.leaves++ % LEAVES_BETWEEN_REPORTS === 0) this.onProgress(this.leaves * this.bytes.length, this.fileSize);
    return true;
  }

  /** Gives whether the chunk is a new entry. */
  protected readChunk(): boolean {
    const opcode = this.bytes[this.at++]!;
    if (opcode === OPCODES.pop) return this.pop();
    if (opcode === OPCODES.nodeStart) return false;
    const isNode = opcode >= OPCODES.firstPush;
    if (opcode > OPCODES.pop || (isNode && (opcode & 7) !== 0)) throw this.damaged('an unknown code');
    const key = this.readKey((opcode >> 3) & 3);
    const size = VALUE_SIZES[opcode & 7] ?? ((opcode & 7) === 6 ? this.byte() : this.byte() * 256 + this.byte());
    return this.enter(key, size, isNode);
  }

  protected pop(): false {
    if (this.level > 0) this.level--;
    else this.isClosed = true;
    return false;
  }

  /** Takes the next `size` bytes as the entry's value. Gives false for a push that only returns to an open node. */
  protected enter(key: string, size: number, isNode: boolean): boolean {
    this.start = this.at;
    this.end = this.at += size;
    if (this.at > this.payloadEnd) throw this.damaged('an entry that overruns');

    const { level, path } = this;
    if (isNode) this.level++;
    if (level <= this.depth && level < path.length && key <= path[level]!) {
      if (!isNode || key !== path[level]) throw this.damaged('entries out of order');
      if (level < this.openNodes) return false;
    }
    path[level] = this.key = key;
    this.depth = level;
    this.openNodes = this.level;
    this.isNode = isNode;
    this.isClosed = false;
    return true;
  }

  private readKey(kind: number): string {
    if (kind === 0) return String.fromCharCode(this.byte());
    if (kind === 1) return String.fromCharCode(this.byte(), this.byte());
    if (kind === 2) return String.fromCharCode(this.byte(), this.byte(), this.byte());
    return this.keyOf(this.byte());
  }

  protected keyOf(size: number): string {
    return this.bytes.toString('latin1', this.at, (this.at += size));
  }

  protected byte(): number {
    return this.bytes[this.at++] ?? 0;
  }
}
