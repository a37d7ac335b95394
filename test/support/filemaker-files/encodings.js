/** The integers and the text of .fmp12 and .fp7 files, written from the format's description. */

export const bytes = (...parts) =>
  Buffer.concat(parts.map((part) => Buffer.from(typeof part === 'number' ? [part] : part)));

export function word(number, size = 4) {
  const result = Buffer.alloc(size);
  result.writeUIntBE(number, 0, size);
  return result;
}

export function pathInteger(number) {
  if (number < 128) return word(number, 1);
  if (number < 16_512) return word(0x8000 + number - 128, 2);
  if (number < 2_113_664) return word(0xc00000 + number - 16_512, 3);
  return word(0xe0000000 + number - 2_113_664, 4);
}

export const counted = (part) => bytes(part.length, part);
export const countedInteger = (number) => counted(pathInteger(number));
export const wrappedInteger = (number) => counted(countedInteger(number));

export function masked(plain) {
  const result = Buffer.from(plain);
  for (let at = 0; at < result.length; at++) result[at] ^= 0x5a;
  return result;
}

export const isLatin1 = (text) => /^[\0\t\n\r\x20-\xff]*$/.test(text);

/** Small alphabets and emoji get a window, and the rest goes in Unicode mode. */
function compress(text) {
  const out = [];
  let [window, isUnicode] = [0x80, false];
  for (const character of text) {
    const point = character.codePointAt(0);
    const isPlain = point < 0x80 && isLatin1(character);
    if (point >= 0x3400 && point < 0xe000) {
      out.push(...(isUnicode ? [] : [0x0f]), point >> 8, point & 0xff);
      isUnicode = true;
      continue;
    }
    if (isUnicode) out.push(0xe0);
    isUnicode = false;
    if (point < 0x80) {
      out.push(...(isPlain ? [] : [0x01]), point);
      continue;
    }
    const wanted = point - (point % 0x80);
    if (wanted !== window && point > 0xffff) out.push(0x0b, ...word((wanted - 0x10000) / 0x80, 2));
    else if (wanted !== window) out.push(0x18, (wanted - (point < 0x3400 ? 0 : 0xac00)) / 0x80);
    window = wanted;
    out.push(0x80 + point - window);
  }
  return out;
}

export const storedText = (text) => masked(isLatin1(text) ? Buffer.from(text, 'latin1') : compress(text));
