/** Where each column of an import goes: what the user has chosen, and otherwise what its name or place suggests. */
import { type FieldKind, nameKey } from '../../../model/schema.js';
import type { Pair } from '../../../model/pair.js';
import type { FieldDescription } from '../../../protocol/description.js';
import type { LoadOptions } from '../../../transfer/loading/load-options.js';
import type { ImportPreview } from '../../api.js';
import type { Table } from '../database.js';

export interface Destination {
  readonly isWanted: boolean;
  readonly field: string;
  readonly kind: FieldKind;
  /** `update-matching` compares it. */
  readonly isMatched: boolean;
}

/** By the columns' names. */
export type Edits = ReadonlyMap<string, Partial<Destination>>;

export type Plan = readonly (Destination & { readonly column: ImportPreview['columns'][number] })[];

export const writableFields = (table: Table): FieldDescription[] =>
  table.fields.filter((field) => field.class === 'normal');

/** With no `table`, the import makes a new one. */
export function planOf({ columns, named }: ImportPreview, table: Table | undefined, edits: Edits): Plan {
  return columns.map((column, at) => {
    const edit = edits.get(column.name);
    if (!table) return { column, isWanted: true, field: column.name, kind: column.kind, isMatched: false, ...edit };
    const fields = writableFields(table).filter(({ type }) => type !== 'container' || column.kind === 'container');
    const likely = named ? fields.find(({ name }) => nameKey(name) === nameKey(column.name)) : fields[at];
    const field = edit?.field === undefined ? likely : fields.find(({ name }) => name === edit.field);
    const isWanted = field !== undefined && edit?.isWanted !== false;
    return {
      column,
      isWanted,
      field: field?.name ?? '',
      kind: field?.type ?? column.kind,
      isMatched: isWanted && !!edit?.isMatched,
    };
  });
}

/** The columns that the preview should read as another kind than their own. One that is left out is shown as text. */
export function kindsOf(plan: Plan): [string, FieldKind][] {
  return plan.flatMap(({ column, isWanted, kind }): [string, FieldKind][] =>
    isWanted && kind === column.kind ? [] : [[column.name, isWanted ? kind : 'text']],
  );
}

export function loadOptionsOf(
  plan: Plan,
  isNewTable: boolean,
  mode: NonNullable<LoadOptions['mode']>,
  addRemaining: boolean,
): LoadOptions {
  const wanted = plan.filter(({ isWanted }) => isWanted);
  const types = wanted
    .filter(({ kind, column }) => kind !== column.kind)
    .map(({ column, kind }): Pair => [column.name, kind]);
  return {
    mode,
    map: wanted.map(({ column, field }) => [column.name, field]),
    omit: plan.filter(({ isWanted }) => !isWanted).map(({ column }) => column.name),
    type: isNewTable ? types : undefined,
    match:
      mode === 'update-matching' ? wanted.filter(({ isMatched }) => isMatched).map(({ field }) => field) : undefined,
    addRemaining: mode !== 'add' && addRemaining,
  };
}
