/** Base 64, hexadecimal, digests and character sets. */
import type * as crypto from 'node:crypto';
import { createRequire } from 'node:module';
import { spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import { asInteger, asText } from '../values/conversions.js';
import { Container, EMPTY, FAILURES, isEmpty, type Value } from '../values/value.js';
import { bytesOf, containerOf, decodedValue, withLineBreaks } from './bytes.js';
import { decodeIn, encodeIn, isCharacterSet } from './character-sets.js';
import { type Context, define, type Implementation } from './definition.js';

/** The length of a line in each RFC that has lines. */
const LINE_LENGTHS = new Map([
  [1421, 64],
  [2045, 76],
  [4880, 76],
]);
const MIME = 2045;
const OPEN_PGP = 4880;

/** OpenPGP's checksum, from section 6.1 of RFC 4880. */
function crc24(bytes: Buffer): Buffer {
  spend(bytes.length / 2);
  let crc = 0xb704ce;
  for (const byte of bytes) {
    crc ^= byte << 16;
    for (let bit = 0; bit < 8; bit++) crc = crc & 0x800000 ? (crc << 1) ^ 0x1864cfb : crc << 1;
  }
  return Buffer.from([crc >> 16, crc >> 8, crc]);
}

function base64({ locale }: Context, rfc: number, data: Value): string {
  if (isEmpty(data)) return '';
  const bytes = bytesOf(data, locale);
  checkLimit('textCharacters', bytes.length);
  const text = bytes.toString('base64');
  const lineLength = LINE_LENGTHS.get(rfc);
  if (!lineLength) return text;
  const lines = `${text.match(new RegExp(`.{1,${lineLength}}`, 'g'))?.join('\r\n') ?? ''}\r\n`;
  return rfc === OPEN_PGP ? `${lines}=${crc24(bytes).toString('base64')}\r\n` : lines;
}

function decoder(decode: (text: string) => Buffer | undefined): Implementation {
  return ({ locale }, value, fileName = EMPTY) => {
    const text = asText(value, locale);
    spend(text.length / 8);
    const bytes = decode(text);
    return bytes ? decodedValue(bytes, asText(fileName, locale)) : FAILURES.badEncoding;
  };
}

/** Other characters are skipped, and the first `=` ends the data. */
function fromBase64(text: string): Buffer | undefined {
  const end = text.indexOf('=');
  const digits = (end < 0 ? text : text.slice(0, end)).replace(/[^A-Za-z\d+/]+/g, '');
  const rest = digits.length % 4;
  return rest === 0 || (rest > 1 && end >= 0) ? Buffer.from(digits, 'base64') : undefined;
}

function fromHex(text: string): Buffer | undefined {
  const digits = text.replace(/[ \t\r\n]+/g, '');
  return digits.length % 2 === 0 && !/[^\da-f]/i.test(digits) ? Buffer.from(digits, 'hex') : undefined;
}

function hex({ locale }: Context, data: Value): string {
  const bytes = bytesOf(data, locale);
  checkLimit('textCharacters', 2 * bytes.length);
  return bytes.toString('hex').toUpperCase();
}

/** Node's module takes a while to load, and few formulas need it. */
export function loadCrypto(): typeof crypto {
  return createRequire(import.meta.url)('node:crypto') as typeof crypto;
}

export function hashOf(bytes: Buffer, algorithm: string, key?: Buffer): Buffer {
  const { createHash, createHmac } = loadCrypto();
  spend(100 + bytes.length / 16);
  return (key ? createHmac(algorithm, key) : createHash(algorithm)).update(bytes).digest();
}

function digest({ locale }: Context, data: Value, named: Value, key?: Value): Value {
  const algorithm = asText(named, locale).toLowerCase() || 'sha512';
  if (!/^(?:md5|sha(?:1|224|256|384|512))$/.test(algorithm)) return FAILURES.unknownName;
  if (key === undefined) return containerOf(hashOf(bytesOf(data, locale), algorithm), 'digest.data');
  return isEmpty(key) ? data : containerOf(hashOf(bytesOf(data, locale), algorithm, bytesOf(key, locale)), 'hmac.data');
}

const LINE_ENDINGS = new Map([
  [2, '\r'],
  [3, '\n'],
  [4, '\r\n'],
]);

function textEncode({ locale }: Context, value: Value, encoding: Value, lineEndings: Value): Value {
  const name = asText(encoding, locale).toLowerCase();
  if (!isCharacterSet(name)) return FAILURES.unknownName;
  const text = asText(value, locale);
  const ending = LINE_ENDINGS.get(asInteger(lineEndings, locale));
  return containerOf(encodeIn(name, ending ? withLineBreaks(text, ending) : text), `${name}.txt`);
}

function textDecode({ locale }: Context, data: Value, encoding: Value): Value {
  const name = asText(encoding, locale).toLowerCase();
  if (!isCharacterSet(name)) return FAILURES.unknownName;
  const bytes = bytesOf(data, locale);
  checkLimit('textCharacters', bytes.length / 4);
  return decodeIn(name, bytes)?.replace(/\r?\n/g, '\r') ?? FAILURES.badEncoding;
}

export const ENCODING_FUNCTIONS = [
  define(0xfb07, 'Base64Encode(data)', (context, data) =>
    base64(context, MIME, data instanceof Container ? data : withLineBreaks(asText(data, context.locale), '\r\n')),
  ),
  define(0xfc06, 'Base64EncodeRFC(rfc; data)', (context, rfc, data) =>
    base64(context, Math.abs(asInteger(rfc, context.locale)), data),
  ),
  define(0xf903, 'Base64Decode(text; fileName?)', decoder(fromBase64)),
  define(0xfb0a, 'HexEncode(data)', hex),
  define(0xf908, 'HexDecode(text; fileName?)', decoder(fromHex)),
  define(0xfc05, 'CryptDigest(data; algorithm)', digest),
  define(0xfd01, 'CryptAuthCode(data; algorithm; key)', digest),
  define(0xfd02, 'TextEncode(text; encoding; lineEndings)', textEncode),
  define(0xfc07, 'TextDecode(container; encoding)', textDecode),
];
