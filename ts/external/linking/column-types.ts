/** What each of a source's types becomes here. */
import type { ColumnForm, LinkedColumn, Product } from '../../model/links.js';
import type { NumberRange, ValueType } from '../../model/schema.js';
import type { DescribedColumn } from '../client/addon.js';

export interface ColumnType extends Pick<LinkedColumn, 'form' | 'scale'> {
  readonly type: ValueType;
}

/** A decimal of this many digits is always a double's shortest. */
const NARROW_DIGITS = 15;

const number = (form: ColumnForm, range: NumberRange, scale?: number): ColumnType => ({
  form,
  scale,
  type: { kind: 'number', range },
});
const integer = (range: NumberRange): ColumnType => number('integer', range, 0);
const decimal = (digits?: number, scale?: number): ColumnType =>
  number('decimal', digits !== undefined && digits <= NARROW_DIGITS ? 'native' : 'wide', digits && (scale ?? 0));
const text = (length?: number): ColumnType => ({ form: 'text', type: { kind: 'text', length } });
const time = (scale?: number, form: ColumnForm = 'time'): ColumnType => ({ form, scale, type: { kind: 'time' } });
const timestamp = (scale?: number, form: ColumnForm = 'timestamp'): ColumnType => ({
  form,
  scale,
  type: { kind: 'timestamp' },
});

const REAL = number('real', 'native');
const BIT = number('bits', 'bit', 0);
const DATE: ColumnType = { form: 'date', type: { kind: 'date' } };
const BYTES: ColumnType = { form: 'bytes', type: { kind: 'container' } };
export const otherText = (length?: number): ColumnType => ({ form: 'otherText', type: { kind: 'text', length } });

export const isWhole = ({ range }: ValueType): boolean => range === 'bit' || range === 'int32' || range === 'int64';

/** PostgreSQL's `real`, and MariaDB's FLOAT where it has no fixed number of places. */
export const isSinglePrecision = (declaration: string): boolean => /^(real|float)( unsigned.*)?$/.test(declaration);

type Rule = readonly [name: RegExp, type: (size?: number, scale?: number) => ColumnType];

/** The first that matches the declared type, in lower case and without its sizes. */
const RULES: Record<Exclude<Product, 'other'>, readonly Rule[]> = {
  postgresql: [
    [/^(smallint|integer)$/, () => integer('int32')],
    [/^bigint$/, () => integer('int64')],
    [/^numeric$/, decimal],
    [/^(real|double precision)$/, () => REAL],
    [/^boolean$/, () => BIT],
    [/^(text|character varying)$/, text],
    [/^character$/, otherText],
    [/^uuid$/, () => otherText(36)],
    [/^date$/, () => DATE],
    [/^time without time zone$/, (scale) => time(scale)],
    [/^interval$/, (scale) => time(scale, 'duration')],
    [/^timestamp without time zone$/, (scale) => timestamp(scale)],
    [/^timestamp with time zone$/, (scale) => timestamp(scale, 'zonedTimestamp')],
    [/^bytea$/, () => BYTES],
  ],
  mysql: [
    [/^bigint unsigned/, () => decimal(20, 0)],
    [/^(bigint|int unsigned)/, () => integer('int64')],
    [/^(tiny|small|medium|)int\b/, () => integer('int32')],
    [/^year/, () => number('bits', 'int32', 0)],
    [/^decimal/, decimal],
    [/^(float|double)/, (_, scale) => ({ ...REAL, scale })],
    [/^bit$/, (bits) => (bits === 1 ? BIT : number('bits', 'wide', 0))],
    [/^(varchar|char|(tiny|medium|long|)text)$/, text],
    [/^date$/, () => DATE],
    [/^time\b/, (scale = 0) => time(scale)],
    [/^datetime\b/, (scale = 0) => timestamp(scale)],
    [/^timestamp\b/, (scale = 0) => timestamp(scale, 'zonedTimestamp')],
    [/^((var)?binary|\w*blob|geom\w+|\w*point|\w*linestring|\w*polygon)$/, () => BYTES],
  ],
  sqlite: [
    [/int|^bool/, () => integer('int64')],
    [/char|clob|text/, () => text()],
    [/blob|binary/, () => BYTES],
    [/real|floa|doub|^num|^dec/, () => REAL],
    [/^date$/, () => DATE],
    [/^time$/, () => time()],
    [/^(datetime|timestamp)$/, () => timestamp()],
  ],
};

export function declaredType(product: keyof typeof RULES, declaration: string): ColumnType {
  const [size, scale] =
    /\((\d+)(?:,\s*(-?\d+))?\)/
      .exec(declaration)
      ?.slice(1)
      .map((part) => (part ? Number(part) : undefined)) ?? [];
  const name = declaration.toLowerCase().replace(/\s*\(.*\)/, '');
  return RULES[product].find(([pattern]) => pattern.test(name))?.[1](size, scale) ?? otherText();
}

/** From ODBC's own codes, for a query's columns and for sources that are not known. */
export function describedType({ type, typeName, size, scale }: DescribedColumn): ColumnType {
  // PostgreSQL's driver may report these as text.
  if (typeName === 'bool') return BIT;
  if ([-6, 5].includes(type)) return integer('int32');
  if ([4, -5].includes(type)) return integer('int64');
  if ([2, 3].includes(type)) return decimal(size, scale);
  if ([6, 7, 8].includes(type)) return REAL;
  if ([9, 91].includes(type)) return DATE;
  if ([10, 92].includes(type)) return time(scale);
  if ([11, 93].includes(type)) return timestamp(scale);
  if ([-2, -3, -4].includes(type)) return BYTES;
  return type === -7 ? BIT : otherText();
}
