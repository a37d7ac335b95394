/** Containers, repetitions, and the checks on a value that is about to be stored. */
import { SqlError } from '../../model/errors.js';
import { type BaseTable, type Field, quoteName, type ValueType } from '../../model/schema.js';
import type { Cell } from '../../model/values/cells.js';
import { packContainer, readStream, streamCodeFor } from '../../model/values/containers.js';
import { type NumberCell, wholePart } from '../../model/values/numbers.js';
import { packRepetitions, unpackRepetitions } from '../../model/values/repetitions.js';
import { checkTextLength, countCodePoints } from '../../model/values/text.js';

export interface FieldInTable {
  readonly table: BaseTable;
  readonly field: Field;
}

export function describeField({ table, field }: FieldInTable): string {
  return `${quoteName(table.name)}.${quoteName(field.name)}`;
}

/** `limit` is the most that the field now allows. Gives the type that the field must widen to, if any. */
export function typeToFit(text: string, limit: number, target: FieldInTable): ValueType | undefined {
  const { maxLength } = target.field;
  if (text.length <= limit) return undefined;
  checkTextLength(text.length);
  if (maxLength === undefined) return { kind: 'text', length: 2 ** Math.ceil(Math.log2(text.length)) };
  const length = countCodePoints(text);
  if (length <= maxLength) return undefined;
  throw new SqlError('valueTooLong', `${describeField(target)} takes at most ${maxLength} characters, not ${length}.`);
}

export const CONTAINER_ROUTINES = {
  readStream: (container: Buffer, code?: string): Cell => readStream(container, code),
  /** FileMaker shows `?` for bytes that came without a name. */
  fileName: (container: Buffer): Cell => readStream(container, 'FNAM')?.toString() ?? '?',
  putStream: (content: Buffer | string, code: string): Cell => packContainer([{ code, bytes: Buffer.from(content) }]),
  putFile: (content: Buffer | string, name: string): Cell =>
    packContainer([
      { code: streamCodeFor(name), bytes: Buffer.from(content) },
      { code: 'FNAM', bytes: Buffer.from(name) },
    ]),
  repetition: (packed: Buffer, number: NumberCell): Cell => unpackRepetitions(packed).get(wholePart(number)) ?? null,
};

/** `changes` alternates a repetition's number and its new cell. */
export function withRepetitions(packed: Buffer | null, ...changes: Cell[]): Buffer {
  const repetitions = unpackRepetitions(packed);
  for (let at = 0; at < changes.length; at += 2) repetitions.set(changes[at] as number, changes[at + 1] ?? null);
  return packRepetitions(repetitions);
}
