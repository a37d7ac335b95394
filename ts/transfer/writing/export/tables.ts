/** Decides what an export holds: each base table once, with a column for each repetition of each field. */
import { occurrencesOf } from '../../../engine/metadata/description.js';
import type { Database } from '../../../engine/session/database.js';
import { DistinctNames } from '../../../model/distinct-names.js';
import { UserError } from '../../../model/errors.js';
import {
  type BaseTable,
  type Field,
  type FieldKind,
  findNamed,
  quoteName,
  type Schema,
} from '../../../model/schema.js';
import { ORIGINAL_VALUES } from '../../../model/solution.js';
import { suggestion } from '../../../model/suggestions.js';
import type { Note } from '../../advice.js';

/** Other builds of SQLite open no table of over 2,000 columns, and a container takes two there. */
const MOST_COLUMNS = 1990;
/** A field with more repetitions gets columns only as far as the last that any record uses. */
const MOST_EMPTY_REPETITIONS = 20;
const COUNTS_IN_QUERY = 1000;
const VIEW_ADVICE = '`fmsql query` can write its rows to a file.';

export interface ExportColumn {
  readonly name: string;
  readonly kind: FieldKind;
  readonly sql: string;
  /** The field whose first repetition this is. */
  readonly field?: Field;
}

export interface ExportTable {
  readonly name: string;
  readonly base: BaseTable;
  /** What follows FROM. */
  readonly from: string;
  readonly columns: readonly ExportColumn[];
  /** Absent for a linked table, which is not counted. */
  readonly rows?: number;
}

const repetitionOf = ({ name }: Field, number: number): string => quoteName(name) + (number > 1 ? `[${number}]` : '');

function chooseTables(schema: Schema, names: readonly string[] | undefined, notes: Note[]): BaseTable[] {
  const reachable = schema.tables.filter((table) => occurrencesOf(schema, table).length > 0);
  const { views = [] } = schema;
  if (!names?.length) {
    for (const { name, table, unavailable } of schema.occurrences)
      if (!table) notes.push(`Left out the table ${quoteName(name)}: ${unavailable}.`);
    for (const { name } of views) notes.push(`Left out the view ${quoteName(name)}. ${VIEW_ADVICE}`);
    return reachable;
  }
  const chosen = names.map((name) => {
    const occurrence = findNamed(schema.occurrences, name);
    const table = findNamed(reachable, name) ?? occurrence?.table;
    if (table) return table.id;
    if (occurrence) throw new UserError(`${quoteName(name)} cannot be exported: ${occurrence.unavailable}.`);
    if (findNamed(views, name)) throw new UserError(`${quoteName(name)} is a view, and no base table. ${VIEW_ADVICE}`);
    const known = schema.occurrences.map((each) => each.name);
    throw new UserError(`There is no table ${quoteName(name)}.${suggestion(name, known)}`);
  });
  return [...new Set(chosen)].map((id) => reachable.find((table) => table.id === id)!);
}

function usedRepetitions(db: Database, from: string, field: Field): number {
  if (field.repetitions <= MOST_EMPTY_REPETITIONS) return field.repetitions;
  for (let last = field.repetitions; last > 1; last -= COUNTS_IN_QUERY) {
    const numbers = Array.from({ length: Math.min(last, COUNTS_IN_QUERY) }, (_, at) => last - at);
    const counts = numbers.map((number) => `COUNT(${repetitionOf(field, number)})`);
    const [counted] = db.run(`SELECT ${counts.join(', ')} FROM ${from}`).rows;
    const used = numbers[counted!.findIndex((count) => count !== 0)];
    if (used !== undefined) return used;
  }
  return 1;
}

function fieldColumns(db: Database, { base, from, rows }: Omit<ExportTable, 'columns'>, notes: Note[]): ExportColumn[] {
  return base.fields.flatMap((field) => {
    const place = `${quoteName(base.name)}.${quoteName(field.name)}`;
    if (field.unavailable !== undefined) {
      notes.push(`Left out the field ${place}: ${field.unavailable}.`);
      return [];
    }
    if (rows === 0 && field.initial !== undefined)
      notes.push(`Left out the value of the global ${place}, as its table has no row to show it.`);
    return Array.from({ length: usedRepetitions(db, from, field) }, (_, at) => ({
      name: at === 0 ? field.name : `${field.name}[${at + 1}]`,
      kind: field.type.kind,
      sql: repetitionOf(field, at + 1),
      field: at === 0 ? field : undefined,
    }));
  });
}

/** A linked table has no record ids, and a field named ROWMODID hides the system's column. */
function idColumns({ link, fields, name }: BaseTable): ExportColumn[] {
  if (link || name === ORIGINAL_VALUES) return [];
  const names = findNamed(fields, 'ROWMODID') ? ['ROWID'] : ['ROWID', 'ROWMODID'];
  return names.map((each) => ({ name: each, kind: 'number', sql: each }));
}

/** A table with too many columns is cut into several, each with the record ids. */
function splitColumns(columns: readonly ExportColumn[]): ExportColumn[][] {
  const groups: ExportColumn[][] = [[]];
  let width = 0;
  for (const column of columns) {
    if (width >= MOST_COLUMNS) {
      groups.push([]);
      width = 0;
    }
    groups.at(-1)!.push(column);
    width += column.kind === 'container' ? 2 : 1;
  }
  return groups;
}

function planTable(db: Database, base: BaseTable, filter: string, notes: Note[]): ExportTable[] {
  const from = quoteName(occurrencesOf(db.schema, base)[0]!.name) + filter;
  const [counted] = base.link ? [] : db.run(`SELECT COUNT(*) FROM ${from}`).rows;
  const table = { name: base.name, base, from, rows: counted && Number(counted[0]) };
  const groups = splitColumns(fieldColumns(db, table, notes));
  if (groups.length > 1)
    notes.push(`${quoteName(base.name)} has too many columns for one table, so it is ${groups.length} tables.`);
  return groups.map((group) => {
    const names = new DistinctNames();
    const columns = [...group, ...idColumns(base)].map((column) => ({ ...column, name: names.take(column.name) }));
    return { ...table, columns };
  });
}

/** The values that did not fit their fields go with the tables that were chosen. */
function originalValues(db: Database, chosen: readonly BaseTable[], notes: Note[]): ExportTable[] {
  const base = findNamed(db.schema.tables, ORIGINAL_VALUES);
  if (!base || chosen.some(({ id }) => id === base.id) || occurrencesOf(db.schema, base).length === 0) return [];
  const names = chosen.map(({ name }) => `'${name.replaceAll("'", "''")}'`);
  return planTable(db, base, ` WHERE BaseTableName IN (${names.join(', ')})`, notes).filter(({ rows }) => rows !== 0);
}

export function planTables(db: Database, wanted: readonly string[] | undefined, notes: Note[]): ExportTable[] {
  const chosen = chooseTables(db.schema, wanted, notes);
  if (chosen.length === 0) notes.push('The database has no tables to export.');
  const tables = [...chosen.flatMap((base) => planTable(db, base, '', notes)), ...originalValues(db, chosen, notes)];
  const names = new DistinctNames();
  return tables.map((table) => ({ ...table, name: names.take(table.name) }));
}
