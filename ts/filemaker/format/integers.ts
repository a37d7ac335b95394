/** Ids are *path integers* of one to four bytes. The first byte gives the length, and they sort as their bytes do. */

const FIRSTS = [0, 128, 16_512, 2_113_664];

/** The four-byte form, which starts here, follows the pattern of the others but was never seen in a real file. */
export const FIRST_UNVERIFIED_ID = FIRSTS[3]!;

/** The length of the integer at `at`, or 0 where there is none: keys from F0 up are FileMaker's bookkeeping. */
export function integerLength(key: string, at = 0): number {
  const first = key.charCodeAt(at);
  return first < 0x80 ? 1 : first < 0xc0 ? 2 : first < 0xe0 ? 3 : first < 0xf0 ? 4 : 0;
}

/** Gives undefined unless the bytes from `start` to `end` are exactly one integer. */
export function pathInteger(key: string, start = 0, end = key.length): number | undefined {
  const length = integerLength(key, start);
  if (length === 0 || start + length !== end || end > key.length) return undefined;
  let integer = key.charCodeAt(start) & (0xff >> length);
  for (let at = start + 1; at < end; at++) integer = integer * 256 + key.charCodeAt(at);
  return FIRSTS[length - 1]! + integer;
}

/** A length byte, then a path integer. */
export function countedInteger(bytes: Buffer, at = 0): number | undefined {
  const end = at + 1 + (bytes[at] ?? 0);
  return end > bytes.length ? undefined : pathInteger(bytes.toString('latin1', at + 1, end));
}

/** Two counted integers, each behind a further length byte. */
export function wrappedPair(bytes: Buffer, at = 0): [number, number] | undefined {
  const first = countedInteger(bytes, at + 1);
  const second = countedInteger(bytes, at + 2 + (bytes[at] ?? 0));
  return first === undefined || second === undefined ? undefined : [first, second];
}
