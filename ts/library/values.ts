/** Parameters and rows, between a program's values and the protocol's. */
import { kindOfColumn } from '../engine/metadata/sql-types.js';
import { distinctKeys } from '../model/distinct-names.js';
import { localTimestamp } from '../model/values/calendar.js';
import { valueText } from '../model/values/value-text.js';
import { decodeValues, encodeValues } from '../protocol/codec.js';
import type { ColumnDescription } from '../protocol/messages.js';
import { TimestampValue, type Value as WireValue } from '../protocol/values.js';
import type { Column, OpenOptions, Parameter, Row, Value } from './types.js';

export type NumberMode = NonNullable<OpenOptions['numbers']>;

export const NUMBER_READERS: Record<NumberMode, (value: WireValue) => Value> = {
  exact: (value) => (typeof value === 'number' ? value : valueText(value)),
  text: valueText,
  rounded: (value) => (typeof value === 'number' ? value : Number(valueText(value))),
};

function toWire(value: unknown, at: number): WireValue {
  const refuse = (what: string): TypeError => new TypeError(`Parameter ${at + 1} is ${what}.`);
  if (value instanceof Date) {
    if (!(value.getFullYear() >= 1 && value.getFullYear() <= 9999)) throw refuse('no date of the years 1 to 9999');
    return new TimestampValue(BigInt(localTimestamp(value)) + BigInt(value.getMilliseconds() * 1000));
  }
  if (typeof value === 'string' && !value.isWellFormed()) throw refuse('text with half of a surrogate pair');
  if (value === null || value instanceof Uint8Array) return value;
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return value as WireValue;
  throw refuse(
    value === undefined ? 'undefined. Give null for no value' : 'not text, a number, a boolean, a Date, bytes or null',
  );
}

export function encodeParameters(parameters: readonly Parameter[]): Buffer {
  if (!Array.isArray(parameters)) throw new TypeError('Give the parameters as an array.');
  // The encoder's memory is used again, and these may wait for their turn.
  return Buffer.from(encodeValues(Array.from(parameters, toWire)));
}

/** Makes objects of one result's batches. */
export class RowReader {
  readonly columns: readonly Column[];
  private readonly readers: readonly ((value: WireValue) => Value)[];
  /** Each row starts as a copy, in which even `__proto__` is an ordinary key. */
  private readonly blank: Row;

  constructor(described: readonly ColumnDescription[], numbers: NumberMode) {
    const names = distinctKeys(described.map(({ name }) => name));
    this.columns = described.map((column, at) => {
      const { table, field } = column;
      return { name: names[at]!, type: kindOfColumn(column), ...(table !== undefined && { table, field }) };
    });
    this.readers = this.columns.map(({ type }) => {
      if (type === 'number') return NUMBER_READERS[numbers];
      return type === 'container' ? (bytes) => bytes as Uint8Array : valueText;
    });
    this.blank = Object.fromEntries(names.map((name) => [name, null]));
  }

  /** A keyed cursor's rows have one more value than there are columns, so the stride comes from the count. */
  read(batch: Buffer | undefined, count = 0): Row[] {
    const values = batch ? decodeValues(batch) : [];
    const stride = values.length / count;
    return Array.from({ length: count }, (_, position) => {
      const row = { ...this.blank };
      this.columns.forEach(({ name }, at) => {
        const value = values[position * stride + at]!;
        if (value !== null) row[name] = this.readers[at]!(value);
      });
      return row;
    });
  }
}
