/** The one table of SQL types. It feeds SQLGetTypeInfo, SQLColumns and the description of results and parameters. */
import { DEFAULT_TEXT_LENGTH, type FieldKind, type NumberRange, type ValueType } from '../../model/schema.js';
import { DECIMAL_DIGITS, INT64_DIGITS, isLong, knownDigits } from '../../model/values/digits.js';
import type { TypeDescription } from '../../protocol/messages.js';

export interface TypeOptions {
  /** Which numbers get a type that keeps all their digits: long whole ones (`auto`, the default), none, or all. */
  numbers?: 'auto' | 'double' | 'exact';
  /** Text that may pass 255 characters is described as a long type. */
  longVarchar: boolean;
  /** Text is described with the wide types. */
  unicodeTypes: boolean;
  /** Types go by the names that FileMaker's own CREATE TABLE takes. */
  strictDialect?: boolean;
}

export interface SqlType {
  /** A name that CREATE TABLE takes. */
  readonly name: string;
  /** The concise ODBC 3 type. */
  readonly code: number;
  readonly kind: FieldKind;
  /** The greatest column size. */
  readonly size: number;
  /** Digits after the point, where the type has a fixed or a greatest number of them. */
  readonly scale?: number;
  /** Bytes in the default C type, where that is fixed. */
  readonly bytes?: number;
  readonly createParams?: string;
}

const LONG_SIZE = 2 ** 31 - 1;
const SHORT_TEXT_LENGTH = 255;
const MAX_BYTES_PER_CHARACTER = 4;
/** A sign, a point, and the most digits that the protocol allows on either side of it. */
const WIDE_NUMBER_LENGTH = 2002;

const DECIMAL_TRAITS = { size: DECIMAL_DIGITS, scale: DECIMAL_DIGITS, createParams: 'precision,scale' };
const TEXT_TRAITS = { size: DEFAULT_TEXT_LENGTH, createParams: 'max length' };

const TYPES = {
  NTEXT: { code: -10, kind: 'text', size: LONG_SIZE },
  NVARCHAR: { code: -9, kind: 'text', ...TEXT_TRAITS },
  NCHAR: { code: -8, kind: 'text', ...TEXT_TRAITS },
  BIT: { code: -7, kind: 'number', size: 1, scale: 0, bytes: 1 },
  TINYINT: { code: -6, kind: 'number', size: 3, scale: 0, bytes: 1 },
  BIGINT: { code: -5, kind: 'number', size: 19, scale: 0, bytes: 8 },
  LONGVARBINARY: { code: -4, kind: 'container', size: LONG_SIZE },
  VARBINARY: { code: -3, kind: 'container', size: LONG_SIZE },
  BINARY: { code: -2, kind: 'container', size: LONG_SIZE },
  LONGVARCHAR: { code: -1, kind: 'text', size: LONG_SIZE },
  CHAR: { code: 1, kind: 'text', ...TEXT_TRAITS },
  NUMERIC: { code: 2, kind: 'number', ...DECIMAL_TRAITS },
  DECIMAL: { code: 3, kind: 'number', ...DECIMAL_TRAITS },
  INTEGER: { code: 4, kind: 'number', size: 10, scale: 0, bytes: 4 },
  SMALLINT: { code: 5, kind: 'number', size: 5, scale: 0, bytes: 2 },
  FLOAT: { code: 6, kind: 'number', size: 15, bytes: 8 },
  REAL: { code: 7, kind: 'number', size: 7, bytes: 4 },
  DOUBLE: { code: 8, kind: 'number', size: 15, bytes: 8 },
  VARCHAR: { code: 12, kind: 'text', ...TEXT_TRAITS },
  DATE: { code: 91, kind: 'date', size: 10, bytes: 6 },
  TIME: { code: 92, kind: 'time', size: 15, scale: 6, bytes: 6 },
  TIMESTAMP: { code: 93, kind: 'timestamp', size: 26, scale: 6, bytes: 16 },
} as const satisfies Record<string, Omit<SqlType, 'name'>>;

export type SqlTypeName = keyof typeof TYPES;

const FILEMAKER_NAMES: Partial<Record<SqlTypeName, string>> = {
  ...{ NTEXT: 'VARCHAR', NVARCHAR: 'VARCHAR', NCHAR: 'VARCHAR', LONGVARCHAR: 'VARCHAR', CHAR: 'VARCHAR' },
  ...{ BIGINT: 'DECIMAL', FLOAT: 'DECIMAL', REAL: 'DECIMAL', DOUBLE: 'DECIMAL' },
  ...{ TINYINT: 'INT', SMALLINT: 'INT', INTEGER: 'INT', BIT: 'BOOLEAN', BINARY: 'VARBINARY' },
};

export function sqlTypeNamed(name: SqlTypeName, options?: TypeOptions): SqlType {
  return { name: (options?.strictDialect ? FILEMAKER_NAMES[name] : undefined) ?? name, ...TYPES[name] };
}

export function allSqlTypes(options?: TypeOptions): SqlType[] {
  return (Object.keys(TYPES) as SqlTypeName[]).map((name) => sqlTypeNamed(name, options));
}

export const SQL_TYPES: readonly SqlType[] = allSqlTypes();

/** A sign, ten digits of hours, and `:59:59.999999`. */
const DURATION_LENGTH = 24;

const INTEGER_TYPES: Partial<Record<NumberRange, SqlTypeName>> = { bit: 'BIT', int32: 'INTEGER', int64: 'BIGINT' };

/** Numbers that no numeric type holds are described as text of this length. */
function numberTextLength(type: ValueType): number {
  const { whole = Infinity, places = 0 } = knownDigits(type) ?? {};
  return whole + places + '-.'.length <= SHORT_TEXT_LENGTH ? SHORT_TEXT_LENGTH : WIDE_NUMBER_LENGTH;
}

function numberTypeName(type: ValueType, options: TypeOptions): SqlTypeName {
  const { range = 'wide' } = type;
  const { numbers = 'auto' } = options;
  const needsAllDigits = numbers !== 'double' && (isLong(type) || (numbers === 'exact' && range === 'wide'));
  if (INTEGER_TYPES[range] || !needsAllDigits) return INTEGER_TYPES[range] ?? 'DOUBLE';
  const { whole = Infinity, places = 0 } = knownDigits(type) ?? {};
  if (places === 0 && whole <= INT64_DIGITS) return 'BIGINT';
  if (whole + places <= DECIMAL_DIGITS) return 'DECIMAL';
  return typeNameOf({ kind: 'text', length: numberTextLength(type) }, options);
}

function typeNameOf(type: ValueType, options: TypeOptions): SqlTypeName {
  switch (type.kind) {
    case 'text': {
      const longest = options.longVarchar ? SHORT_TEXT_LENGTH : DEFAULT_TEXT_LENGTH;
      if ((type.length ?? DEFAULT_TEXT_LENGTH) > longest) return options.unicodeTypes ? 'NTEXT' : 'LONGVARCHAR';
      return options.unicodeTypes ? 'NVARCHAR' : 'VARCHAR';
    }
    case 'number':
      return numberTypeName(type, options);
    case 'date':
      return 'DATE';
    case 'time':
      // ODBC's time structure ends at 24 hours, and one such value would fail the whole fetch.
      return type.isDuration ? typeNameOf({ kind: 'text', length: DURATION_LENGTH }, options) : 'TIME';
    case 'timestamp':
      return 'TIMESTAMP';
    case 'container':
      return 'LONGVARBINARY';
  }
}

export function sqlTypeOf(type: ValueType, options: TypeOptions): SqlType {
  const name = typeNameOf(type, options);
  const named = sqlTypeNamed(name, options);
  return name === 'DECIMAL' ? { ...named, scale: knownDigits(type)!.places } : named;
}

export function describeType(type: ValueType, options: TypeOptions): Omit<TypeDescription, 'nullable'> {
  const { code, name, kind, size, scale = 0 } = sqlTypeOf(type, options);
  const description = { type: code, typeName: name, size, scale };
  // Clients take a size of 0 to mean that the length is unknown.
  if (type.kind === 'text') description.size = Math.min(Math.max(type.length ?? DEFAULT_TEXT_LENGTH, 1), size);
  if (kind === 'text' && type.kind === 'time') return { ...description, size: DURATION_LENGTH, holds: 'time' };
  if (kind !== type.kind) return { ...description, size: numberTextLength(type), holds: 'number' };
  // isql and PHP size their buffers from the display size, and would cut a 58-digit key.
  if (code === TYPES.DOUBLE.code && (type.range ?? 'wide') === 'wide') {
    return { ...description, displaySize: WIDE_NUMBER_LENGTH };
  }
  return description;
}

/** The most bytes that a value takes in the type's default C type. */
export function transferLength(type: SqlType, size: number): number {
  return type.bytes ?? Math.min(type.kind === 'text' ? size * MAX_BYTES_PER_CHARACTER : size, LONG_SIZE);
}

const DATETIME = 9;

/** 1, 2 or 3 for a date, a time or a timestamp. */
export function datetimeSubcode(type: SqlType): number | null {
  return type.code > 90 ? type.code - 90 : null;
}

export function verboseCode(type: SqlType): number {
  return datetimeSubcode(type) === null ? type.code : DATETIME;
}

/** ODBC 2 numbers the date and time types 9, 10 and 11. */
export function codeFor(type: SqlType, odbcVersion: number): number {
  const subcode = datetimeSubcode(type);
  return odbcVersion === 2 && subcode !== null ? DATETIME - 1 + subcode : type.code;
}

/** The kind of the values that come in a column of this description. */
export function kindOfColumn({ type, holds }: TypeDescription): ValueType['kind'] {
  return holds ?? SQL_TYPES.find(({ code }) => code === type)!.kind;
}
