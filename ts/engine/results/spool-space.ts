/** The memory and the one temporary file that a connection's cursors share, so that forgotten ones cost little. */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { isSystemError, SqlError } from '../../model/errors.js';
import { LIMITS } from '../../model/limits.js';
import { allowances, describeBytes, orRaise } from '../../storage/allowances.js';

const BLOCK_BYTES = 32 * 1024;
const MOST_BYTES_IN_MEMORY = 4 * 1024 * 1024;
/** The disk may also hold databases, so this much of it is left for their commits, or a tenth if that is less. */
const RESERVE_BYTES = 256 * 1024 * 1024;
const BLOCKS_BETWEEN_LOOKS = 32;

/** Opens a file and unlinks it, so that it goes with the process whatever happens. */
function openTemporaryFile(): number {
  const file = path.join(os.tmpdir(), `fmsql-${crypto.randomUUID()}`);
  const descriptor = fs.openSync(file, 'wx+', 0o600);
  fs.unlinkSync(file);
  return descriptor;
}

function noRoom(cause: string | undefined): SqlError {
  return new SqlError(
    'diskFull',
    `The rows of an open cursor could not be kept in ${os.tmpdir()} (${cause}). Make room there.`,
  );
}

function checkFreeSpace(): void {
  const { blocks, bavail, bsize } = fs.statfsSync(os.tmpdir());
  if (bavail * bsize < Math.min(RESERVE_BYTES, (blocks * bsize) / 10)) throw noRoom('nearly full');
}

export class SpoolSpace {
  private cursors = 0;
  private bytesInMemory = 0;
  private descriptor: number | undefined;
  private blocksInFile = 0;
  private freeBlocks: number[] = [];

  /** Counts a cursor that has rows left. */
  addCursor(): void {
    const most = LIMITS.openCursors;
    if (this.cursors >= most)
      throw new SqlError(
        'tooLarge',
        `A connection can have at most ${most.toLocaleString('en')} cursors with unread rows. Close some.`,
      );
    this.cursors++;
  }

  removeCursor(): void {
    this.cursors--;
  }

  get hasMemory(): boolean {
    return this.bytesInMemory < MOST_BYTES_IN_MEMORY;
  }

  /** `bytes` is negative for memory that is given back. */
  useMemory(bytes: number): void {
    this.bytesInMemory += bytes;
  }

  /** Gives the blocks of the file that now hold the bytes. */
  write(bytes: Buffer): number[] {
    const blocks: number[] = [];
    try {
      for (let at = 0; at < bytes.length;) {
        if (at % BLOCK_BYTES === 0) blocks.push(this.freeBlocks.pop() ?? this.newBlock());
        const within = at % BLOCK_BYTES;
        const size = Math.min(BLOCK_BYTES - within, bytes.length - at);
        this.descriptor ??= openTemporaryFile();
        at += fs.writeSync(this.descriptor, bytes, at, size, blocks.at(-1)! * BLOCK_BYTES + within);
      }
      return blocks;
    } catch (error) {
      this.free(blocks);
      throw isSystemError(error) ? noRoom(error.code) : error;
    }
  }

  read(blocks: readonly number[], size: number): Buffer {
    const bytes = Buffer.allocUnsafe(size);
    blocks.forEach((block, nth) => {
      const wanted = Math.min(BLOCK_BYTES, size - nth * BLOCK_BYTES);
      if (fs.readSync(this.descriptor!, bytes, nth * BLOCK_BYTES, wanted, block * BLOCK_BYTES) !== wanted)
        throw new SqlError('diskFull', 'A temporary file was cut short.');
    });
    return bytes;
  }

  /** Blocks are used again, and the file goes with the last of them. */
  free(blocks: readonly number[]): void {
    for (const block of blocks) this.freeBlocks.push(block);
    if (this.freeBlocks.length < this.blocksInFile) return;
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
    this.blocksInFile = 0;
    this.freeBlocks = [];
  }

  private newBlock(): number {
    const { spool } = allowances();
    if (this.blocksInFile * BLOCK_BYTES >= spool)
      throw new SqlError(
        'tooLarge',
        `The unread rows of this connection's cursors would take more than ${describeBytes(spool)}. ` +
          `Read a large result to its end before doing anything else, or ask for fewer rows${orRaise('--max-spool')}.`,
      );
    if (this.blocksInFile % BLOCKS_BETWEEN_LOOKS === BLOCKS_BETWEEN_LOOKS - 1) checkFreeSpace();
    return this.blocksInFile++;
  }
}
