/** EXPLAIN: how each table is read, and what is sorted, in the user's names. */
import type { Action } from '../../dialect/plan.js';
import { type BaseTable, quoteName } from '../../model/schema.js';
import { ROWID_COLUMN, valueColumn } from '../../model/storage-names.js';
import type { Connection } from '../../storage/connection.js';

function describeTerms(terms: string, table: BaseTable): string {
  return terms.replace(/(\w+)([<>=]+)\?|ANY\((\w+)\)/g, (_, column?: string, operator?: string, skipped?: string) => {
    const field = table.fields.find((candidate) => valueColumn(candidate) === (column ?? skipped));
    const name = field ? quoteName(field.name) : column === ROWID_COLUMN || column === 'rowid' ? 'ROWID' : 'a value';
    return operator ? `${name} ${operator} ?` : `any ${name}`;
  });
}

function describeStep(detail: string, tables: (Action & { kind: 'explain' })['tables']): string | undefined {
  const sorted = /TEMP B-TREE FOR .*?((?:ORDER|GROUP) BY|DISTINCT)/.exec(detail)?.[1];
  if (sorted) return detail.includes('LAST') ? 'Sort rows that tie' : `Sort for ${sorted}`;
  const [, alias = '', how = ''] = /^(?:SCAN|SEARCH) (a\d+)(.*)/.exec(detail) ?? [];
  const { name, table } = tables.get(alias) ?? {};
  if (name === undefined || !table || table.link) return undefined;
  const terms = /\((.*)\)/.exec(how)?.[1];
  if (terms === undefined) return `Scan ${quoteName(name)}${how.includes('INDEX') ? ' in the order of an index' : ''}`;
  const index = how.includes('AUTOMATIC') ? 'a temporary index' : 'index';
  return `Search ${quoteName(name)} by ${index}: ${describeTerms(terms, table)}`;
}

export function explain(connection: Connection, { step, tables }: Action & { kind: 'explain' }): string[][] {
  const { store } = connection;
  if (step.remote) store.giveBack(connection.borrow(step));
  const details = store
    .queryOnce(`EXPLAIN QUERY PLAN ${step.sql}`)
    .map((row) => describeStep(row[3] as string, tables));
  return [...(step.remote ?? []), ...details].filter((detail) => detail !== undefined).map((detail) => [detail]);
}
