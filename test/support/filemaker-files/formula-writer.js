/** Writes a formula's token form, from the format's description. Names are letters, digits and `_`. */
import { bytes, storedText, word, wrappedInteger } from './encodings.js';

const SIGNS = { ';': 3, '(': 4, ')': 5, '[': 6, ']': 7, '¶': 0x24, '+': 0x25, '-': 0x26, '*': 0x27, '/': 0x28 };
const COMPARISONS = { '<': 0x41, '=': 0x44, '<>': 0x45, '>': 0x49, '&': 0x50 };
const WORDS = {
  ...{ not: 0x1e, and: 0x1f, or: 0x20, Mod: 0x2b, Random: 0x31, Round: 0x32, If: 0x4b, Case: 0x4c, IsEmpty: 0x4e },
  ...{ IsValid: 0x4f, Length: 0x52, Upper: 0x55, Left: 0x57, Trim: 0x64, Year: 0x79, Average: 0x7f, Count: 0x80 },
  ...{ Max: 0x81, Sum: 0x85, List: 0x87, Extend: 0x88, Last: 0x8a, GetNthRecord: 0x8b, Get: 0x9b },
  ...{ Evaluate: 0xdc, GetField: 0xdd, Let: 0xdf, While: [0xf8, 0], ExecuteSQL: [0xf9, 2], Self: [0xfa, 0] },
  ValueListItems: bytes(0x1d, 0, 0, 0x15, 'FMDR', 0, 18),
  PlugInCall: bytes(0x1d, 0, 0, 0x15, 'ABCD', 0, 1),
};
const SELECTORS = { FoundCount: 7, TotalRecordCount: 19, RecordNumber: 20, AccountName: 32, RecordID: 37 };
const LATER_SELECTORS = { CalculationRepetitionNumber: 68, UUID: 101, UUIDNumber: 122 };

export const sizedText = (text) =>
  bytes(text.length < 0x80 ? text.length : word(0x8000 + text.length, 2), storedText(text));

function numberToken(digits) {
  const [whole, fraction = ''] = digits.split('.');
  const limbs = [whole, ...fraction.padEnd(18, '0').match(/.{9}/g)].map((limb) => word(Number(limb)));
  return bytes(0x10, 2, word(1, 2), word(16, 2), ...limbs, 0, 0x20);
}

/** `names.field(occurrence, name)` gives [occurrence, field] or nothing, and `names.function(name)` an id. */
export function formulaTokens(formula, names) {
  const pieces = formula.match(/"[^"]*"|\d+(?:\.\d+)?|\$*\w+(?:::\w+)?|<>| +|./gs);
  const tokens = pieces.map((piece, at) => {
    const [name, occurrence] = piece.split('::').reverse();
    const selector = pieces[at - 2] === 'Get' && (SELECTORS[piece] ?? LATER_SELECTORS[piece]);
    const known = SIGNS[piece] ?? COMPARISONS[piece] ?? WORDS[piece];
    if (selector) return bytes(0x9c, selector);
    if (known !== undefined) return bytes(known);
    if (piece.startsWith(' ')) return bytes(0x0c, 0x13, sizedText(piece), 0);
    if (piece.startsWith('"')) return bytes(0x13, sizedText(piece.slice(1, -1)), 0);
    if (piece.startsWith('$')) return bytes(0x1a, sizedText(piece));
    if (/^\d/.test(piece)) return numberToken(piece);
    if (names.function(name)) return bytes(0x1b, 0x14, wrappedInteger(names.function(name)));
    const field = names.field(occurrence, name);
    return field
      ? bytes(0x16, occurrence ? 4 : 0, ...field.map(wrappedInteger), 0, 1)
      : bytes(0x0b, sizedText(name), 0, 0);
  });
  return bytes(...tokens);
}
