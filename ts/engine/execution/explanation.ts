/** EXPLAIN: how each table is read, and what is hashed or sorted, in the user's names. */
import type { Term } from '../../dialect/binding/terms.js';
import type { Action, Note } from '../../dialect/plan.js';
import { type BaseTable, quoteName } from '../../model/schema.js';
import { ROWID_COLUMN, valueColumn } from '../../model/storage-names.js';
import type { Connection } from '../../storage/connection.js';

type Explained = Action & { kind: 'explain' };

function describeTerms(terms: string, table: BaseTable): string {
  return terms.replace(/(\w+)([<>=]+)\?|ANY\((\w+)\)/g, (_, column?: string, operator?: string, skipped?: string) => {
    const field = table.fields.find((candidate) => valueColumn(candidate) === (column ?? skipped));
    const name = field ? quoteName(field.name) : column === ROWID_COLUMN || column === 'rowid' ? 'ROWID' : 'a value';
    return operator ? `${name} ${operator} ?` : `any ${name}`;
  });
}

const describeKey = (key: Term): string =>
  `${key.kind === 'column' && key.label ? quoteName(key.label) : 'a value'} = ?`;

function describeNote(note: Note, { tables }: Explained): string | undefined {
  if (note.kind !== 'probe') return note.kind === 'groups' ? 'Group in a hash table' : undefined;
  const names = note.aliases.map((alias) => (tables.has(alias) ? quoteName(tables.get(alias)!.name) : 'a subquery'));
  const rows = names.join(' with ');
  if (note.keys.length === 0) return `Scan a copy of ${rows} that is made once`;
  return `Search ${rows} by a hash table that is built once: ${note.keys.map(describeKey).join(' AND ')}`;
}

function describeStep(detail: string, action: Explained): string | undefined {
  const sorted = /TEMP B-TREE FOR .*?((?:ORDER|GROUP) BY|DISTINCT)/.exec(detail)?.[1];
  if (sorted) return detail.includes('LAST') ? 'Sort rows that tie' : `Sort for ${sorted}`;
  const [, alias = '', how = ''] = /^(?:SCAN|SEARCH) (a\d+)(.*)/.exec(detail) ?? [];
  const note = action.notes.get(alias);
  if (note) return describeNote(note, action);
  const { name, table } = action.tables.get(alias) ?? {};
  if (name === undefined || !table || table.link) return undefined;
  const terms = /\((.*)\)/.exec(how)?.[1];
  if (terms === undefined) return `Scan ${quoteName(name)}${how.includes('INDEX') ? ' in the order of an index' : ''}`;
  const index = how.includes('AUTOMATIC') ? 'a temporary index' : 'index';
  return `Search ${quoteName(name)} by ${index}: ${describeTerms(terms, table)}`;
}

export function explain(connection: Connection, action: Explained): string[][] {
  const { store } = connection;
  const { step, notes, remarks } = action;
  if (step.remote) store.giveBack(connection.borrow(step));
  const lines = store
    .queryOnce(`EXPLAIN QUERY PLAN ${step.sql}`)
    .map(([, parent, , detail]) => ({ parent, detail: String(detail) }));
  // What a hash table of groups leaves over is sorted, but as a rule there is none.
  const isLeftOver = (detail: string): boolean =>
    notes.get(/^SCAN (a\d+)/.exec(detail)?.[1] ?? '')?.kind === 'leftOver';
  const idle = new Set(lines.flatMap(({ parent, detail }) => (isLeftOver(detail) ? [parent] : [])));
  const details = lines.map(({ parent, detail }) =>
    idle.has(parent) && detail.endsWith('GROUP BY') ? undefined : describeStep(detail, action),
  );
  return [...(step.remote ?? []), ...details, ...remarks]
    .filter((detail) => detail !== undefined)
    .map((detail) => [detail]);
}
