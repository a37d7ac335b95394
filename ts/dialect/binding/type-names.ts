/** The names of types, in CREATE TABLE and CAST. */
import type { FieldKind, NumberRange } from '../../model/schema.js';
import { suggestion } from '../../model/suggestions.js';
import type { TypeName } from '../syntax/tree.js';
import type { Scope } from './context.js';

export interface NamedType {
  readonly kind: FieldKind;
  /** The range that a new number field starts with. */
  readonly range?: NumberRange;
  /** How many sizes may follow the name. */
  readonly sizes: number;
  /** FileMaker lacks the name. */
  readonly standard?: boolean;
}

function named(names: string, type: NamedType): [string, NamedType][] {
  return names.split(', ').map((name) => [name, type]);
}

export const TYPE_NAMES: ReadonlyMap<string, NamedType> = new Map([
  ...named('VARCHAR, CHARACTER VARYING', { kind: 'text', sizes: 1 }),
  ...named('NUMERIC, DECIMAL', { kind: 'number', range: 'native', sizes: 2 }),
  ...named('INT', { kind: 'number', range: 'int32', sizes: 0 }),
  ...named('BOOLEAN', { kind: 'number', range: 'bit', sizes: 0 }),
  ...named('DATE', { kind: 'date', sizes: 0 }),
  ...named('TIME', { kind: 'time', sizes: 1 }),
  ...named('TIMESTAMP', { kind: 'timestamp', sizes: 1 }),
  ...named('BLOB, VARBINARY, LONGVARBINARY, BINARY VARYING', { kind: 'container', sizes: 1 }),

  ...named('CHAR, CHARACTER, CHAR VARYING, NCHAR, NVARCHAR, WCHAR, WVARCHAR', {
    kind: 'text',
    sizes: 1,
    standard: true,
  }),
  ...named('TEXT, NTEXT, LONGVARCHAR, WLONGVARCHAR, CLOB, STRING', { kind: 'text', sizes: 1, standard: true }),
  ...named('DEC, NUMBER', { kind: 'number', range: 'native', sizes: 2, standard: true }),
  ...named('DOUBLE, DOUBLE PRECISION, FLOAT, FLOAT4, FLOAT8, REAL', {
    kind: 'number',
    range: 'native',
    sizes: 1,
    standard: true,
  }),
  ...named('INTEGER, SMALLINT, TINYINT, BYTE, INT2, INT4', {
    kind: 'number',
    range: 'int32',
    sizes: 0,
    standard: true,
  }),
  ...named('BIGINT, INT8', { kind: 'number', range: 'int64', sizes: 0, standard: true }),
  ...named('BIT, BOOL', { kind: 'number', range: 'bit', sizes: 1, standard: true }),
  ...named('DATETIME, DATETIME2', { kind: 'timestamp', sizes: 1, standard: true }),
  ...named('BINARY, BYTEA', { kind: 'container', sizes: 1, standard: true }),
]);

export function resolveTypeName(scope: Scope, { at, name, sizes }: TypeName): { type: NamedType; sizes: number[] } {
  const type = TYPE_NAMES.get(name);
  if (!type) {
    const hint = suggestion(name, TYPE_NAMES.keys()) || ' Use VARCHAR, NUMERIC, INT, DATE, TIME, TIMESTAMP or BLOB.';
    throw scope.error('syntax', at, `${name} is not a type.${hint}`);
  }
  if (type.standard) scope.sqlText.extension(at, `the type ${name}`);
  const surplus = sizes[type.sizes];
  if (surplus !== undefined)
    throw scope.error('syntax', surplus, `${name} takes ${['no size', 'one size', 'two sizes'][type.sizes]}.`);
  const values = sizes.map((token) => {
    const size = scope.wholeNumber(token);
    if (size === undefined || (size === 0 && type.kind === 'text'))
      throw scope.error('syntax', token, `The size of ${name} must be a whole number above 0.`);
    if (type.range === 'bit' && size !== 1)
      throw scope.error('syntax', token, `${name} holds one bit. Use INT for more.`);
    return size;
  });
  return { type, sizes: values };
}
