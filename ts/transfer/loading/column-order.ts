/** Tells which fields the columns of an export with no names are. The console's page bundles this too. */
import type { Field, FieldKind } from '../../model/schema.js';

/**
 * An export of every field includes the calculations and leaves out the containers, so several lists may be meant.
 * Gives nothing unless exactly one has `count` fields.
 */
export function fieldsInColumnOrder<Each extends Pick<Field, 'class'>>(
  all: readonly Each[],
  kindOf: (field: Each) => FieldKind,
  count: number,
): readonly Each[] | undefined {
  const isWritable = (field: Each): boolean => field.class === 'normal';
  const exportable = all.filter((field) => kindOf(field) !== 'container');
  const lists = [all, exportable, all.filter(isWritable), exportable.filter(isWritable)];
  const [fields, ...others] = lists.filter(({ length }) => length === count);
  return others.every((other) => other.every((field, at) => field === fields![at])) ? fields : undefined;
}
