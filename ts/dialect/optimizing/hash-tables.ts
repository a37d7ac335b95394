/** The terms that build and read the addon's hash tables. native/addon/sqlite/hash_tables.h describes their SQL. */
import { type Context, namelessColumns, outputTerms } from '../binding/context.js';
import * as terms from '../binding/terms.js';
import type { FromPlan, SelectPlan, Term } from '../binding/terms.js';

export const MOST_HASHED_KEYS = 8;
export const MOST_HASHED_COLUMNS = 250;

type Builder = 'fm_hashRows' | 'fm_hashKeys' | 'fm_hashGroups';

/** Gives the number of a table of the select's items. `layout` says which of them are keys, and so on. */
export function building(builder: Builder, layout: readonly number[], rows: SelectPlan): SelectPlan {
  const operands = [...layout.map((count) => terms.constant(count)), ...rows.items];
  return { ...rows, items: [terms.aggregate(builder, terms.INTEGER, ...operands)] };
}

/** `table` reads no outer row, so SQLite runs it once. */
export const builtOnce = (table: SelectPlan): Term => terms.subquery('value', terms.INTEGER, table);

export function reading(
  context: Context,
  reader: (FromPlan & { kind: 'hashed' })['reader'],
  given: readonly Term[],
  items: readonly Term[],
): { from: FromPlan & { kind: 'hashed' }; terms: Term[] } {
  const alias = context.newAlias();
  return {
    from: { kind: 'hashed', alias, reader, arguments: given },
    terms: outputTerms(alias, namelessColumns(items)),
  };
}
