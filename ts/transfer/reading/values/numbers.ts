/** The ways in which people write numbers. */
import { Decimal } from 'decimal.js';
import type { DecimalMark } from '../export-options.js';
import type { Spelling } from './spelling.js';

const PLAIN_INTEGER = /^-?(?:0|[1-9]\d*)$/;
/** Three decimals could be a group of thousands. */
const PLAIN_DECIMAL = /^-?(?:0|[1-9]\d*)\.(?:\d\d?|\d{4,})$/;
const NEVER_A_NUMBER = /[:/]|\d-\d|[a-z]{3}/;
const CURRENCY = String.raw`(?:[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|CAD|AUD|SEK|NOK|DKK|kr\.?|Fr\.|円)`;
const NUMBER = new RegExp(
  String.raw`^([-+]?)(?:(${CURRENCY}) ?)?(-?)([\d.,][\d.,' ]*?)(?:[eE]([-+]?\d{1,3}))?(?: ?(${CURRENCY}))?(-?)$`,
  'u',
);

/** Spreadsheets' accounting formats set the currency apart from the brackets, and show zero as a dash. */
const CURRENCY_OUTSIDE_BRACKETS = new RegExp(String.raw`^(${CURRENCY})? ?\((.*)\) ?(${CURRENCY})?$`, 'u');
const ACCOUNTING_ZERO = new RegExp(String.raw`^(?:(${CURRENCY})\s*[-–]|[-–]\s*(${CURRENCY}))$`, 'u');

/** Digits in threes, or in India's twos, then a fraction. */
const DIGITS: Record<DecimalMark, RegExp> = {
  point: /^(\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  comma: /^(\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\2\d{3})*)(?:,(\d+))?$/,
};

function readDigits(digits: string, mark: DecimalMark, sign: string, exponent?: string): string | undefined {
  const [, whole, , fraction] = DIGITS[mark].exec(digits) ?? [];
  if (!whole && !fraction) return undefined;
  const integer = whole!.replace(/\D|^0+/g, '') || '0';
  return `${sign}${integer}${fraction ? `.${fraction}` : ''}${exponent ? `e${exponent}` : ''}`;
}

function doubtOf(text: string, digits: string, exponent?: string): Spelling['doubt'] {
  // Postal codes, telephone numbers, network addresses, and part numbers such as 12E3.
  if (/^0\d/.test(digits) || /^\+[\d ]{7,}$/.test(text) || /^\d+(\.\d{3}){3}$/.test(text))
    return /^[+0]/.test(text) ? 'code' : 'weak';
  if (exponent !== undefined && /^\d+$/.test(digits + exponent)) return 'code';
  return /^\(\d+\)$|^\d+[-.]$|^\d+( \d+)+$/.test(text) ? 'weak' : undefined;
}

export function spellAccountingZero(text: string): Spelling | undefined {
  const match = ACCOUNTING_ZERO.exec(text);
  return match ? { kind: 'number', value: '0', unit: match[1] ?? match[2], doubt: 'weak' } : undefined;
}

/** 12% may be wanted as 12, as 0.12 or as it is, so it is a number only on request. */
function spellPercentage(digits: string): Spelling | undefined {
  const number = /^[^%e]+$/i.test(digits) ? spellNumber(digits) : undefined;
  if (!number || number.unit !== undefined) return undefined;
  const hundredth = (reading?: string): string | undefined => reading && new Decimal(`${reading}e-2`).toFixed();
  const { value } = number;
  return {
    kind: 'number',
    value:
      typeof value === 'string' ? hundredth(value)! : { point: hundredth(value.point), comma: hundredth(value.comma) },
    doubt: 'code',
    percent: true,
  };
}

export function spellNumber(text: string): Spelling | undefined {
  if (PLAIN_INTEGER.test(text)) return { kind: 'number', value: text };
  if (PLAIN_DECIMAL.test(text)) return { kind: 'number', value: { point: text } };
  if (NEVER_A_NUMBER.test(text)) return undefined;
  if (text.endsWith('%')) return spellPercentage(text.slice(0, -1).trimEnd());
  const plain = text
    .replace(/[\xa0\u2009\u202f]/g, ' ')
    .replace(/^[−–]/, '-')
    .replaceAll('’', "'")
    .replace(/(?<=\D) {2,}| {2,}(?=\D)/g, ' ')
    .replace(CURRENCY_OUTSIDE_BRACKETS, '($1$2$3)');
  const bracketed = plain.startsWith('(') && plain.endsWith(')');
  const match = NUMBER.exec(bracketed ? plain.slice(1, -1) : plain);
  if (!match) return undefined;
  const [, sign = '', before, innerSign = '', digits = '', exponent, after, lastSign = ''] = match;
  const signs = (bracketed ? '-' : '') + sign + innerSign + lastSign;
  if (signs.length > 1 || (before && after)) return undefined;
  const point = readDigits(digits, 'point', signs.replace('+', ''), exponent);
  const comma = readDigits(digits, 'comma', signs.replace('+', ''), exponent);
  if (point === undefined && comma === undefined) return undefined;
  return {
    kind: 'number',
    value: point === comma ? point! : { point, comma },
    unit: before ?? after,
    doubt: doubtOf(text, digits, exponent),
  };
}
