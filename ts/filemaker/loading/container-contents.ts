/** Turns one of FileMaker's objects into a container's cell. */
import { packContainer, streamCodeFor } from '../../model/values/containers.js';
import type { FileObject, FileStream } from '../format/containers.js';
import { LARGEST_VALUE } from '../format/values.js';

/** Streams that describe the contents, or accompany them. */
const SIDE_CODES = ['SIZE', 'MAIN', 'DPI_', 'FORK'];
const COMPRESSED = 'ZLIB';

/** An image may come with a preview in another format, so the file's name has a say. */
function mainStream({ streams, fileName = '' }: FileObject): FileStream | undefined {
  const coded = (code: string | undefined): FileStream | undefined => streams.find((stream) => stream.code === code);
  return (
    coded('FILE') ??
    coded(COMPRESSED) ??
    coded(coded('MAIN')?.bytes?.toString('latin1')) ??
    coded(streamCodeFor(fileName)) ??
    streams.find(({ code }) => !SIDE_CODES.includes(code))
  );
}

/** Gives the cell, or the reason why there is none. */
export function containerCell(object: FileObject): Buffer | string {
  const main = mainStream(object);
  if (main && main.size > LARGEST_VALUE) return `Its contents are larger than ${LARGEST_VALUE / 2 ** 20} MiB`;
  if (!main?.bytes) return 'Its contents are stored outside the file';
  if (main.code === COMPRESSED) return 'Its contents are compressed';
  const others = object.streams.filter((stream) => stream !== main && stream.code !== 'MAIN');
  const name = object.fileName === undefined ? [] : [{ code: 'FNAM', bytes: Buffer.from(object.fileName) }];
  return packContainer([...[main, ...others].flatMap(({ code, bytes }) => (bytes ? { code, bytes } : [])), ...name]);
}
