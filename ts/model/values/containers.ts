/**
 * A container's streams, packed one after another: four bytes of type code, four of size (big-endian), and the bytes.
 * The main stream comes first. FNAM holds the file's name in UTF-8.
 */
import { SqlError } from '../errors.js';
import { LIMITS } from '../limits.js';

export interface Stream {
  readonly code: string;
  readonly bytes: Uint8Array;
}

const HEADER_SIZE = 8;
const DESCRIPTIVE_CODES = ['FNAM', 'SIZE', 'MAIN'];

const CODES_BY_EXTENSION = new Map(
  Object.entries({
    jpg: 'JPEG',
    jpeg: 'JPEG',
    gif: 'GIFf',
    png: 'PNGf',
    pdf: 'PDF ',
    tif: 'TIFF',
    tiff: 'TIFF',
    bmp: 'BMPf',
    eps: 'EPS ',
    emf: 'EMF+',
    jp2: 'JP2 ',
    psd: '8BPS',
  }),
);

const OTHER_CODES = 'FILE,EMBO,snd ,FPix,FORK,PCD ,PICT,PNTG,qtif,.SGI,META,METO,moov,TPIC,XMLO'.split(',');
export const STREAM_CODES: ReadonlySet<string> = new Set([
  ...CODES_BY_EXTENSION.values(),
  ...OTHER_CODES,
  ...DESCRIPTIVE_CODES,
]);

export function streamCodeFor(fileName: string): string {
  return CODES_BY_EXTENSION.get(/\.(\w+)$/.exec(fileName)?.[1]?.toLowerCase() ?? '') ?? 'FILE';
}

export function packContainer(streams: readonly Stream[]): Buffer {
  const parts = streams.flatMap(({ code, bytes }) => {
    if (bytes.length > LIMITS.containerBytes)
      throw new SqlError('tooLarge', `A container holds at most ${LIMITS.containerBytes / 2 ** 20} MiB.`);
    const header = Buffer.alloc(HEADER_SIZE, code, 'latin1');
    header.writeUInt32BE(bytes.length, 4);
    return [header, bytes];
  });
  return Buffer.concat(parts);
}

function* streamsOf(container: Buffer): Generator<{ code: string; bytes: Buffer }> {
  for (let at = 0; at + HEADER_SIZE <= container.length;) {
    const end = at + HEADER_SIZE + container.readUInt32BE(at + 4);
    yield { code: container.toString('latin1', at, at + 4), bytes: container.subarray(at + HEADER_SIZE, end) };
    at = end;
  }
}

/** The stream with this code, or without one the main stream. */
export function readStream(container: Buffer, code?: string): Buffer | null {
  for (const stream of streamsOf(container)) {
    if (stream.code === code) return stream.bytes;
    if (DESCRIPTIVE_CODES.includes(stream.code)) continue;
    if (code === undefined) return stream.bytes;
    if (code === 'MAIN') return Buffer.from(stream.code, 'latin1');
  }
  return null;
}
