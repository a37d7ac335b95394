/** Runs a scan request. */
import { SqlError } from '../../model/errors.js';
import type { Cell } from '../../model/values/cells.js';
import { PARSERS } from '../../model/values/moments.js';
import { parseNumber } from '../../model/values/numbers.js';
import type { Scan } from '../client/addon.js';
import { streamLikelyFew, streamRows } from '../client/row-stream.js';
import type { Source } from '../client/source.js';
import { isBinary } from '../names.js';
import { lockClause, MARK, mostKeys, type ScanRequest, whereClause } from '../requests.js';
import { readerOf } from './reading.js';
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
  return [keys.length === 0 ? '0 = 1' : `${column} IN (${keys.map((key) => parameters.add(key)).join(', ')})`];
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

export function openScan(source: Source, request: ScanRequest, values: Arguments): Scan {
  const parameters = new Parameters();
  const sql = statementOf(request, values, parameters);
  const binary = Uint8Array.from(request.readings, ({ form }) => Number(isBinary(form)));
  const readers = request.readings.map(readerOf);
  const rows = (binary.includes(1) ? streamRows : streamLikelyFew)(source, sql, parameters.values);
  return {
    width: readers.length,
    next: () => rows.next(binary).map((value, at) => readers[at % readers.length]!(value)),
    close: () => rows.close(),
  };
}
