/** Numbers to and from text. */
import type { Locale } from '../../model/schema.js';
import { spend } from '../budget.js';
import { type Decimal, digitsOf, fromDigits, MOST_PLACES, negate, shown } from './decimal.js';
import { groupSeparator, narrowed } from './formats.js';
import { ERROR, type Failure } from './value.js';

/** An exponent of this size or more is refused. */
export const EXPONENT_BOUND = 800;
const NINE_ZEROS = '000000000';

export function scientificText(number: Decimal, point: string): string {
  const { whole, fraction } = digitsOf(number);
  const digits = whole + fraction;
  const first = Math.max(digits.search(/[1-9]/), 0);
  const exponent = digits ? whole.length - first - 1 : 0;
  const rest = digits.slice(first + 1).replace(/(?<!0)0+$/, '') || '0';
  return `${number.units < 0 ? '-' : ''}${digits[first] ?? 0}${point}${rest}E${exponent < 0 ? '' : '+'}${exponent}`;
}

/** With no zero before the point, and no exponent. */
export function fixedText(number: Decimal, point: string): string {
  const { whole, fraction } = digitsOf(number);
  return (number.units < 0 ? '-' : '') + (fraction ? whole + point + fraction : whole || '0');
}

/** FileMaker takes an exponent where the nine digits next to the point, on the side that leads, are all zero. */
export function numberText(number: Decimal, { decimalSeparator }: Locale): string {
  const { units, scale } = number;
  if (scale === 0 && typeof units === 'number' && units % 1e9 !== 0) return String(units);
  const rounded = shown(number);
  const { whole, fraction } = digitsOf(rounded);
  const isScientific = whole ? whole.endsWith(NINE_ZEROS) : fraction.startsWith(NINE_ZEROS);
  return (isScientific ? scientificText : fixedText)(rounded, decimalSeparator);
}

const SHORT_INTEGER = /^-?\d{1,15}$/;
/** Only text that is a number and nothing else may have an exponent. The marks here are `.` and `,`, as in English. */
const WITH_EXPONENT = /^\s*([+-]?)((?:\( *)*)(\d[\d,]*(?:\.\d*)?|\.\d+)e([+-]?\d+)([ )]*)$/i;

function checked(digits: string, isNegative: boolean): Decimal | Failure {
  const trimmed = digits.replace(/^0+(?=\d)/, '');
  if (trimmed.search(/[.e]|$/) > MOST_PLACES) return ERROR;
  const number = fromDigits(trimmed);
  return isNegative ? negate(number) : number;
}

function withExponent(text: string, locale: Locale): Decimal | Failure | undefined {
  if (text.length > 4 * MOST_PLACES || !/e[+-]?\d/i.test(text)) return undefined;
  const marks = { [locale.decimalSeparator]: '.', [groupSeparator(locale)]: ',' };
  const english = text.trimStart().replace(/[., ]/g, (mark) => marks[mark] ?? (mark === ' ' ? mark : '_'));
  const [, sign, opening, mantissa, exponent, closing = ''] = WITH_EXPONENT.exec(english) ?? [];
  if (mantissa === undefined) return undefined;
  if (Math.abs(Number(exponent)) >= EXPONENT_BOUND) return ERROR;
  return checked(`${mantissa.replaceAll(',', '')}e${exponent}`, sign === '-' || (!!opening && closing.includes(')')));
}

/** Whether the first sign before the number is a minus, or accountants' parentheses enclose its start. */
function isNegative(text: string, firstDigit: number, point: number): boolean {
  const start = point >= 0 ? Math.min(point, firstDigit) : firstDigit;
  const before = text.slice(0, start);
  if (/[-+\u2010\u2212\uFE63]/.exec(before)?.[0].replace('+', '')) return true;
  const isOpen = before.lastIndexOf('(') > before.lastIndexOf(')') && !/[()]/.test(text.slice(start, firstDigit));
  return isOpen && /[()]/.exec(text.slice(firstDigit))?.[0] === ')';
}

const digitsIn = (text: string): string => text.replace(/\D+/g, '');

/** Keeps the digits and the first decimal separator, and drops the rest. Gives nothing for text without digits. */
export function readNumber(typed: string, locale: Locale): Decimal | Failure | undefined {
  if (SHORT_INTEGER.test(typed)) return fromDigits(typed);
  if (typed === '?') return ERROR;
  spend(8 + typed.length / 2);
  const text = narrowed(typed);
  const firstDigit = text.search(/\d/);
  if (firstDigit < 0) return undefined;
  const point = text.indexOf(locale.decimalSeparator);
  const digits = point < 0 ? digitsIn(text) : `${digitsIn(text.slice(0, point))}.${digitsIn(text.slice(point))}`;
  return withExponent(text, locale) ?? checked(digits, isNegative(text, firstDigit, point));
}
