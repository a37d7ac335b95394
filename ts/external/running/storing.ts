/** Fits a value to a linked table's column as it is now: the value is stored unchanged, or refused. */
import { excerpt } from '../../model/errors.js';
import type { LinkedColumn } from '../../model/links.js';
import type { Cell } from '../../model/values/cells.js';
import { formatNumber, type NumberCell, parseNumber } from '../../model/values/numbers.js';
import type { Source } from '../client/source.js';
import type { InputColumn } from '../linking/source-tables.js';
import { FORM_KINDS } from '../planning/terms.js';
import type { Request } from '../requests.js';
import { coercionOf } from './coercions.js';
import { liveColumn } from './live-columns.js';
import { type Sent, stored, unfit } from './sending.js';

const isAlike = (linked: LinkedColumn, live: LinkedColumn): boolean =>
  linked.form !== 'packed' && FORM_KINDS[linked.form] === FORM_KINDS[live.form];

/** The column as the source declares it, if that still takes the field's kind of value. */
export function presentColumn(source: Source, request: Request, linked: LinkedColumn): LinkedColumn | InputColumn {
  const live = liveColumn(source, request, linked.name);
  return live && isAlike(linked, live) ? live : linked;
}

/** MariaDB takes a TIMESTAMP only in the session's zone, where an hour comes twice as daylight saving time ends. */
function inSessionZone(source: Source, column: LinkedColumn, utc: string): Sent {
  const seconds = "TIMESTAMPDIFF(MICROSECOND, '1970-01-01', ?) * 0.000001";
  const [local, isSame] = source.rows(
    `SELECT CAST(FROM_UNIXTIME(s) AS CHAR), s > 0 AND UNIX_TIMESTAMP(FROM_UNIXTIME(s)) = s
     FROM (SELECT ${seconds} AS s) t`,
    [utc],
  )[0]!;
  if (isSame === '1') return ['?', local!];
  throw unfit(
    column,
    `${utc} UTC`,
    "it is outside the type's range, or in an hour that the source's time zone has twice",
  );
}

export function storedAt(source: Source, request: Request, linked: LinkedColumn, cell: Cell): Sent {
  const { product } = source;
  const live = cell === null ? undefined : liveColumn(source, request, linked.name);
  // Until it is synced, a link may hold a column of numbers as text.
  const number = live?.type.kind === 'number' && typeof cell === 'string' ? parseNumber(cell.trim()) : undefined;
  if (!live || (number === undefined && !isAlike(linked, live))) return stored(source, linked, cell);
  const value = number ?? cell;
  const sent = stored(source, live, value);
  const reason = coercionOf(product, live, value);
  if (reason !== undefined) {
    const shown = live.type.kind === 'number' ? formatNumber(value as NumberCell) : 'this value';
    throw unfit(live, typeof value === 'string' ? `'${excerpt(value)}'` : shown, reason);
  }
  return product === 'mysql' && live.form === 'zonedTimestamp' ? inSessionZone(source, live, sent[1] as string) : sent;
}
