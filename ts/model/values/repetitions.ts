/** The repetitions that have a value, packed as one msgpack array: number, cell, number, cell, in ascending order. */
import { Packr } from 'msgpackr';
import type { Cell } from './cells.js';

const packr = new Packr({ useRecords: false, int64AsType: 'bigint' });

export function unpackRepetitions(packed: Buffer | null): Map<number, Cell> {
  const flat = packed ? (packr.unpack(packed) as Cell[]) : [];
  const repetitions = new Map<number, Cell>();
  for (let at = 0; at < flat.length; at += 2) repetitions.set(flat[at] as number, flat[at + 1] ?? null);
  return repetitions;
}

export function packRepetitions(repetitions: ReadonlyMap<number, Cell>): Buffer {
  const filled = [...repetitions].filter(([, cell]) => cell !== null);
  return Buffer.from(packr.pack(filled.sort(([left], [right]) => left - right).flat()));
}
