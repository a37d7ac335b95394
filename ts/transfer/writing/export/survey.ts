/** Learns what a table's columns hold, for the formats that must declare a type before the first row. */
import fs from 'node:fs';
import { DAY } from '../../../model/values/calendar.js';
import { valueText } from '../../../model/values/value-text.js';
import { decodeValues, encodeValues } from '../../../protocol/codec.js';
import { DecimalValue, TimeValue, type Value } from '../../../protocol/values.js';

/** With no more digits before the point, a spreadsheet's 15 still keep the hundredths. */
const MOST_ROUNDED_WHOLE_DIGITS = 13;
const BATCH_BYTES = 256 * 1024;

/** Whether a number is a long fraction such as a third, whose last digits matter less than that it stays a number. */
export function mayBeRounded(text: string): boolean {
  const point = text.indexOf('.');
  return point > 0 && point - Number(text[0] === '-') <= MOST_ROUNDED_WHOLE_DIGITS && Math.abs(Number(text)) > 1e-300;
}

export class ColumnSurvey {
  hasNumbers = false;
  /** Every number is an integer of 64 bits. */
  isInteger = true;
  /** How many numbers a double would change. */
  inexact = 0;
  /** All of those are long fractions. */
  isRoundable = true;
  /** The most digits before and after the point. */
  whole = 1;
  places = 0;
  /** Every time lies within a day. */
  isTimeOfDay = true;
  #largestInteger = 0;

  get digits(): number {
    return Math.max(this.whole, String(this.#largestInteger).length) + this.places;
  }

  add(value: Value): void {
    if (value instanceof TimeValue) this.isTimeOfDay &&= value.microseconds >= 0 && value.microseconds < DAY;
    if (typeof value !== 'number' && typeof value !== 'bigint' && !(value instanceof DecimalValue)) return;
    this.hasNumbers = true;
    if (Number.isSafeInteger(value)) {
      this.#largestInteger = Math.max(this.#largestInteger, Math.abs(value as number));
      return;
    }
    const text = valueText(value)!;
    const [whole = '', fraction = ''] = text.replace('-', '').split('.');
    this.whole = Math.max(this.whole, whole.length);
    this.places = Math.max(this.places, fraction.length);
    this.isInteger &&= typeof value === 'bigint';
    if (typeof value === 'number') return;
    this.inexact++;
    this.isRoundable &&= mayBeRounded(text);
  }
}

export interface Surveyed {
  readonly surveys: readonly ColumnSurvey[];
  /** The rows again, in batches of bounded size. Read them before the file is used for another table. */
  readonly batches: Iterable<{ readonly rows: Value[][]; readonly bytes: number }>;
}

function sizeOf(value: Value): number {
  return typeof value === 'string' || value instanceof Uint8Array ? value.length + 8 : 8;
}

function* readBatches(
  file: string,
  sizes: readonly number[],
  width: number,
): Generator<{ rows: Value[][]; bytes: number }> {
  const descriptor = fs.openSync(file, 'r');
  try {
    for (const bytes of sizes) {
      const batch = Buffer.allocUnsafe(bytes);
      if (fs.readSync(descriptor, batch) < bytes) throw new Error(`${file} could not be read whole`);
      const values = decodeValues(batch);
      const rows = Array.from({ length: values.length / width }, (_, at) => values.slice(at * width, (at + 1) * width));
      yield { rows, bytes };
    }
  } finally {
    fs.closeSync(descriptor);
  }
}

/** The rows wait in `file`, since a second query could give other values: a calculation may ask the clock. */
export function surveyRows(rows: Iterable<readonly Value[]>, width: number, file: string): Surveyed {
  const surveys = Array.from({ length: width }, () => new ColumnSurvey());
  const sizes: number[] = [];
  let values: Value[] = [];
  let size = 0;
  const flush = (): void => {
    const batch = encodeValues(values);
    fs.appendFileSync(file, batch);
    sizes.push(batch.length);
    values = [];
    size = 0;
  };
  fs.writeFileSync(file, '');
  for (const row of rows) {
    row.forEach((value, at) => {
      surveys[at]!.add(value);
      values.push(value);
      size += sizeOf(value);
    });
    if (size >= BATCH_BYTES) flush();
  }
  flush();
  return { surveys, batches: readBatches(file, sizes, width) };
}
