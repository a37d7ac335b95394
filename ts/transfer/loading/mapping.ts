/** Decides which column goes to which field. */
import { UserError } from '../../model/errors.js';
import { type BaseTable, type Field, type FieldKind, findNamed, nameKey, quoteName } from '../../model/schema.js';
import { advice, type Note, option, TransferError } from '../advice.js';
import { fieldsInColumnOrder } from './column-order.js';
import type { Input, InputColumn } from './input.js';
import type { LoadOptions } from './load-options.js';

const SQL_TYPES: Record<FieldKind, string> = {
  text: 'VARCHAR',
  number: 'NUMERIC',
  date: 'DATE',
  time: 'TIME',
  timestamp: 'TIMESTAMP',
  container: 'BLOB',
};

/** One column of the source, and where its repetitions go. */
export interface Assignment {
  readonly column: number;
  readonly field: string;
  readonly kind: FieldKind;
  /** The SQL that names the target of each repetition. */
  readonly targets: readonly string[];
}

export interface Mapping {
  readonly assignments: readonly Assignment[];
  readonly notes: readonly Note[];
}

const namesOf = (named: readonly { name: string }[]): string => named.map(({ name }) => quoteName(name)).join(', ');

function findColumn({ columns }: Input, name: string): number {
  const column = findNamed(columns, name) ?? (/^\d+$/.test(name) ? columns[Number(name) - 1] : undefined);
  if (!column) throw new UserError(`The source has no column ${quoteName(name)}. It has ${namesOf(columns)}.`);
  return columns.indexOf(column);
}

function byColumn(input: Input, pairs: LoadOptions['map'] = []): Map<number, string> {
  const found = new Map(pairs.map(([column, value]) => [findColumn(input, column), value]));
  if (found.size < pairs.length)
    throw new TransferError(advice`One column is named twice by ${option('map')} or by ${option('type')}.`);
  return found;
}

function keptColumns(input: Input, { omit = [] }: LoadOptions): number[] {
  const omitted = new Set(omit.map((name) => findColumn(input, name)));
  return [...input.columns.keys()].filter((column) => !omitted.has(column));
}

function targetsOf(field: string, first: number, count: number): string[] {
  const suffix = (repetition: number): string => (repetition > 1 ? `[${repetition}]` : '');
  return Array.from({ length: count }, (_, at) => quoteName(field) + suffix(first + at));
}

function checked(mapping: Mapping): Mapping {
  if (mapping.assignments.length === 0) throw new UserError('No column is left to import.');
  const taken = new Set<string>();
  for (const target of mapping.assignments.flatMap(({ targets }) => targets)) {
    if (taken.has(nameKey(target)))
      throw new TransferError(
        advice`Two columns go to the field ${target}. Use ${option('omit')} or ${option('map')}.`,
      );
    taken.add(nameKey(target));
  }
  return mapping;
}

function isKind(name: string): name is FieldKind {
  return Object.hasOwn(SQL_TYPES, name);
}

/** Also gives the column definitions of the table to create. */
export function mapToNewTable(input: Input, options: LoadOptions): Mapping & { definitions: string[] } {
  const [renamed, types] = [byColumn(input, options.map), byColumn(input, options.type)];
  const notes: Note[] = [];
  const definitions: string[] = [];
  const assignments = keptColumns(input, options).map((column): Assignment => {
    const { name, kind: ownKind, repetitions, integer, remark } = input.columns[column]!;
    const field = renamed.get(column)?.trim() ?? name;
    const kind = types.get(column)?.trim().toLowerCase() ?? ownKind;
    if (!isKind(kind) || (kind === 'container' && ownKind !== kind)) {
      throw new TransferError(
        advice`${option('type')} takes text, number, date, time or timestamp, and not "${kind}".`,
      );
    }
    if (remark !== undefined && !types.has(column)) notes.push(remark);
    const type = kind === 'number' && integer ? 'INT' : SQL_TYPES[kind];
    definitions.push(`${quoteName(field)} ${type}${repetitions > 1 ? `[${repetitions}]` : ''}`);
    return { column, field, kind, targets: targetsOf(field, 1, repetitions) };
  });
  return { ...checked({ assignments, notes }), definitions };
}

const isWritable = (field: Field): boolean => field.class === 'normal';

function fieldsByPosition(table: BaseTable, count: number): readonly Field[] {
  const fields = fieldsInColumnOrder(table.fields, ({ type }) => type.kind, count);
  if (fields) return fields;
  throw new TransferError(
    advice`The source's ${count} columns have no names, and the table has the fields ${namesOf(table.fields)}. Say
      which goes where with ${option('map', 'NUMBER=FIELD')} or ${option('columns')}.`,
  );
}

/** `given` may end in a repetition, as `phone[2]` does. Spaces around it count only if a field has them too. */
function findTarget(table: BaseTable, given: string, column: InputColumn): { field: Field; first: number } {
  const name = findNamed(table.fields, given) ? given : given.trim();
  const [, bare = name, repetition = '1'] = (!findNamed(table.fields, name) && /^(.*)\[([1-9]\d*)\]$/.exec(name)) || [];
  const field = findNamed(table.fields, bare);
  if (!field) {
    throw new TransferError(
      advice`The table has no field ${quoteName(name)}. Use ${option('map', 'COLUMN=FIELD')} or
        ${option('omit', 'COLUMN')}. Its fields are ${namesOf(table.fields)}.`,
    );
  }
  const last = Number(repetition) + column.repetitions - 1;
  if (last > field.repetitions) {
    throw new TransferError(
      advice`The column ${quoteName(column.name)} needs repetition ${last} of the field ${quoteName(field.name)},
        which has ${field.repetitions}. Import into a new table, or use ${option('omit')}.`,
    );
  }
  return { field, first: Number(repetition) };
}

export function mapToExistingTable(input: Input, table: BaseTable, options: LoadOptions): Mapping {
  if (options.type)
    throw new TransferError(
      advice`${option('type')} is for a new table. This one exists, and its fields keep their types.`,
    );
  const mapped = byColumn(input, options.map);
  const kept = keptColumns(input, options).filter((column) => input.named || mapped.size === 0 || mapped.has(column));
  const positional = !input.named && mapped.size === 0 ? fieldsByPosition(table, kept.length) : undefined;
  const notes: string[] = [];
  const assignments = kept.flatMap((column, nth): Assignment[] => {
    const from = input.columns[column]!;
    const { field, first } = findTarget(table, mapped.get(column) ?? positional?.[nth]?.name ?? from.name, from);
    const unfit = !isWritable(field)
      ? `the field ${quoteName(field.name)} is a ${field.class}`
      : field.type.kind === 'container' && from.kind !== 'container'
        ? `the field ${quoteName(field.name)} is a container, and the column holds no files`
        : undefined;
    if (unfit === undefined) {
      return [
        { column, field: field.name, kind: field.type.kind, targets: targetsOf(field.name, first, from.repetitions) },
      ];
    }
    if (mapped.has(column)) throw new UserError(`Nothing can be imported there: ${unfit}.`);
    notes.push(`Left out the column ${quoteName(from.name)}: ${unfit}.`);
    return [];
  });
  return checked({ assignments, notes });
}
