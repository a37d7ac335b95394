/** Runs a scan request. */
import { SqlError } from '../../model/errors.js';
import type { Cell } from '../../model/values/cells.js';
import { PARSERS } from '../../model/values/moments.js';
import { parseNumber } from '../../model/values/numbers.js';
import { FETCH_AS, type Scan } from '../client/addon.js';
import { streamLikelyFew, streamRows } from '../client/row-stream.js';
import type { Source } from '../client/source.js';
import { isSinglePrecision } from '../linking/column-types.js';
import type { InputColumn } from '../linking/source-tables.js';
import { comesAsBytes, isBinary, mysqlUtc } from '../names.js';
import { inList, LIVE_MARK, lockClause, MARK, mostKeys, type ScanRequest, whereClause } from '../requests.js';
import { liveColumn } from './live-columns.js';
import { readerOf, textReader } from './reading.js';
import { compared, Parameters, type Sent } from './sending.js';

/** By number, from 1. An absent one is NULL. */
export type Arguments = ReadonlyMap<number, Cell>;

function keyFilter(request: ScanRequest, values: Arguments, parameters: Parameters): string[] {
  if (!request.keys) return [];
  const { column, argument, kind } = request.keys;
  const texts = JSON.parse(values.get(argument) as string) as string[];
  if (texts.length > mostKeys(request)) return [];
  const parse = kind === 'text' ? String : kind === 'number' ? parseNumber : PARSERS[kind];
  const keys = texts.map((text) => compared(request.product, kind, parse(text)!));
  if (!keys.every((key) => key !== undefined)) return [];
  return [keys.length === 0 ? '0 = 1' : inList(request.product, kind, column, keys, (key) => parameters.add(key))];
}

function statementOf(request: ScanRequest, values: Arguments, parameters: Parameters): string {
  const sent = (argument: string): Sent | undefined =>
    compared(request.product, request.arguments[Number(argument) - 1]!, values.get(Number(argument)) ?? null);
  const canSend = (sql: string): boolean => [...sql.matchAll(MARK)].every(([, argument]) => sent(argument!));
  const filled = (sql: string): string => sql.replace(MARK, (_, argument: string) => parameters.add(sent(argument)!));
  if (!canSend(request.select))
    throw new SqlError('sourceValue', 'Text with the character U+0000 cannot be sent to the source. Set Pushdown=No.');
  const select = filled(request.select);
  const filters = request.filters.filter(canSend).map(filled);
  const where = whereClause([...filters, ...keyFilter(request, values, parameters)]);
  const ending = filters.length === request.filters.length ? filled(request.ending ?? '') : '';
  return select + where + ending + lockClause(request);
}

/** MariaDB gives a TIMESTAMP in the session's zone, and a FLOAT with 6 digits unless it is made a double. */
function liveValue(column: InputColumn | undefined, sql: string): string {
  if (column?.form === 'zonedTimestamp') return mysqlUtc(sql);
  return column && isSinglePrecision(column.declaration) ? `(${sql} + 0e0)` : sql;
}

/** `parameters` holds those of any markers that the request's own SQL begins with. */
export function openScan(source: Source, request: ScanRequest, values: Arguments, parameters = new Parameters()): Scan {
  const { product, readings } = request;
  const live = (name: string): InputColumn | undefined => liveColumn(source, request, name);
  const sql = statementOf(request, values, parameters).replace(LIVE_MARK, (_, name: string, column: string) =>
    liveValue(live(name), column),
  );
  const fetchAs = Uint8Array.from(readings, ({ form }) =>
    comesAsBytes(product, form) ? FETCH_AS.bytes : FETCH_AS.text,
  );
  const readers = readings.map((reading) => {
    const { form, column = '', label } = reading;
    if (comesAsBytes(product, form) && !isBinary(form)) return textReader(source, label);
    const isSingle = product === 'mysql' && form === 'real' && isSinglePrecision(live(column)?.declaration ?? '');
    return readerOf(reading, { isSingle, timeInSeconds: product === 'postgresql' });
  });
  const hasLargeValues = readings.some(({ form }) => isBinary(form));
  const rows = (hasLargeValues ? streamRows : streamLikelyFew)(source, sql, parameters.values);
  return {
    width: readers.length,
    next: () => rows.next(fetchAs).map((value, at) => readers[at % readers.length]!(value)),
    close: () => rows.close(),
  };
}
