/** The values that a column would take without a word, and keep as something else. */
import type { Product } from '../../model/links.js';
import type { Cell } from '../../model/values/cells.js';
import { readStream } from '../../model/values/containers.js';
import { type NumberCell, toDecimal, toReal } from '../../model/values/numbers.js';
import { countCodePoints } from '../../model/values/text.js';
import { isSinglePrecision } from '../linking/column-types.js';
import type { InputColumn } from '../linking/source-tables.js';
import { shortestSingle } from './reading.js';

const SQLITE_NUMBER = /^\s*[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?\s*$/i;
/** SQLite's rules of affinity: any other declared type converts what looks like a number. */
const SQLITE_KEEPS_TEXT = /^(?!.*int).*(char|clob|text|blob)|^$/;
const SQLITE_REAL = /^(?!.*int).*(real|floa|doub)/;
const ESCAPES: Readonly<Record<string, string>> = { n: '\n', r: '\r', 0: '\0' };

/** Whether SQLite writes the number back just so. */
function isPlainNumber(text: string): boolean {
  if (/^(0|-?[1-9]\d*)$/.test(text)) return BigInt.asIntN(64, BigInt(text)) === BigInt(text);
  return /^-?(0(?!\.0000)|[1-9]\d*)\.\d*[1-9]$/.test(text) && text.replace(/^[-0.]+|\./g, '').length <= 15;
}

/** MariaDB takes a number for a position, ignores case, and sorts a set. */
function isListed(declaration: string, text: string): boolean {
  const members = Array.from(declaration.matchAll(/'((?:[^']|'')*)'/g), ([, member = '']) =>
    member.replaceAll("''", "'").replace(/\\(.)/g, (_, escaped: string) => ESCAPES[escaped] ?? escaped),
  );
  // Its catalog has a question mark for each character past U+FFFF.
  const listed = (member: string): string => member.replace(/[^\0-\uffff]/gu, '?');
  const wanted = (/^set/i.test(declaration) ? text.split(',') : [text]).map(listed);
  return wanted.map((member) => members.map(listed).indexOf(member)).every((at, nth, all) => at > (all[nth - 1] ?? -1));
}

/** The most bytes in the types of PostgreSQL that cut any text to fit, and in those of MariaDB that cut only spaces. */
const CUTTING_TYPES: Readonly<Partial<Record<string, number>>> = { name: 63, '"char"': 1 };
const MYSQL_TEXT_TYPES: Readonly<Partial<Record<string, number>>> = {
  tinytext: 255,
  text: 65_535,
  mediumtext: 2 ** 24 - 1,
};

/** A source refuses most text that is too long by itself, but cuts it where only spaces are in excess. */
function isCut(product: Product, { declaration, form }: InputColumn, text: string): boolean {
  if (Buffer.byteLength(text) > (CUTTING_TYPES[declaration] ?? Infinity)) return true;
  if (!/\s/.test(text.slice(-1))) return false;
  const mostCharacters = /^(?:varchar|character varying)\((\d+)\)$/.exec(declaration)?.[1];
  if (mostCharacters !== undefined) return countCodePoints(text) > Number(mostCharacters);
  const size = form === 'text' ? Buffer.byteLength(text) : text.length;
  return product === 'mysql' && size > (MYSQL_TEXT_TYPES[declaration] ?? Infinity);
}

function textCoercion(product: Product, column: InputColumn, text: string): string | undefined {
  const { declaration } = column;
  const type = declaration.toLowerCase();
  if (product === 'sqlite') {
    const converts = !SQLITE_KEEPS_TEXT.test(type) && SQLITE_NUMBER.test(text) && !isPlainNumber(text);
    return converts ? `SQLite makes a number of it in a column declared ${declaration}` : undefined;
  }
  if (/^(enum|set)\(/.test(type)) return isListed(declaration, text) ? undefined : 'it keeps only its listed values';
  if (isCut(product, column, text)) return 'it would cut the text short';
  return type === 'money' && /\.\d\d+[1-9]0*$/.test(text) ? 'it keeps 2 decimal places' : undefined;
}

function numberCoercion(product: Product, declaration: string, number: NumberCell): string | undefined {
  const type = declaration.toLowerCase();
  const real = toReal(number);
  if (product === 'sqlite')
    return SQLITE_REAL.test(type) && !toDecimal(number).eq(real) ? 'it keeps about 15 digits' : undefined;
  const isRounded = isSinglePrecision(type) && shortestSingle(real) !== real;
  const places = /^float\(\d+,(\d+)/.exec(type)?.[1];
  if (isRounded || (places !== undefined && Number(Math.fround(real).toFixed(Number(places))) !== real))
    return 'it keeps about 7 digits. ROUND the value';
  if (/^year/.test(type) && real !== 0 && real < 1901) return 'it keeps the years from 1901 to 2155';
  if (/^bit\(/.test(type) && (real < 0 || toDecimal(number).gte('18446744073709551616'))) return 'it keeps bits';
  return undefined;
}

/** Gives the reason, to follow "The column cannot hold this value". */
export function coercionOf(product: Product, column: InputColumn, cell: Cell): string | undefined {
  const { declaration, type } = column;
  if (cell === null) return undefined;
  if (type.kind === 'text') return textCoercion(product, column, cell as string);
  if (type.kind === 'number') return numberCoercion(product, declaration, cell as NumberCell);
  const length = product === 'mysql' ? /^binary\((\d+)\)/.exec(declaration)?.[1] : undefined;
  const isPadded = length !== undefined && (readStream(cell as Buffer)?.length ?? Infinity) < Number(length);
  return isPadded ? `it pads a value to ${length} bytes` : undefined;
}
