/**
 * Exact decimals. Each number has exactly one form, so SQLite's equality, grouping and indexes are right for all:
 *
 * 1. an integer, if it fits 64 bits with either sign;
 * 2. else a double, if the number is that double's shortest decimal;
 * 3. else *wide*: its plain decimal digits, as bytes.
 *
 * SQLite orders the first two forms, the *narrow* ones, rightly too. Only ordering wide numbers needs routines.
 */
import { Decimal } from 'decimal.js';
import { excerpt, SqlError } from '../errors.js';
import { LIMITS } from '../limits.js';
import type { NumberRange } from '../schema.js';
import { integerCell } from './cells.js';

export type NumberCell = number | bigint | Buffer;

/** Precise enough that no sum or product of two numbers is rounded. */
export const Exact = Decimal.clone({ precision: 4 * LIMITS.numberDigits + 100, rounding: Decimal.ROUND_HALF_UP });

const LARGEST_INTEGER = new Exact('9223372036854775807');
const QUOTIENT_PLACES = 16;
const Significant = Decimal.clone({ precision: QUOTIENT_PLACES, rounding: Decimal.ROUND_HALF_UP });

export function toDecimal(cell: NumberCell): Decimal {
  return new Exact(typeof cell === 'object' ? cell.toString('latin1') : String(cell));
}

function tooManyDigits(): SqlError {
  return new SqlError(
    'outOfRange',
    `A number can have at most ${LIMITS.numberDigits} digits on each side of its point.`,
  );
}

export function fromDecimal(number: Decimal): NumberCell {
  if (!number.isFinite() || number.e >= LIMITS.numberDigits || number.dp() > LIMITS.numberDigits) throw tooManyDigits();
  if (number.isInteger() && number.abs().lte(LARGEST_INTEGER)) return integerCell(BigInt(number.toFixed()));
  const real = number.toNumber();
  return Number.isFinite(real) && number.eq(String(real)) ? real : Buffer.from(number.toFixed(), 'latin1');
}

/** A double stands for its shortest decimal. */
export function fromReal(real: number): NumberCell {
  if (!Number.isFinite(real)) throw new SqlError('outOfRange', `${real} is not a number that a field can hold.`);
  return Math.abs(real) <= Number.MAX_SAFE_INTEGER ? real + 0 : fromDecimal(new Exact(String(real)));
}

export function toReal(cell: NumberCell): number {
  return Number(typeof cell === 'object' ? cell.toString('latin1') : cell);
}

const SHORT_NUMBER = /^-?\d{1,9}(?:\.\d{1,5})?$/;
const NUMBER = /^[+-]?(\d+(?:\.\d*)?|\.\d+)(?:e([+-]?\d+))?$/i;

/** Reads digits with an optional sign, point and exponent. */
export function parseNumber(text: string): NumberCell | undefined {
  if (SHORT_NUMBER.test(text)) return Number(text) + 0;
  const [, digits, exponent] = NUMBER.exec(text) ?? [];
  if (digits === undefined) return undefined;
  if (exponent === undefined && digits.length <= 15) return Number(text) + 0;
  if (text.length > 4 * LIMITS.numberDigits || Math.abs(Number(exponent)) > 1e6) throw tooManyDigits();
  return fromDecimal(new Exact(text));
}

const GROUPED = {
  '.': /^[+-]?[1-9]\d{0,2}([,' \u00A0\u202F]\d{3})+(\.\d*)?$/,
  ',': /^[+-]?[1-9]\d{0,2}([.' \u00A0\u202F]\d{3})+(,\d*)?$/,
};

/** Reads a number as people write it in a locale, with or without thousands separators. */
export function parseLocalNumber(text: string, decimalSeparator: string): NumberCell | undefined {
  const point = decimalSeparator === ',' ? ',' : '.';
  const trimmed = text.trim();
  const grouped = GROUPED[point].test(trimmed);
  const bare = grouped ? trimmed.replace(/[^\d+-]/g, (mark) => (mark === point ? mark : '')) : trimmed;
  return parseNumber(bare.replace(point, '.'));
}

/** Reads text as a number field does: its digits, its first decimal separator, and a minus before them. */
export function numberAmong(text: string, decimalSeparator: string): NumberCell | undefined {
  const point = decimalSeparator === ',' ? ',' : '.';
  const firstDigit = text.search(/\d/);
  if (firstDigit < 0) return undefined;
  const start = text[firstDigit - 1] === point ? firstDigit - 1 : firstDigit;
  const [whole = '', ...fraction] = text.slice(start).split(point);
  const digits = [whole, fraction.join('')].map((part) => part.replace(/\D/g, ''));
  return parseNumber(`${text.slice(0, start).includes('-') ? '-' : ''}${digits.join('.')}`);
}

export function notANumber(text: string): SqlError {
  return new SqlError('badNumber', `'${excerpt(text)}' is not a number. Write it like 1234.5.`);
}

/** Plain decimal notation, with no exponent. */
export function formatNumber(cell: NumberCell): string {
  if (typeof cell === 'object') return cell.toString('latin1');
  const text = String(cell);
  return text.includes('e') ? new Exact(text).toFixed() : text;
}

export function rangeOf(cell: NumberCell): NumberRange {
  if (typeof cell === 'object') return 'wide';
  if (typeof cell === 'bigint') return 'int64';
  if (!Number.isSafeInteger(cell)) return 'native';
  return cell === 0 || cell === 1 ? 'bit' : (cell | 0) === cell ? 'int32' : 'int64';
}

export function negate(cell: NumberCell): NumberCell {
  return typeof cell === 'object' ? fromDecimal(toDecimal(cell).neg()) : cell === 0 ? 0 : -cell;
}

/** Drops the fraction. The result may be inexact or infinite, for callers that only count with it. */
export function wholePart(cell: NumberCell): number {
  return typeof cell === 'number' ? Math.trunc(cell) + 0 : toDecimal(cell).trunc().toNumber() + 0;
}

/** To 16 places, as in FileMaker; but to 16 digits where that would leave nothing. */
export function quotient(dividend: Decimal, divisor: Decimal): Decimal {
  if (divisor.isZero())
    throw new SqlError('divisionByZero', 'Division by zero. NULLIF(divisor, 0) gives NULL instead.');
  const shift = QUOTIENT_PLACES + 1;
  const rounded = dividend.times(`1e${shift}`).divToInt(divisor).times(`1e-${shift}`).toDP(QUOTIENT_PLACES);
  return rounded.isZero() ? new Exact(new Significant(dividend).div(divisor)) : rounded;
}

const bits = new DataView(new ArrayBuffer(8));

export function nextReal(real: number, direction: 1 | -1): number {
  if (real === 0) return direction * Number.MIN_VALUE;
  bits.setFloat64(0, real);
  bits.setBigUint64(0, bits.getBigUint64(0) + BigInt(direction * Math.sign(real)));
  return bits.getFloat64(0);
}

/**
 * The nearest narrow number at or above (1) or at or below (-1) this one. Comparing a narrow column with it gives the
 * same answer as comparing with the number itself, and can use an index.
 */
export function narrowBound(cell: NumberCell, direction: 1 | -1): number | bigint {
  if (typeof cell !== 'object') return cell;
  const number = toDecimal(cell);
  if (number.abs().gte(2 ** 52)) {
    const whole = direction > 0 ? number.ceil() : number.floor();
    if (whole.abs().lte(LARGEST_INTEGER)) return BigInt(whole.toFixed());
    if (number.abs().lt(String(2 ** 63)) && number.s !== direction)
      return BigInt(LARGEST_INTEGER.toFixed()) * BigInt(number.s);
  }
  const real = number.toNumber();
  return number.cmp(String(real)) === direction ? nextReal(real, direction) : real;
}

/** Bytes that sort as the numbers do: the nearest double, then on which side of it the number lies, then its digits. */
export function orderKey(cell: NumberCell): Buffer {
  const number = toDecimal(cell);
  const real = number.toNumber() + 0;
  const side = number.cmp(String(real));
  const head = Buffer.alloc(9, 0x80 + side);
  head.writeDoubleBE(real);
  head.writeBigUInt64BE(head.readBigUInt64BE() ^ (real < 0 ? 2n ** 64n - 1n : 2n ** 63n));
  if (side === 0) return head;
  const digits = number
    .abs()
    .toExponential()
    .replace(/\.|e.*/g, '');
  const tail = Buffer.from(`..${digits} `, 'latin1');
  tail.writeUInt16BE(0x8000 + number.e);
  return Buffer.concat([head, number.isNegative() ? tail.map((byte) => ~byte) : tail]);
}
