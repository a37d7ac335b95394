/** Values as text that reads back as the same value: ISO dates and times, and plain decimals. */
import { DateValue, DecimalValue, TimeValue, type Value } from '../../protocol/values.js';
import { formatDate, formatTime, formatTimestamp } from './moments.js';
import { formatNumber } from './numbers.js';

/** Bytes are given in hexadecimal. */
export function valueText(value: Value): string | null {
  if (value === null || typeof value === 'string') return value;
  if (typeof value !== 'object') return formatNumber(typeof value === 'boolean' ? Number(value) : value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString('hex');
  if (value instanceof DecimalValue) return value.text;
  if (value instanceof DateValue) return formatDate(value.day);
  return value instanceof TimeValue ? formatTime(value.microseconds) : formatTimestamp(value.microseconds);
}
