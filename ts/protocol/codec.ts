/** Frames, messages and values as bytes. */
import { addExtension, Packr } from 'msgpackr';
import type { Reply } from './messages.js';
import { DateValue, DecimalValue, TimestampValue, TimeValue, type Value } from './values.js';

export const HEADER_SIZE = 8;
export const MAX_FRAME_SIZE = 512 * 1024 * 1024;
/** What a host takes from a client that has not logged in. */
export const LARGEST_LOGIN_FRAME = 64 * 1024;

/** The extension types, and the other kinds as native/wire/wire.h numbers them. */
export const WIRE_KINDS = { date: 1, time: 2, timestamp: 3, number: 4, double: 8, text: 9, bytes: 10 } as const;

/** Whether one encoded value is msgpack's float 32 or float 64. */
export const encodesReal = (encoded: Uint8Array): boolean => encoded[0] === 0xca || encoded[0] === 0xcb;

function integerBytes(integer: bigint, size: 4 | 8): Buffer {
  const bytes = Buffer.allocUnsafe(size);
  if (size === 4) bytes.writeInt32BE(Number(integer));
  else bytes.writeBigInt64BE(integer);
  return bytes;
}

addExtension({
  Class: DateValue,
  type: WIRE_KINDS.date,
  pack: ({ day }: DateValue) => integerBytes(BigInt(day), 4),
  unpack: (bytes: Buffer) => new DateValue(bytes.readInt32BE()),
});
for (const [Class, type] of [
  [TimeValue, WIRE_KINDS.time],
  [TimestampValue, WIRE_KINDS.timestamp],
] as const) {
  addExtension({
    Class,
    type,
    pack: ({ microseconds }: TimeValue | TimestampValue) => integerBytes(microseconds, 8),
    unpack: (bytes: Buffer) => new Class(bytes.readBigInt64BE()),
  });
}
addExtension({
  Class: DecimalValue,
  type: WIRE_KINDS.number,
  pack: ({ text }: DecimalValue) => Buffer.from(text),
  unpack: (bytes: Buffer) => new DecimalValue(bytes.toString()),
});

// `auto` gives a bigint only where a number would lose digits. msgpackr's declarations lack it, and `skipValues`.
const OPTIONS = { useRecords: false, variableMapSize: true, int64AsType: 'auto', skipValues: [undefined] } as const;
const packr = new Packr(OPTIONS as object);

const NO_ROWS = Buffer.alloc(0);

export interface Frame {
  /** Undefined in the empty frame, which cancels. */
  readonly message: unknown;
  readonly rows: Buffer;
}

/** `bytes` start with a frame's header. */
export const frameSize = (bytes: Buffer): number => HEADER_SIZE + bytes.readUInt32BE(0) + bytes.readUInt32BE(4);

/** `bytes` start with a whole frame, header and all. Throws if the message is not msgpack. */
export function decodeFrame(bytes: Buffer): Frame {
  const rowsAt = HEADER_SIZE + bytes.readUInt32BE(0);
  const end = rowsAt + bytes.readUInt32BE(4);
  const message: unknown = end === HEADER_SIZE ? undefined : packr.unpack(bytes, { start: HEADER_SIZE, end: rowsAt });
  return { message, rows: rowsAt === end ? NO_ROWS : bytes.subarray(rowsAt, end) };
}

const encodedColumns = new WeakMap<object, Buffer>();

/** A plan's columns are encoded once, though each statement that has its shape is sent them. */
export function encodeReply(reply: Reply): Buffer {
  const { columns } = reply;
  if (!columns) return packr.pack(reply);
  const entry = encodedColumns.get(columns) ?? Buffer.from(packr.pack({ columns }).subarray(1));
  encodedColumns.set(columns, entry);
  const encoded = Buffer.concat([packr.pack({ ...reply, columns: undefined }), entry]);
  // A small map's count is in its first byte.
  encoded[0]!++;
  return encoded;
}

export function encodeFrame(message: object, rows: Uint8Array = NO_ROWS): Buffer {
  const encoded = packr.pack(message);
  const header = Buffer.allocUnsafe(HEADER_SIZE);
  header.writeUInt32BE(encoded.length, 0);
  header.writeUInt32BE(rows.length, 4);
  return Buffer.concat([header, encoded, rows]);
}

function packable(value: Value): Value {
  return typeof value === 'bigint' && BigInt.asIntN(64, value) !== value ? new DecimalValue(String(value)) : value;
}

export function encodeValues(values: readonly Value[]): Buffer {
  const array = packr.pack(values.map(packable));
  return array.subarray(values.length < 16 ? 1 : values.length < 0x10000 ? 3 : 5);
}

export function decodeValues(rows: Buffer): Value[] {
  return rows.length === 0 ? [] : (packr.unpackMultiple(rows) as Value[]);
}
