/** The names that definitions give and use. */
import { LIMITS } from '../../model/limits.js';
import { type BaseTable, type Field, findNamed, nameKey, quoteName } from '../../model/schema.js';
import { suggestion } from '../../model/suggestions.js';
import { countCodePoints } from '../../model/values/text.js';
import type { Scope } from '../binding/context.js';
import type { Name } from '../syntax/tree.js';

export function newName(scope: Scope, { text, at }: Name): string {
  if (countCodePoints(text) > LIMITS.nameCharacters)
    throw scope.error('badStatement', at, `A name can have at most ${LIMITS.nameCharacters} characters.`);
  if (text.includes('\0')) throw scope.error('badStatement', at, 'A name cannot hold the character U+0000.');
  return text;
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
