/** The names that definitions give and use. */
import { LIMITS } from '../../model/limits.js';
import { type BaseTable, type Field, findNamed, nameKey, quoteName } from '../../model/schema.js';
import { suggestion } from '../../model/suggestions.js';
import { countCodePoints } from '../../model/values/text.js';
import type { Scope } from '../binding/context.js';
import { renamed } from '../binding/tables.js';
import type { OutputColumn } from '../binding/terms.js';
import { visibleSchemas } from '../binding/views.js';
import type { Name } from '../syntax/tree.js';
import { findSystemTable } from '../system-tables.js';

export function newName(scope: Scope, { text, at }: Name): string {
  if (countCodePoints(text) > LIMITS.nameCharacters)
    throw scope.error('badStatement', at, `A name can have at most ${LIMITS.nameCharacters} characters.`);
  if (text.includes('\0')) throw scope.error('badStatement', at, 'A name cannot hold the character U+0000.');
  return text;
}

function holdersOf(scope: Scope, { text }: Name): { readonly name: string }[] {
  return visibleSchemas(scope).flatMap(
    ({ occurrences, views = [] }) => findNamed(occurrences, text) ?? findNamed(views, text) ?? [],
  );
}

export const isTaken = (scope: Scope, name: Name): boolean => holdersOf(scope, name).length > 0;

/** Tables and views, temporary or not, share their names. `holder` may keep its own. */
export function newTableName(scope: Scope, name: Name, holder?: object): string {
  const taken = holdersOf(scope, name).find((other) => other !== holder) ?? findSystemTable(name.text);
  if (taken) throw scope.error('tableExists', name.at, `There is already a table ${quoteName(taken.name)}.`);
  return newName(scope, name);
}

/** The names that a table or a view takes from its query, unless it is given `names`. */
export function columnNames(
  scope: Scope,
  columns: readonly OutputColumn[],
  names: readonly Name[] | undefined,
  at: number,
): Name[] {
  const seen = new Set<string>();
  return renamed(scope, columns, names).map(({ name: text }) => {
    if (seen.size === seen.add(nameKey(text)).size)
      throw scope.error('columnExists', at, `Several columns are named ${quoteName(text)}. Give them aliases.`);
    return { at, text: newName(scope, { at, text, quoted: true }), quoted: true };
  });
}

export function findField(scope: Scope, table: BaseTable, { text, at }: Name): Field {
  const field = findNamed(table.fields, text);
  if (field) return field;
  const hint = suggestion(
    text,
    table.fields.map(({ name }) => name),
  );
  throw scope.error('noSuchColumnInTable', at, `${quoteName(table.name)} has no column ${quoteName(text)}.${hint}`);
}

export function checkNewFieldNames(scope: Scope, table: BaseTable, names: readonly Name[]): void {
  const taken = new Set(table.fields.map(({ name }) => nameKey(name)));
  for (const name of names) {
    const key = nameKey(newName(scope, name));
    if (taken.has(key))
      throw scope.error(
        'columnExists',
        name.at,
        `${quoteName(table.name)} already has a column ${quoteName(name.text)}.`,
      );
    taken.add(key);
  }
}
