/** Names what a FileMaker file's formulas and rules stop doing once their rows are in another source. */
import { newlyBroken } from '../../model/formula-needs.js';
import { quoteName, type Schema } from '../../model/schema.js';

function cascadesLost({ solution = [], tables }: Schema): string[] {
  const linked = new Set(tables.filter(({ link }) => link).map(({ id }) => id));
  return solution.flatMap(({ joins, nodes }) =>
    joins.flatMap(({ left, right }) => {
      const ends = nodes.filter(({ id }) => id === left.occurrence || id === right.occurrence);
      const isLost = (left.isDeleted ?? right.isDeleted) && ends.some(({ table = 0 }) => linked.has(table));
      return isLost ? [ends.map(({ name }) => quoteName(name)).join(' to ')] : [];
    }),
  );
}

export function lostRules(before: Schema, after: Schema): string[] {
  const unruled = after.tables.flatMap(({ name, link, fields }) =>
    fields
      .filter(({ entry, validation }) => link && (entry ?? validation))
      .map((field) => `${quoteName(name)}.${quoteName(field.name)}`),
  );
  const lists = {
    'These fields are no longer worked out, entered or validated': [
      ...new Set([...newlyBroken(before, after), ...unruled]),
    ],
    'These relationships no longer delete related records': cascadesLost(after),
  };
  return Object.entries(lists)
    .filter(([, names]) => names.length > 0)
    .map(([heading, names]) => `${heading}, as formulas do not reach moved tables: ${names.join(', ')}.`);
}
