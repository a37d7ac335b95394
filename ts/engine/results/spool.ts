/** One cursor's batches that wait for the client. All but the first few go to a temporary file. */
import type { SpoolSpace } from './spool-space.js';

export interface Batch {
  readonly rows: Buffer;
  /** The position of its first row in the result. */
  readonly first: number;
  readonly count: number;
}

/** `content` is the rows, or their blocks in the file. */
type Entry = Omit<Batch, 'rows'> & { readonly size: number; readonly content: Buffer | number[] };

const MOST_BYTES_IN_MEMORY = 512 * 1024;

export class Spool {
  private readonly entries: Entry[] = [];
  private bytesInMemory = 0;

  constructor(private readonly space: SpoolSpace) {}

  get isEmpty(): boolean {
    return this.entries.length === 0;
  }

  get bytes(): number {
    return this.entries.reduce((sum, { size }) => sum + size, 0);
  }

  all(): Batch[] {
    return this.entries.map((entry) => this.read(entry));
  }

  push({ rows, first, count }: Batch): void {
    const { space } = this;
    const size = rows.length;
    const staysInMemory = space.hasMemory && (this.isEmpty || this.bytesInMemory + size <= MOST_BYTES_IN_MEMORY);
    this.entries.push({ first, count, size, content: staysInMemory ? rows : space.write(rows) });
    if (staysInMemory) this.useMemory(size);
  }

  shift(): Batch | undefined {
    const entry = this.entries[0];
    const batch = entry && this.read(entry);
    if (entry) this.release(this.entries.shift()!);
    return batch;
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

  clear(): void {
    for (const entry of this.entries) this.release(entry);
    this.entries.length = 0;
  }

  private useMemory(bytes: number): void {
    this.bytesInMemory += bytes;
    this.space.useMemory(bytes);
  }

  private release({ content, size }: Entry): void {
    if (Array.isArray(content)) this.space.free(content);
    else this.useMemory(-size);
  }

  private read({ first, count, size, content }: Entry): Batch {
    return { rows: Array.isArray(content) ? this.space.read(content, size) : content, first, count };
  }
}
