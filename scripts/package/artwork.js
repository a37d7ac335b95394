/** The packages' pictures, drawn from rectangles: a white table on a blue ground. */
import { crc32, deflateSync } from 'node:zlib';

/** @typedef {readonly [red: number, green: number, blue: number]} Colour */
/** @typedef {(x: number, y: number) => Colour} Picture Both run from 0 to 1, from the top left. */

/** @type {Readonly<Record<'ground' | 'heading' | 'cell', Colour>>} */
const COLOURS = { ground: [23, 78, 135], heading: [255, 200, 87], cell: [255, 255, 255] };

/** @type {Picture} */
function emblem(x, y) {
  // On a grid of 16, so that it is sharp at each size of an icon.
  const [column, row] = [Math.floor(x * 16), Math.floor(y * 16)];
  if (column < 2 || column > 13 || row < 2 || row > 13) return COLOURS.ground;
  if (row < 5) return COLOURS.heading;
  return row % 3 === 2 || column === 6 ? COLOURS.ground : COLOURS.cell;
}

/**
 * A BITMAPINFOHEADER and the pixels, bottom row first.
 * @param {Picture} picture
 * @param {{ width: number, height: number, isIcon: boolean }} form An icon has an alpha channel and a mask.
 */
function bitmap(picture, { width, height, isIcon }) {
  const pixelSize = isIcon ? 4 : 3;
  const rowSize = Math.ceil((width * pixelSize) / 4) * 4;
  const maskSize = isIcon ? Math.ceil(width / 32) * 4 * height : 0;
  const bytes = Buffer.alloc(40 + rowSize * height + maskSize);
  [40, width, isIcon ? 2 * height : height].forEach((number, index) => bytes.writeUInt32LE(number, 4 * index));
  bytes.writeUInt16LE(1, 12);
  bytes.writeUInt16LE(8 * pixelSize, 14);
  for (let y = 0; y < height; y++) {
    for (let x = 0; x < width; x++) {
      const [red, green, blue] = picture((x + 0.5) / width, (y + 0.5) / height);
      bytes.set([blue, green, red, 255].slice(0, pixelSize), 40 + (height - 1 - y) * rowSize + x * pixelSize);
    }
  }
  return bytes;
}

/** The .bmp file beside the first and last pages, at the size that NSIS gives it. */
export function sidePicture() {
  const [width, height, side] = [164, 314, 96];
  /** @type {Picture} */
  const picture = (x, y) => emblem((x * width - (width - side) / 2) / side, (y * height - side / 2) / side);
  const body = bitmap(picture, { width, height, isIcon: false });
  const header = Buffer.alloc(14);
  header.write('BM');
  header.writeUInt32LE(header.length + body.length, 2);
  header.writeUInt32LE(header.length + 40, 10);
  return Buffer.concat([header, body]);
}

/** The .ico file. */
export function icon() {
  const sides = [16, 32, 48, 64];
  const directory = Buffer.alloc(6 + 16 * sides.length);
  directory.set([1, 0, sides.length], 2);
  let offset = directory.length;
  const images = sides.map((side, index) => {
    const image = bitmap(emblem, { width: side, height: side, isIcon: true });
    const entry = directory.subarray(6 + 16 * index);
    entry.set([side, side, 0, 0, 1, 0, 32]);
    entry.writeUInt32LE(image.length, 8);
    entry.writeUInt32LE(offset, 12);
    offset += image.length;
    return image;
  });
  return Buffer.concat([directory, ...images]);
}

/** @param {number} number */
const bigEndian = (number) => Buffer.from(Uint32Array.of(number).buffer).reverse();

/**
 * A square PNG file.
 * @param {Picture} picture
 * @param {number} side
 */
export function png(picture, side) {
  /** @type {(type: string, data: Buffer) => Buffer} */
  const chunk = (type, data) => {
    const body = Buffer.concat([Buffer.from(type), data]);
    return Buffer.concat([bigEndian(data.length), body, bigEndian(crc32(body))]);
  };
  const places = Array.from({ length: side }, (_, at) => (at + 0.5) / side);
  const lines = places.map((y) => Buffer.from([0, ...places.flatMap((x) => picture(x, y))]));
  const header = chunk('IHDR', Buffer.concat([bigEndian(side), bigEndian(side), Buffer.from([8, 2, 0, 0, 0])]));
  const pixels = chunk('IDAT', deflateSync(Buffer.concat(lines)));
  return Buffer.concat([Buffer.from('\x89PNG\r\n\x1a\n', 'latin1'), header, pixels, chunk('IEND', Buffer.alloc(0))]);
}

/** The .icns file. `ic08` is its entry for a PNG of 256 pixels. */
export function macIcon() {
  /** @type {(type: string, data: Buffer) => Buffer} */
  const entry = (type, data) => Buffer.concat([Buffer.from(type), bigEndian(8 + data.length), data]);
  return entry('icns', entry('ic08', png(emblem, 256)));
}
