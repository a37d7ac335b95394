/** Batches that wait for the client. All but the first few go to a temporary file, so memory stays bounded. */
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { SqlError } from '../../model/errors.js';

export interface Batch {
  readonly rows: Buffer;
  /** The position of its first row in the result. */
  readonly first: number;
  readonly count: number;
}

type Entry = Omit<Batch, 'rows'> & { readonly size: number; readonly content: Buffer | number };

const MOST_BYTES_IN_MEMORY = 512 * 1024;

/** Opens a file and unlinks it, so that it goes with the process whatever happens. */
function openTemporaryFile(): number {
  const file = path.join(os.tmpdir(), `fmsql-${crypto.randomUUID()}`);
  const descriptor = fs.openSync(file, 'wx+', 0o600);
  fs.unlinkSync(file);
  return descriptor;
}

export class Spool {
  private readonly entries: Entry[] = [];
  private bytesInMemory = 0;
  private descriptor: number | undefined;
  private fileSize = 0;

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  push({ rows, first, count }: Batch): void {
    const staysInMemory = this.isEmpty || this.bytesInMemory + rows.length <= MOST_BYTES_IN_MEMORY;
    this.entries.push({ first, count, size: rows.length, content: staysInMemory ? rows : this.write(rows) });
    if (staysInMemory) this.bytesInMemory += rows.length;
  }

  shift(): Batch | undefined {
    const entry = this.entries.shift();
    if (entry && typeof entry.content !== 'number') this.bytesInMemory -= entry.size;
    return entry && this.read(entry);
  }

  /** The batch that holds this row. */
  at(position: number): Batch | undefined {
    let [low, high] = [0, this.entries.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.entries[middle]!.first <= position) low = middle;
      else high = middle - 1;
    }
    const entry = this.entries[low];
    return entry && position >= entry.first && position < entry.first + entry.count ? this.read(entry) : undefined;
  }

  close(): void {
    this.entries.length = 0;
    if (this.descriptor !== undefined) fs.closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private write(rows: Buffer): number {
    try {
      fs.writeFileSync((this.descriptor ??= openTemporaryFile()), rows);
    } catch (error) {
      const { code } = error as NodeJS.ErrnoException;
      throw new SqlError(
        'diskFull',
        `The rows of an open cursor could not be kept in ${os.tmpdir()} (${code}). Make room there.`,
      );
    }
    return (this.fileSize += rows.length) - rows.length;
  }

  private read({ first, count, size, content }: Entry): Batch {
    if (typeof content !== 'number') return { rows: content, first, count };
    const rows = Buffer.allocUnsafe(size);
    if (fs.readSync(this.descriptor!, rows, 0, size, content) !== size)
      throw new SqlError('diskFull', 'A temporary file was cut short.');
    return { rows, first, count };
  }
}
