/** What can be told of a container without a reader for its kind of file. */
import type { Locale } from '../../model/schema.js';
import { readStream } from '../../model/values/containers.js';
import { unmetNeed } from '../limits.js';
import type { Formula } from '../syntax/tree.js';
import { asText } from '../values/conversions.js';
import { Decimal } from '../values/decimal.js';
import { Container, ERROR, isEmpty, type Value } from '../values/value.js';
import { bytesOf } from './bytes.js';
import { type Context, define } from './definition.js';
import { hashOf } from './encodings.js';

type Side = 'width' | 'height';

function jpegSize(bytes: Buffer): Record<Side, number> | undefined {
  for (let at = 2; at + 9 <= bytes.length && bytes[at] === 0xff; at += 2 + bytes.readUInt16BE(at + 2)) {
    const marker = bytes[at + 1]!;
    // Exif can turn the picture, and that is not read here.
    if (marker === 0xe1) return undefined;
    const isFrame = marker >= 0xc0 && marker <= 0xcf && ![0xc4, 0xc8, 0xcc].includes(marker);
    if (isFrame) return { height: bytes.readUInt16BE(at + 5), width: bytes.readUInt16BE(at + 7) };
  }
  return undefined;
}

/** In pixels: as FileMaker stored it with the picture, or else as the picture's header has it. */
function sizeOfPicture({ packed }: Container): Record<Side, number> | 'noPicture' {
  const stored = readStream(packed, 'SIZE');
  if (stored?.length === 4) return { width: stored.readUInt16BE(0), height: stored.readUInt16BE(2) };
  if (readStream(packed, 'MAIN')?.toString() === 'FILE') return 'noPicture';
  const bytes = readStream(packed) ?? Buffer.alloc(0);
  const start = bytes.toString('latin1', 0, 4);
  if (start === '\x89PNG' && bytes.length >= 24)
    return { width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) };
  if (start === 'GIF8' && bytes.length >= 10) return { width: bytes.readUInt16LE(6), height: bytes.readUInt16LE(8) };
  const size = start.startsWith('\xFF\xD8') ? jpegSize(bytes) : undefined;
  if (!size) throw unmetNeed('a reader of pictures (the width or height of this container)');
  return size;
}

function sideOf(value: Value, side: Side): Decimal | undefined {
  const size = value instanceof Container ? sizeOfPicture(value) : 'noPicture';
  return size === 'noPicture' ? undefined : new Decimal(size[side]);
}

const ATTRIBUTES = new Map<string, (value: Value, locale: Locale) => Value>([
  ['filename', (value, locale) => (value instanceof Container ? asText(value, locale) : '')],
  ['filesize', (value, locale) => (value instanceof Container ? new Decimal(bytesOf(value, locale).length) : ERROR)],
  ['md5', (value, locale) => hashOf(bytesOf(value, locale), 'md5').toString('hex').toUpperCase()],
  ['width', (value) => sideOf(value, 'width') ?? ERROR],
  ['height', (value) => sideOf(value, 'height') ?? ERROR],
]);

/** FileMaker's other attributes and groups. Any further name gives `?`. */
const UNREAD_ATTRIBUTES = `all general image photo audio barcode signature storagetype internalsize externalsize
  externalfiles dpiwidth dpiheight transparency orientation created modified latitude longitude make model title artist
  album year track genre composer coverart duration bitrate barcodetext barcodetype signed`.split(/\s+/);

const keyOf = (attribute: string): string => attribute.replaceAll(' ', '').toLowerCase();

function needOf(attribute: string): string | undefined {
  const key = keyOf(attribute);
  return UNREAD_ATTRIBUTES.includes(key) ? `an attribute of containers that is not read (${key})` : undefined;
}

function containerAttribute({ locale }: Context, value: Value, named: Value): Value {
  if (isEmpty(value)) return ERROR;
  const attribute = asText(named, locale);
  const need = needOf(attribute);
  if (need) throw unmetNeed(need);
  return ATTRIBUTES.get(keyOf(attribute))?.(value, locale) ?? ERROR;
}

export const CONTAINER_FUNCTIONS = [
  define(0xfc00, 'GetContainerAttribute(container; attribute)', {
    run: containerAttribute,
    needWith: ([, attribute]: readonly Formula[]) => (attribute?.kind === 'text' ? needOf(attribute.text) : undefined),
  }),
  define(0xfb04, 'GetWidth(container)', (_, value) => sideOf(value, 'width') ?? new Decimal(0)),
  define(0xfb05, 'GetHeight(container)', (_, value) => sideOf(value, 'height') ?? new Decimal(0)),
];
