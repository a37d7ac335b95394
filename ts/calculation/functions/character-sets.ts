/** The character sets of `TextEncode` and `TextDecode`. Node only decodes them, so encoding inverts its decoders. */
import { spend } from '../budget.js';

const ONE_BYTE = ['iso-8859-1', 'windows-1251', 'windows-1252', 'macintosh'];
const TWO_BYTES = ['shift_jis', 'gb18030', 'euc-kr', 'big5'];

export function isCharacterSet(name: string): boolean {
  return name === 'utf-8' || ONE_BYTE.includes(name) || TWO_BYTES.includes(name);
}

/** What Windows has from 80 to 9F. Some versions of Node decode that set as Latin-1. */
const WINDOWS_EXTRAS = '€\uFFFD‚ƒ„…†‡ˆ‰Š‹Œ\uFFFDŽ\uFFFD\uFFFD‘’“”•–—˜™š›œ\uFFFDžŸ';

/** Bytes that mean nothing are skipped. Gives nothing where the last character is cut short. */
export function decodeIn(name: string, bytes: Buffer): string | undefined {
  spend(50 + bytes.length / 8);
  if (name === 'iso-8859-1') return bytes.toString('latin1');
  if (name === 'windows-1252')
    return bytes
      .toString('latin1')
      .replace(/[\x80-\x9F]/g, (extra) => WINDOWS_EXTRAS[extra.charCodeAt(0) - 0x80]!.replace('\uFFFD', ''));
  const decoder = new TextDecoder(name, { ignoreBOM: true });
  const text = decoder.decode(bytes, { stream: true });
  return decoder.decode() === '' ? text.replace(/\uFFFD+/g, '') : undefined;
}

const encoders = new Map<string, Map<string, string>>();

/** For each character outside ASCII, its bytes as Latin-1 text. */
function encoderOf(name: string): Map<string, string> {
  let encoder = encoders.get(name);
  if (encoder) return encoder;
  encoder = new Map();
  const seconds = TWO_BYTES.includes(name)
    ? Array.from({ length: 0xbf }, (_, at) => String.fromCharCode(0x40 + at))
    : [];
  const decoder = new TextDecoder(name);
  for (let first = 0x80; first <= 0xff; first++) {
    const lead = String.fromCharCode(first);
    encoder.set(decodeIn(name, Buffer.from([first])) ?? '', lead);
    for (const second of seconds) {
      const character = decoder.decode(Buffer.from(lead + second, 'latin1'));
      if (character.length === 1 && character !== '\uFFFD' && !encoder.has(character))
        encoder.set(character, lead + second);
    }
  }
  encoders.set(name, encoder);
  return encoder;
}

/** A character that the set lacks is written in its compatibility form, such as `TM`, or else left out. */
export function encodeIn(name: string, text: string): Buffer {
  if (name === 'utf-8') return Buffer.from(text);
  const encoder = encoderOf(name);
  spend(text.length);
  const outsideAscii = /[^\0-\x7F]/gu;
  const fallback = (character: string): string =>
    character.normalize('NFKC').replace(outsideAscii, (part) => encoder.get(part) ?? '');
  return Buffer.from(
    text.replace(/[^\0-\x7F]/gu, (character) => encoder.get(character) ?? fallback(character)),
    'latin1',
  );
}
