/**
 * A linked table's columns as the source declares them now. A link keeps too little to tell a FLOAT from a DOUBLE, or
 * to know an ENUM's members, and may be older than the table.
 */
import { findNamed } from '../../model/schema.js';
import type { Source } from '../client/source.js';
import { type InputColumn, listColumns } from '../linking/source-tables.js';
import type { Request } from '../requests.js';

/** A statement that is run over and over asks again after this long. */
const KEPT_MS = 5000;

const known = new WeakMap<Request, { source: Source; until: number; columns: readonly InputColumn[] }>();

/** For a request that names one table. Other products' columns are known only as their driver describes them. */
export function liveColumn(source: Source, request: Request, name: string): InputColumn | undefined {
  if (source.product === 'other') return undefined;
  let entry = known.get(request);
  if (entry?.source !== source || entry.until < performance.now()) {
    entry = { source, columns: listColumns(source, request.tables[0]!.path), until: performance.now() + KEPT_MS };
    known.set(request, entry);
  }
  return entry.columns.find((column) => column.name === name) ?? findNamed(entry.columns, name);
}
