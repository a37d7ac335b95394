/** Passwords are kept as scrypt hashes. Each names its own cost, so that a later release can raise it. */
import { randomBytes, scrypt, type ScryptOptions, scryptSync, timingSafeEqual } from 'node:crypto';

export interface PasswordHash {
  readonly algorithm: 'scrypt';
  readonly N: number;
  readonly r: number;
  readonly p: number;
  /** The salt and the hash are in base 64. */
  readonly salt: string;
  readonly key: string;
}

const COST = { algorithm: 'scrypt', N: 2 ** 15, r: 8, p: 3 } as const;
const SALT_BYTES = 16;
const KEY_BYTES = 32;
const MOST_MEMORY = 256 * 1024 * 1024;

const random = (size: number): string => randomBytes(size).toString('base64');

/** No password matches it, and finding that out takes as long as for a real account. */
export const DECOY_HASH: PasswordHash = { ...COST, salt: random(SALT_BYTES), key: random(KEY_BYTES) };

/** Keyboards differ in how they compose an accented letter. */
function inputsOf(
  password: string,
  { N, r, p, salt }: Omit<PasswordHash, 'key'>,
): [string, Buffer, number, ScryptOptions] {
  return [password.normalize('NFC'), Buffer.from(salt, 'base64'), KEY_BYTES, { N, r, p, maxmem: MOST_MEMORY }];
}

function derive(password: string, hash: Omit<PasswordHash, 'key'>): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(...inputsOf(password, hash), (error, key) => (error ? reject(error) : resolve(key)));
  });
}

export async function hashPassword(password: string): Promise<PasswordHash> {
  const salted = { ...COST, salt: random(SALT_BYTES) };
  return { ...salted, key: (await derive(password, salted)).toString('base64') };
}

export async function verifyPassword(password: string, hash: PasswordHash): Promise<boolean> {
  return timingSafeEqual(await derive(password, hash), Buffer.from(hash.key, 'base64'));
}

/** Blocks its thread, so it is only for a session's. */
export function verifyPasswordNow(password: string, hash: PasswordHash): boolean {
  return timingSafeEqual(scryptSync(...inputsOf(password, hash)), Buffer.from(hash.key, 'base64'));
}
