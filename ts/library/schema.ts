/** Adds the row counts to a schema's description. */
import { quoteName } from '../model/schema.js';
import type { SchemaDescription } from '../protocol/description.js';
import type { Row } from './types.js';

type Query = (sql: string) => Promise<Row[]>;

export async function withRowCounts(schema: SchemaDescription, query: Query): Promise<SchemaDescription> {
  for (const table of schema.tables) {
    if (table.linked) continue;
    const [counted] = await query(`SELECT COUNT(*) AS n FROM ${quoteName(table.occurrences[0]!)}`);
    table.rows = Number(counted!.n);
  }
  return schema;
}
