/** Turns one of FileMaker's objects into a container's cell. */
import { packContainer, streamCodeFor } from '../../model/values/containers.js';
import type { FileObject, FileStream } from '../format/containers.js';
import { LARGEST_VALUE } from '../format/values.js';
import { ExternalContainers } from './external-containers.js';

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

function pack(main: FileStream, { streams, fileName }: FileObject): Buffer {
  const others = streams.filter((stream) => stream.code !== main.code && stream.code !== 'MAIN');
  const name = fileName === undefined ? [] : [{ code: 'FNAM', bytes: Buffer.from(fileName) }];
  return packContainer([...[main, ...others].flatMap(({ code, bytes }) => (bytes ? { code, bytes } : [])), ...name]);
}

/** Why a container has no contents to give, and where they were. */
export interface MissingContents {
  readonly reason: string;
  readonly path?: string;
}

const OUTSIDE = 'Its contents are stored outside the file';

function externalCell(object: FileObject, containers: ExternalContainers): Buffer | MissingContents {
  const file = object.external?.file;
  if (!file) return { reason: OUTSIDE, path: object.path };
  const bytes = containers.read(file);
  if (bytes) return pack({ code: streamCodeFor(file.name), size: bytes.length, bytes }, object);
  return { reason: `${OUTSIDE}, and are missing, changed or in secure storage`, path: containers.pathOf(file) };
}

export function containerCell(object: FileObject, containers: ExternalContainers): Buffer | MissingContents {
  if (object.external) return externalCell(object, containers);
  const { path } = object;
  const main = mainStream(object);
  if (main && main.size > LARGEST_VALUE)
    return { reason: `Its contents are larger than ${LARGEST_VALUE / 2 ** 20} MiB`, path };
  if (!main?.bytes) return { reason: OUTSIDE, path };
  return main.code === COMPRESSED ? { reason: 'Its contents are compressed', path } : pack(main, object);
}
