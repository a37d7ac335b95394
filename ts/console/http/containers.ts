/** Sends a container's contents. Only a raster picture is shown: SVG, HTML and PDF can hold scripts. */
import type { ServerResponse } from 'node:http';
import { quoteName } from '../../model/schema.js';
import { extensionFor, safeName, shortened } from '../../transfer/writing/file-folder.js';
import type { Viewers } from '../viewers.js';
import { attachment, Refusal } from './messages.js';

/** By their first bytes. A container's name and type code prove nothing. */
const RASTER_TYPES: readonly (readonly [RegExp, string])[] = [
  [/^\xff\xd8\xff/, 'image/jpeg'],
  [/^\x89PNG\r\n\x1a\n/, 'image/png'],
  [/^GIF8[79]a/, 'image/gif'],
  [/^RIFF[^]{4}WEBP/, 'image/webp'],
  [/^BM[^]{4}\0{4}/, 'image/bmp'],
];

function rasterType(bytes: Uint8Array): string | undefined {
  const start = String.fromCharCode(...bytes.subarray(0, 12));
  return RASTER_TYPES.find(([mark]) => mark.test(start))?.[1];
}

function containerQuery(place: URLSearchParams): string {
  const [table, field, repetition, row] = ['table', 'field', 'repetition', 'row'].map((key) => place.get(key) ?? '');
  if (!/^\d+$/.test(repetition!) || !/^\d+$/.test(row!)) throw new Refusal(400, 'Give the repetition and the row.');
  const column = `${quoteName(field!)}${repetition === '1' ? '' : `[${repetition}]`}`;
  return `SELECT ${column} AS bytes, CAST(${column} AS VARCHAR) AS name FROM ${quoteName(table!)} WHERE ROWID = ${row}`;
}

/** Asked for a picture, it answers any other contents with none. */
export async function sendContainer(
  response: ServerResponse,
  viewers: Viewers,
  place: URLSearchParams,
  { asPicture, signal }: { asPicture: boolean; signal: AbortSignal },
): Promise<void> {
  const sql = containerQuery(place);
  const [row] = await viewers.use({ file: place.get('file') ?? '', lane: 'record' }, { signal }, (viewer) =>
    viewer.firstRows(sql, { signal }),
  );
  const bytes = row?.['bytes'] instanceof Uint8Array ? row['bytes'] : undefined;
  const type = bytes && rasterType(bytes);
  if (asPicture && type) return void response.writeHead(200, { 'Content-Type': type }).end(bytes);
  if (asPicture) return void response.writeHead(204).end();
  if (!bytes) throw new Refusal(404, 'The container has no contents here. They may lie in a folder that is missing.');
  const name = safeName(String(row!['name'] ?? '')) || `container${extensionFor(bytes)}`;
  response.writeHead(200, attachment(shortened(name))).end(bytes);
}
