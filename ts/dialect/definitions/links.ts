/** A definition never changes a link's source, so it cannot add what the source would have to store or enforce. */
import { keyFields } from '../../model/links.js';
import { type BaseTable, quoteName, type Schema } from '../../model/schema.js';
import type { Scope } from '../binding/context.js';

function objection(before: BaseTable, after: BaseTable): string | undefined {
  if (after.fields.some(({ id, class: role }) => id >= before.nextFieldId && role === 'normal'))
    return 'it takes only calculation and summary fields. Add the column at the source, and run `fmsql sync`';
  if ((after.checks?.length ?? 0) > (before.checks?.length ?? 0)) return 'its checks are made at the source';
  if (after.nextIndexId > before.nextIndexId) return 'its indexes and keys are made at the source';
  return keyFields(after).length < keyFields(before).length ? 'it needs the fields of its key' : undefined;
}

export function checkLinks(scope: Scope, schema: Schema): Schema {
  for (const before of scope.context.schema.tables) {
    const after = before.link && schema.tables.find(({ id }) => id === before.id);
    const reason = after && objection(before, after);
    if (reason) throw scope.error('badStatement', 0, `${quoteName(before.name)} is a linked table, so ${reason}.`);
  }
  return schema;
}
