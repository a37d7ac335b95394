/** Runs a scan request. */
import { SqlError, type Warning } from '../../model/errors.js';
import type { Cell, IntegerCell } from '../../model/values/cells.js';
import { PARSERS } from '../../model/values/moments.js';
import { parseNumber } from '../../model/values/numbers.js';
import { FETCH_AS, type Scan } from '../client/addon.js';
import { streamLikelyFew, streamRows } from '../client/row-stream.js';
import type { Source } from '../client/source.js';
import { isSinglePrecision } from '../linking/column-types.js';
import type { InputColumn } from '../linking/source-tables.js';
import { comesAsBytes, isBinary, mysqlUtc, postgresZoned } from '../names.js';
import {
  inList,
  LIVE_MARK,
  lockClause,
  MARK,
  mostKeys,
  RANGE_MARK,
  type ScanRequest,
  whereClause,
} from '../requests.js';
import { liveColumn } from './live-columns.js';
import { readerOf, textReader } from './reading.js';
import { compared, Parameters, type Sent } from './sending.js';
import { andZonedRange } from './zoned-ranges.js';

/** By number, from 1. An absent one is NULL. */
export type Arguments = ReadonlyMap<number, Cell>;

const isZoned = (source: Source, request: ScanRequest, name: string): boolean =>
  liveColumn(source, request, name)?.form === 'zonedTimestamp';

function keyFilter(source: Source, request: ScanRequest, values: Arguments, parameters: Parameters): string[] {
  if (!request.keys) return [];
  const { product } = request;
  const { column, argument, kind, zoned } = request.keys;
  const texts = JSON.parse(values.get(argument) as string) as string[];
  if (texts.length > mostKeys(request)) return [];
  if (texts.length === 0) return ['0 = 1'];
  const parse = kind === 'text' ? String : kind === 'number' ? parseNumber : PARSERS[kind];
  const cells = texts.map((text) => parse(text)!);
  const keys = cells.map((cell) => compared(product, kind, cell));
  if (!keys.every((key) => key !== undefined)) return [];
  if (zoned && product === 'postgresql')
    return [inList(product, kind, zoned.sql, keys, (key) => postgresZoned(parameters.add(key)))];
  const range = zoned && isZoned(source, request, zoned.name) && andZonedRange(zoned.sql, 'IN', cells as IntegerCell[]);
  return [inList(product, kind, column, keys, (key) => parameters.add(key)) + (range || '')];
}

function withRanges(source: Source, request: ScanRequest, values: Arguments, filter: string): string {
  return filter.replace(RANGE_MARK, (_, name: string, sql: string, operator: string, numbers: string) => {
    const moments = numbers.split(',').flatMap((argument) => values.get(Number(argument)) ?? []);
    return isZoned(source, request, name) ? andZonedRange(sql, operator, moments as IntegerCell[]) : '';
  });
}

function statementOf(source: Source, request: ScanRequest, values: Arguments, parameters: Parameters): string {
  const sent = (argument: string): Sent | undefined =>
    compared(request.product, request.arguments[Number(argument) - 1]!, values.get(Number(argument)) ?? null);
  const canSend = (sql: string): boolean => [...sql.matchAll(MARK)].every(([, argument]) => sent(argument!));
  const filled = (sql: string): string => sql.replace(MARK, (_, argument: string) => parameters.add(sent(argument)!));
  if (!canSend(request.select))
    throw new SqlError('sourceValue', 'Text with the character U+0000 cannot be sent to the source. Set Pushdown=No.');
  const select = filled(request.select);
  const filters = request.filters.filter(canSend).map((filter) => filled(withRanges(source, request, values, filter)));
  const where = whereClause([...filters, ...keyFilter(source, request, values, parameters)]);
  const ending = filters.length === request.filters.length ? filled(request.ending ?? '') : '';
  return select + where + ending + lockClause(request);
}

/** MariaDB gives a TIMESTAMP in the session's zone, and a FLOAT with 6 digits unless it is made a double. */
function liveValue(column: InputColumn | undefined, sql: string): string {
  if (column?.form === 'zonedTimestamp') return mysqlUtc(sql);
  return column && isSinglePrecision(column.declaration) ? `(${sql} + 0e0)` : sql;
}

interface ScanOptions {
  /** Those of any markers that the request's own SQL begins with. */
  readonly parameters?: Parameters;
  readonly warn?: (warning: Warning) => void;
}

export function openScan(source: Source, request: ScanRequest, values: Arguments, options: ScanOptions = {}): Scan {
  const { parameters = new Parameters(), warn } = options;
  const onCut = (message: string): void => warn?.({ state: '01S07', code: 0, message });
  const { product, readings } = request;
  const live = (name: string): InputColumn | undefined => liveColumn(source, request, name);
  const sql = statementOf(source, request, values, parameters).replace(LIVE_MARK, (_, name: string, column: string) =>
    liveValue(live(name), column),
  );
  const fetchAs = Uint8Array.from(readings, ({ form }) =>
    comesAsBytes(product, form) ? FETCH_AS.bytes : FETCH_AS.text,
  );
  const readers = readings.map((reading) => {
    const { form, column = '', label } = reading;
    if (comesAsBytes(product, form) && !isBinary(form)) return textReader(source, label);
    const isSingle = product === 'mysql' && form === 'real' && isSinglePrecision(live(column)?.declaration ?? '');
    return readerOf(reading, { isSingle, timeInSeconds: product === 'postgresql' }, onCut);
  });
  const hasLargeValues = readings.some(({ form }) => isBinary(form));
  const rows = (hasLargeValues ? streamRows : streamLikelyFew)(source, sql, parameters.values);
  return {
    width: readers.length,
    next: () => rows.next(fetchAs).map((value, at) => readers[at % readers.length]!(value)),
    close: () => rows.close(),
  };
}
