/** A `ListDatabases=Yes` connection: it has a "table" for each database, and runs no SQL. */
import { catalogResult } from '../../engine/metadata/catalog-calls.js';
import type { MetadataContext } from '../../engine/metadata/context.js';
import { infoAnswers } from '../../engine/metadata/info.js';
import { compareNames } from '../../engine/metadata/name-patterns.js';
import type { Answer } from '../../engine/session/statements.js';
import { SqlError } from '../../model/errors.js';
import { emptySchema } from '../../model/schema.js';
import { packageVersion } from '../../model/version.js';
import { encodeValues } from '../../protocol/codec.js';
import { type CatalogRequest, PROTOCOL_VERSION, type Request } from '../../protocol/messages.js';
import { failure } from '../conversation.js';
import type { Arrival } from './arrival.js';

function catalog(context: MetadataContext, names: readonly string[], request: CatalogRequest): Answer {
  const { columns, rows: others } = catalogResult(context, request.call, { jdbc: request.arguments?.['jdbc'] ?? null });
  const listed = names
    .toSorted(compareNames)
    .map((name) => columns.map((_, at) => [null, null, name, 'TABLE'][at] ?? null));
  const rows = request.call === 'tables' ? listed : others;
  const place = request.scrollable ? { first: 0, total: rows.length } : {};
  return { reply: { columns, rows: rows.length, done: true, ...place }, rows: encodeValues(rows.flat()) };
}

function answer(context: MetadataContext, names: readonly string[], request: Request): Answer {
  if (request.op === 'catalog') return catalog(context, names, request);
  if (request.op === 'info') return { reply: { info: infoAnswers(context) } };
  if (['configure', 'ping', 'commit', 'rollback', 'disconnect'].includes(request.op)) return { reply: {} };
  throw new SqlError('notPermitted', 'This connection only lists databases. Connect with Database= to use one.');
}

export async function serveDatabaseList(arrival: Arrival, names: readonly string[], odbcVersion = 3): Promise<void> {
  const context: MetadataContext = {
    schema: emptySchema(''),
    systemTables: [],
    views: () => [],
    types: { longVarchar: false, unicodeTypes: false },
    ...{ odbcVersion, access: false, showRowIds: false, strictDialect: false, readOnly: true },
    ...{ user: '', version: packageVersion() },
  };
  await arrival.send({ reply: { protocol: PROTOCOL_VERSION, database: '' } });
  for (let request; (request = await arrival.nextRequest());) {
    if (request.op === 'close' || request.op === 'free') continue;
    try {
      await arrival.send(answer(context, names, request));
    } catch (error) {
      await arrival.send(failure(error));
    }
    if (request.op === 'disconnect') return;
  }
}
