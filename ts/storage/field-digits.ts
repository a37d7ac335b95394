/** Reads the digits of number fields from their rows, where the catalog does not record them. */
import type { Link } from '../model/links.js';
import { type BaseTable, type Digits, type Field, isStored, type ValueType } from '../model/schema.js';
import { repetitionsColumn, ROWID_COLUMN, tableName, valueColumn } from '../model/storage-names.js';
import { ANY_DIGITS, DECIMAL_DIGITS, dependsOnDigits, DigitCounter, fitsDouble } from '../model/values/digits.js';
import type { NumberCell } from '../model/values/numbers.js';
import { unpackRepetitions } from '../model/values/repetitions.js';
import type { Store } from './store.js';

const ROWS_A_PAGE = 1000;
/** A double keeps 15 digits, so SQLite can tell whether a number has more than this many before and after its point. */
const [SURE_WHOLE, SURE_PLACES] = [11, 4];

/** A link keeps a column's scale but not its precision. A wide one with no places is there for long numbers. */
function linkedDigits(link: Link, field: Field): Digits {
  const scale = link.columns[valueColumn(field)]?.scale;
  if (scale === undefined || scale > DECIMAL_DIGITS / 2) return ANY_DIGITS;
  const places = Math.max(scale, 0);
  return { whole: DECIMAL_DIGITS - places, places, long: places === 0 };
}

const isWide = ({ type }: Field): boolean => (type.range ?? 'wide') === 'wide';

/** Whether the field's description depends on digits that the catalog lacks. A source's rows are never read for it. */
function lacksDigits({ link }: BaseTable, field: Field): boolean {
  if (!dependsOnDigits(field.type) || field.type.digits !== undefined || !isStored(field)) return false;
  // SQLite's NUMERIC holds 64-bit integers beside its doubles.
  return !link || isWide(field) || (link.product === 'sqlite' && field.type.range === 'native');
}

export const isUnmeasured = (table: BaseTable): boolean => table.fields.some((field) => lacksDigits(table, field));

/** A test in SQL that passes only numbers within these digits. Bytes compare above all numbers, so they fail it. */
function isWithin(column: string, { whole, places }: Digits): string {
  const limit = `1e${Math.min(whole, SURE_WHOLE)}`;
  const scale = `1e${Math.min(places, SURE_PLACES)}`;
  return `${column} > -${limit} AND ${column} < ${limit} AND round(${column} * ${scale}) / ${scale} = ${column}`;
}

/** Reads every value of the field. SQLite passes over those that cannot raise the count, which are nearly all. */
export function countDigits(store: Store, table: BaseTable, field: Field): Digits {
  const counter = new DigitCounter();
  const column = valueColumn(field);
  const later = field.repetitions > 1 ? repetitionsColumn(field) : 'NULL';
  const select = `SELECT ${ROWID_COLUMN}, ${column}, ${later} FROM ${tableName(table)}`;
  for (let after = ''; ;) {
    const mayRaise = `(NOT (${isWithin(column, counter.digits)}) OR ${later} IS NOT NULL)`;
    const rows = store.queryOnce(`${select} WHERE ${mayRaise} ${after} ORDER BY ${ROWID_COLUMN} LIMIT ${ROWS_A_PAGE}`);
    for (const [, first, packed] of rows) {
      if (first !== null) counter.add(first as NumberCell);
      if (packed) for (const cell of unpackRepetitions(packed as Buffer).values()) counter.add(cell as NumberCell);
    }
    if (rows.length < ROWS_A_PAGE) return counter.digits;
    after = `AND ${ROWID_COLUMN} > ${rows.at(-1)![0] as number}`;
  }
}

/** One pass in SQLite clears the many fields that have only small numbers. Bytes compare above all numbers. */
function fieldsToCount(store: Store, table: BaseTable, fields: readonly Field[]): Field[] {
  const safe = Number.MAX_SAFE_INTEGER;
  const tests = fields.map((field) => `max(${valueColumn(field)} NOT BETWEEN ${-safe} AND ${safe})`);
  const [hasLarge = []] = store.queryOnce(`SELECT ${tests.join(', ')} FROM ${tableName(table)}`);
  return fields.filter(({ type, repetitions }, at) => hasLarge[at] || repetitions > 1 || type.range === 'wide');
}

/** Gives the table with the digits that it lacks. */
export function measuredTable(store: Store, table: BaseTable): BaseTable {
  const lacking = new Set(table.fields.filter((field) => lacksDigits(table, field)));
  const counted = new Set(table.link ? [] : fieldsToCount(store, table, [...lacking]));
  const digitsFor = (field: Field): ValueType['digits'] => {
    if (table.link) return isWide(field) ? linkedDigits(table.link, field) : 'double';
    const digits = counted.has(field) ? countDigits(store, table, field) : 'double';
    return fitsDouble({ ...field.type, digits }) ? 'double' : digits;
  };
  const fields = table.fields.map((field) =>
    lacking.has(field) ? { ...field, type: { ...field.type, digits: digitsFor(field) } } : field,
  );
  return { ...table, fields };
}

/**
 * Gives the table as it must be once a row has proved its digits wrong. `suspect` is the field, if that is known. Local
 * fields are left to be measured again. A source's rows are never read for that, so its fields get room for anything.
 */
export function distrustedTable(table: BaseTable, suspect?: Field): BaseTable {
  const distrusted = (field: Field): Field => {
    if (!isStored(field) || field.type.digits === undefined || (suspect && field.id !== suspect.id)) return field;
    const digits = table.link && { ...linkedDigits(table.link, field), long: true };
    return { ...field, type: { ...field.type, digits } };
  };
  return { ...table, fields: table.fields.map(distrusted) };
}
