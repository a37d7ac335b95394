/** Between the values of formulas and those of fields. */
import { LIMITS } from '../../model/limits.js';
import type { FieldKind, Locale } from '../../model/schema.js';
import { LAST_DAY } from '../../model/values/calendar.js';
import { type Cell, integerCell } from '../../model/values/cells.js';
import { parseNumber } from '../../model/values/numbers.js';
import { asMoment, asText, numberIn } from './conversions.js';
import * as decimal from './decimal.js';
import { Decimal } from './decimal.js';
import { SECOND_DECIMALS, SECONDS_A_DAY, wholeOf } from './moment-text.js';
import { BLANKS, Container, isError, Moment, type Value } from './value.js';

function withText(value: Value | undefined, text: string): Value {
  if (value instanceof Decimal) return new Decimal(value.units, value.scale, value.places, value.guard, text);
  return value instanceof Moment ? new Moment(value.kind, value.amount, text) : text;
}

/** The value of a field into which `text` was typed. It keeps that text, and is only text if it fits no value. */
export function fromText(text: string, kind: FieldKind, locale: Locale): Value {
  if (text === '') return BLANKS[kind];
  if (kind === 'text' || kind === 'container') return text;
  return withText(kind === 'number' ? numberIn(text, locale) : asMoment(text, kind, locale), text);
}

function numberOf(cell: number | bigint | Buffer): Decimal {
  if (typeof cell === 'number') return decimal.fromDouble(cell);
  return typeof cell === 'bigint' ? decimal.fromBig(cell) : decimal.fromDigits(cell.toString('latin1'));
}

/** `typedText` is what the field holds in FileMaker, where that does not fit its type: `12 kg` in a number field. */
export function fromCell(cell: Cell, kind: FieldKind, locale: Locale, typedText?: string): Value {
  if (typedText !== undefined)
    return cell === null ? fromText(typedText, kind, locale) : withText(fromCell(cell, kind, locale), typedText);
  if (cell === null) return BLANKS[kind];
  if (typeof cell === 'string') return cell;
  if (kind === 'number' || kind === 'text') return numberOf(cell);
  if (kind === 'container' || typeof cell === 'object') return new Container(cell as Buffer);
  return new Moment(kind, decimal.fromBig(BigInt(cell), kind === 'date' ? 0 : SECOND_DECIMALS));
}

function numberCell(number: Decimal): Cell {
  const rounded = decimal.shown(number);
  const short = decimal.shortDouble(rounded);
  if (short !== undefined) return short;
  return decimal.isLongerThan(rounded, LIMITS.numberDigits) ? null : parseNumber(decimal.plainText(rounded))!;
}

function momentCell({ kind, amount }: Moment): Cell {
  if (kind === 'date') return wholeOf(amount);
  const fits = Math.abs(wholeOf(amount)) < LAST_DAY * SECONDS_A_DAY;
  return fits ? integerCell(decimal.unitsAt(amount, SECOND_DECIMALS)) : null;
}

/** A result as a field of that kind stores it. `?` gives null, and so does what cannot be read as that kind. */
export function toCell(value: Value, kind: FieldKind, locale: Locale): Cell {
  if (kind === 'number') {
    const number = numberIn(value, locale);
    return number instanceof Decimal ? numberCell(number) : null;
  }
  if (kind === 'container') return value instanceof Container ? value.packed : null;
  if (kind === 'text') return (!isError(value) && asText(value, locale).toWellFormed()) || null;
  const moment = asMoment(value, kind, locale);
  return moment instanceof Moment ? momentCell(moment) : null;
}
