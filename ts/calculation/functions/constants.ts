/** The names that stand for numbers. */
import { JSON_TYPES } from '../json/values.js';
import { Decimal } from '../values/decimal.js';
import { define, type FunctionDefinition } from './definition.js';

/** The constants have consecutive ids. */
function from(firstId: number, values: Record<string, number>): FunctionDefinition[] {
  return Object.entries(values).map(([name, value], at) => {
    const number = new Decimal(value);
    return define(firstId + at, name, () => number);
  });
}

export const CONSTANTS: readonly FunctionDefinition[] = [
  ...from(0x22, { True: 1, False: 0 }),
  ...from(0xfa01, { ...JSON_TYPES, JSONRaw: 0 }),
  ...from(0xaa, { Plain: 0, Bold: 256, Italic: 512, Underline: 1024, Condense: 8192, Extend: 16_384 }),
  ...from(0xb0, { Strikethrough: 1, SmallCaps: 2, Superscript: 4, Subscript: 8, Uppercase: 16, Lowercase: 32 }),
  ...from(0xb6, { Titlecase: 48, WordUnderline: 64, DoubleUnderline: 128, AllStyles: 32_767 }),
  ...from(0xbc, { Lower: 0, Higher: 1, Roman: 0, Greek: 1, Cyrillic: 2, CentralEurope: 3, ShiftJIS: 4 }),
  ...from(0xc3, { TraditionalChinese: 5, SimplifiedChinese: 6, OEM: 7, Symbol: 8, Other: 10, HighlightYellow: 4096 }),
  ...from(0xfa0c, { ValueNumber: 0, ValueNumberRanges: 3, JSONStringRanges: 4 }),
];
