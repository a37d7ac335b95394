/** A request, as a source of rows for SQLite. */
import { withRepetitions } from '../../dialect/binding/assignments.js';
import { fixed } from '../../dialect/binding/context.js';
import { constant, type FromPlan, NULL, type Term, TEXT } from '../../dialect/binding/terms.js';
import { isText } from '../names.js';
import { LIVE_MARK, lockClause, MARK, RANGE_MARK, type Request, type ScanRequest, whereClause } from '../requests.js';
import type { LinkedTable } from './terms.js';

export function requestFor(tables: readonly LinkedTable[]): Request {
  const { source, product, quote } = tables[0]!.link;
  return {
    ...{ source, product, quote },
    tables: [...new Set(tables)].map(({ name, link }) => ({ name, path: link.path })),
    isGuarded: tables.some(({ access }) => access !== undefined),
  };
}

/** Any number of values, as one. */
export function packed(values: readonly Term[]): Term {
  const numbered = values.map((value, at) => [at + 1, value] as const);
  return values.length === 0 ? constant(0) : withRepetitions(NULL, numbered);
}

/** What EXPLAIN shows. */
export function describeScan(request: ScanRequest): string {
  const { select, filters, keys, ending = '' } = request;
  const where = whereClause([...filters, ...(keys ? [`${keys.column} IN (the join keys)`] : [])]);
  if (request.isGuarded) return 'Ask the source';
  const sql = select + where + ending + lockClause(request);
  return `Send: ${sql.replace(RANGE_MARK, '').replace(LIVE_MARK, '$2').replace(MARK, '?')}`;
}

export function remoteFrom(
  alias: string,
  request: ScanRequest,
  values: readonly Term[],
  names: readonly string[],
  streams: boolean,
): FromPlan {
  return {
    kind: 'remote',
    alias,
    request: fixed(JSON.stringify(request), TEXT),
    values: packed(values),
    columns: names.map((name, at) => ({ name, isText: isText(request.readings[at]!.form) })),
    streams,
    description: describeScan(request),
  };
}
