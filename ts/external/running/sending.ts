/** From cells to a source's parameters. */
import { SqlError } from '../../model/errors.js';
import type { LinkedColumn, Product } from '../../model/links.js';
import { quoteName } from '../../model/schema.js';
import { DAY } from '../../model/values/calendar.js';
import type { Cell, IntegerCell } from '../../model/values/cells.js';
import { readStream } from '../../model/values/containers.js';
import { formatDate, formatTime, formatTimestamp } from '../../model/values/moments.js';
import { Exact, formatNumber, type NumberCell, toDecimal, toReal } from '../../model/values/numbers.js';
import type { Parameter } from '../client/addon.js';
import type { ArgumentKind } from '../requests.js';

/** SQL with one parameter in it. */
export type Sent = readonly [sql: string, parameter: Parameter];

/** The source that a value is sent to. */
interface Target {
  readonly product: Product;
  readonly productName?: string;
}

export const POSTGRES_TYPES: Record<ArgumentKind, string> = {
  number: 'numeric',
  text: 'text',
  date: 'date',
  time: 'numeric',
  timestamp: 'timestamp',
};

const isInteger = (number: NumberCell): boolean => typeof number === 'bigint' || Number.isSafeInteger(number);

const cast = (type: string, parameter: Parameter): Sent => [`CAST(? AS ${type})`, parameter];

function comparedNumber(product: Product, number: NumberCell): Sent | undefined {
  const text = formatNumber(number);
  // An integer column's index serves only an integer.
  const type = { postgresql: 'bigint', mysql: 'SIGNED', sqlite: 'INTEGER', other: undefined }[product];
  if (isInteger(number)) return type ? cast(type, text) : ['?', text];
  if (product === 'postgresql') return cast('numeric', text);
  return product === 'mysql' && /^-?\d{1,35}(\.\d{1,30})?$/.test(text) ? cast('DECIMAL(65, 30)', text) : undefined;
}

/** A value to compare a column with. Gives nothing if the source would not take it for what it is. */
export function compared(product: Product, kind: ArgumentKind | 'count', cell: Cell): Sent | undefined {
  // MariaDB takes no expression after LIMIT.
  if (kind === 'count') return ['?', Math.min(Number(cell), Number.MAX_SAFE_INTEGER)];
  const typed = (type: string, parameter: Parameter): Sent =>
    product === 'postgresql' ? cast(type, parameter) : ['?', parameter];
  if (cell === null) return typed(POSTGRES_TYPES[kind], null);
  switch (kind) {
    case 'number':
      return comparedNumber(product, cell as NumberCell);
    case 'text':
      return (cell as string).includes('\0') ? undefined : typed('text', cell as string);
    case 'date': {
      const day = cell as number;
      if (Number.isInteger(day)) return typed('date', formatDate(day));
      // Half a day stands for any moment after midnight.
      return product === 'postgresql' ? cast('timestamp', `${formatDate(Math.floor(day))} 12:00:00`) : undefined;
    }
    case 'time':
      return typed('numeric', new Exact(formatNumber(cell as IntegerCell)).div(1e6).toFixed());
    case 'timestamp':
      return typed('timestamp', formatTimestamp(cell as IntegerCell));
  }
}

export function unfit({ name }: LinkedColumn, value: string, reason: string): SqlError {
  return new SqlError('outOfRange', `The source's column ${quoteName(name)} cannot hold ${value}: ${reason}.`);
}

function storedNumber(product: Product, column: LinkedColumn, number: NumberCell): Sent {
  const { form, scale } = column;
  const text = formatNumber(number);
  if (scale !== undefined && scale < 0 && !toDecimal(number).mod(`1e${-scale}`).isZero())
    throw unfit(column, text, `it keeps multiples of 1${'0'.repeat(-scale)}. ROUND the value`);
  if (scale !== undefined && scale >= 0 && !isInteger(number) && toDecimal(number).dp() > scale)
    throw unfit(column, text, `it keeps ${scale} decimal places. ROUND the value`);
  if (form === 'bits' && product === 'mysql') return cast('UNSIGNED', text);
  if (form !== 'real') return ['?', text];
  const isExact = (typeof number === 'bigint' && product === 'sqlite') || toDecimal(number).eq(toReal(number));
  if (!isExact) throw unfit(column, text, 'it keeps about 15 digits. ROUND the value');
  return ['?', product === 'postgresql' || isInteger(number) ? text : toReal(number)];
}

/**
 * SQL Server's `datetime` takes three places at most, and reads `2024-03-04 10:00` as 3 April in a session whose
 * language puts the day first. With a T the text has one meaning.
 */
const forSqlServer = (timestamp: string): string => timestamp.replace(' ', 'T').replace(/(\.\d*[1-9])0+$/, '$1');

function storedMoment({ product, productName }: Target, column: LinkedColumn, microseconds: IntegerCell): string {
  const { form, scale = 6 } = column;
  const text = form === 'time' || form === 'duration' ? formatTime(microseconds) : formatTimestamp(microseconds);
  if (BigInt(microseconds) % 10n ** BigInt(Math.max(6 - scale, 0)) !== 0n)
    throw unfit(column, text, `it keeps ${scale} decimal places of a second`);
  if (form === 'time' && product === 'postgresql' && (microseconds < 0 || microseconds > DAY))
    throw unfit(column, text, 'it keeps a time of day');
  if (form === 'timestamp' && /SQL Server/i.test(productName ?? '')) return forSqlServer(text);
  return form === 'zonedTimestamp' && product === 'postgresql' ? `${text}+00` : text;
}

/** A value to store. One that the source would round without a word is refused. */
export function stored(target: Target, column: LinkedColumn, cell: Cell): Sent {
  const { product } = target;
  if (cell === null) return ['?', null];
  switch (column.form) {
    case 'text':
    case 'otherText':
      if (product !== 'mysql' && product !== 'sqlite' && (cell as string).includes('\0'))
        throw unfit(column, 'this text', 'it has the character U+0000');
      return ['?', cell as string];
    case 'date':
      return ['?', formatDate(cell as number)];
    case 'time':
    case 'duration':
    case 'timestamp':
    case 'zonedTimestamp':
      return ['?', storedMoment(target, column, cell as IntegerCell)];
    case 'bytes':
      return ['?', readStream(cell as Buffer)];
    case 'packed':
      return ['?', cell as Buffer];
    default:
      return storedNumber(product, column, cell as NumberCell);
  }
}

/** Gathers a statement's parameters, in the order in which its SQL is written. */
export class Parameters {
  readonly values: Parameter[] = [];

  add([sql, parameter]: Sent): string {
    // Some sources refuse a text parameter for a binary column, even when it is NULL.
    if (parameter === null) return sql.replace('?', 'NULL');
    this.values.push(parameter);
    return sql;
  }
}
