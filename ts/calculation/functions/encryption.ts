/**
 * `CryptEncrypt` and its kin. A message is four bytes of salt, and then, under AES-128 in counter mode: a header, the
 * data, its file name, a space, the SHA-256 digest of all before that space, and random padding.
 */
import { spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import { asText } from '../values/conversions.js';
import { Container, ERROR, isEmpty, type Value } from '../values/value.js';
import { bytesOf, containerOf } from './bytes.js';
import { type Context, define } from './definition.js';
import { hashOf, loadCrypto } from './encodings.js';

const SALT_SIZE = 4;
const DIGEST_SIZE = 32;
/** The header starts with 16 random bytes, and the low four bits of the next count the padding. */
const HEADER = { padding: 16, isText: 17, nameSize: 18, mark: 20, dataSize: 24, size: 32 };
const MARK = 'FP12';

/** Counter mode enciphers and deciphers alike. */
function applyCipher(bytes: Buffer, key: Buffer, salt: Buffer): Buffer {
  const { createCipheriv, pbkdf2Sync } = loadCrypto();
  spend(2000 + key.length + bytes.length / 16);
  const derived = pbkdf2Sync(key, salt, 15, 60, 'sha1');
  const counter = Buffer.concat([derived.subarray(48), Buffer.from([0, 0, 0, 2])]);
  return createCipheriv('aes-128-ctr', derived.subarray(0, 16), counter).update(bytes);
}

function encrypt({ locale }: Context, data: Value, key: Value, wrap: (message: Buffer) => Value): Value {
  if (isEmpty(key)) return ERROR;
  if (isEmpty(data)) return '';
  const { randomBytes } = loadCrypto();
  const bytes = bytesOf(data, locale);
  const name = Buffer.from(data instanceof Container ? asText(data, locale).slice(0, 1000) : '');
  const header = randomBytes(HEADER.size);
  header[HEADER.isText] = data instanceof Container ? 0 : 1;
  header.writeUInt16BE(name.length, HEADER.nameSize);
  header.write(MARK, HEADER.mark);
  header.writeBigUInt64BE(BigInt(bytes.length), HEADER.dataSize);
  const body = Buffer.concat([header, bytes, name]);
  const padding = randomBytes(header[HEADER.padding]! & 0xf);
  const plain = Buffer.concat([body, Buffer.from(' '), hashOf(body, 'sha256'), padding]);
  const salt = randomBytes(SALT_SIZE);
  return wrap(Buffer.concat([salt, applyCipher(plain, bytesOf(key, locale), salt)]));
}

/** A wrong key gives `?`. */
function decrypt({ locale }: Context, data: Value, key: Value, unwrap: (bytes: Buffer) => Buffer): Value {
  if (isEmpty(key)) return ERROR;
  if (isEmpty(data)) return '';
  const message = unwrap(bytesOf(data, locale));
  const plain = applyCipher(message.subarray(SALT_SIZE), bytesOf(key, locale), message.subarray(0, SALT_SIZE));
  if (plain.length < HEADER.size || plain.toString('latin1', HEADER.mark, HEADER.dataSize) !== MARK) return ERROR;
  const dataEnd = HEADER.size + Number(plain.readBigUInt64BE(HEADER.dataSize));
  const nameEnd = dataEnd + plain.readUInt16BE(HEADER.nameSize);
  const digest = plain.subarray(nameEnd + 1, nameEnd + 1 + DIGEST_SIZE);
  if (!digest.equals(hashOf(plain.subarray(0, nameEnd), 'sha256'))) return ERROR;
  const bytes = plain.subarray(HEADER.size, dataEnd);
  return plain[HEADER.isText] ? bytes.toString() : containerOf(bytes, plain.toString('utf8', dataEnd, nameEnd));
}

function toBase64(message: Buffer): string {
  checkLimit('textCharacters', message.length);
  return message.toString('base64');
}

export const ENCRYPTION_FUNCTIONS = [
  define(0xfc08, 'CryptEncrypt(data; key)', {
    isVolatile: true,
    run: (context, data, key) => encrypt(context, data, key, (message) => containerOf(message, 'encrypted.data')),
  }),
  define(0xfc0a, 'CryptEncryptBase64(data; key)', {
    isVolatile: true,
    run: (context, data, key) => encrypt(context, data, key, toBase64),
  }),
  define(0xfc09, 'CryptDecrypt(container; key)', (context, data, key) => decrypt(context, data, key, (bytes) => bytes)),
  define(0xfc0b, 'CryptDecryptBase64(text; key)', (context, data, key) =>
    decrypt(context, data, key, (bytes) => Buffer.from(bytes.toString('latin1'), 'base64')),
  ),
];
