/** Where each column of an import goes: what the user has chosen, and otherwise what its name or place suggests. */
import { type FieldKind, nameKey } from '../../../model/schema.js';
import type { Pair } from '../../../model/pair.js';
import type { FieldDescription } from '../../../protocol/description.js';
import { fieldsInColumnOrder } from '../../../transfer/loading/column-order.js';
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

type Column = ImportPreview['columns'][number];

export type Plan = readonly (Destination & { readonly column: Column })[];

/** The fields that can take a column, and the repetition that its name gives, as an export's `Phone[2]` does. */
export function targetsFor(table: Table, column: Column): Pick<FieldDescription, 'name' | 'type'>[] {
  const [, bare = '', repetition] = /^(.*)\[([1-9]\d*)\]$/.exec(column.name) ?? [];
  return table.fields
    .filter((field) => field.class === 'normal' && (field.type !== 'container' || column.kind === 'container'))
    .flatMap((field) => {
      const isNamed = nameKey(field.name) === nameKey(bare) && Number(repetition) <= field.repetitions;
      return isNamed ? [field, { name: `${field.name}[${repetition}]`, type: field.type }] : [field];
    });
}

/** With no `table`, the import makes a new one. */
export function planOf({ columns, named }: ImportPreview, table: Table | undefined, edits: Edits): Plan {
  const inOrder = table && fieldsInColumnOrder(table.fields, ({ type }) => type, columns.length);
  return columns.map((column, at) => {
    const edit = edits.get(column.name);
    if (!table) return { column, isWanted: true, field: column.name, kind: column.kind, isMatched: false, ...edit };
    const fields = targetsFor(table, column);
    const likely = fields.find((field) =>
      named ? nameKey(field.name.trim()) === nameKey(column.name.trim()) : field === inOrder?.[at],
    );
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

/** What must be mended before the plan can be carried out. */
export function faultOf(plan: Plan): string | undefined {
  const fields = plan.filter(({ isWanted }) => isWanted).map(({ field }) => field);
  if (fields.length === 0) return 'Choose a field for at least one column.';
  if (fields.some((field) => field.trim() === '')) return 'Give each new field a name.';
  const keys = fields.map(nameKey);
  const shared = fields.find((field, at) => keys.indexOf(nameKey(field)) < at);
  return shared && `Two columns go to the field ${shared}. Leave one out, or give it another field.`;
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
