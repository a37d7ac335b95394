/** Text styles. SQL has none, so these give their text as it is. */
import { asNumber } from '../values/conversions.js';
import { add, Decimal, multiply, ZERO } from '../values/decimal.js';
import { Failure, type Value } from '../values/value.js';
import { type Context, define, onText } from './definition.js';

const unstyled = onText((text) => text);

function rgb(context: Context, ...parts: Value[]): Value {
  let color = ZERO;
  for (const part of parts) {
    const number = asNumber(part, context);
    if (number instanceof Failure) return number;
    color = add(multiply(color, new Decimal(256)), number);
  }
  return color;
}

export const FORMATTING_FUNCTIONS = [
  define(0xa7, 'RGB(red; green; blue)', rgb),
  define(0xa4, 'TextColor(text; color)', unstyled),
  define(0xa8, 'TextColorRemove(text; color?)', unstyled),
  define(0xa2, 'TextFont(text; font; script?)', unstyled),
  define(0xa9, 'TextFontRemove(text; font?; script?)', unstyled),
  define(0xa3, 'TextSize(text; size)', unstyled),
  define(0xba, 'TextSizeRemove(text; size?)', unstyled),
  define(0xa5, 'TextStyleAdd(text; styles)', unstyled),
  define(0xa6, 'TextStyleRemove(text; styles)', unstyled),
  define(0xbb, 'TextFormatRemove(text)', unstyled),
];
