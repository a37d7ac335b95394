/** The open database, as every page reaches it. */
import { createContext } from 'preact';
import { useContext } from 'preact/hooks';
import type { FieldDescription, RelationshipDescription, SchemaDescription } from '../../protocol/description.js';
import type { OpenedFile, Surroundings } from '../api.js';

export interface OpenDatabase extends OpenedFile {
  /** Reads the schema and the row counts again, after a change. */
  readonly refresh: () => void;
}

export const DatabaseContext = createContext<OpenDatabase | undefined>(undefined);
export const SurroundingsContext = createContext<Surroundings | undefined>(undefined);

export const useDatabase = (): OpenDatabase => useContext(DatabaseContext)!;
export const useSurroundings = (): Surroundings => useContext(SurroundingsContext)!;

/** A table or a view, under one of its names in SQL. */
export interface Table {
  /** The name in SQL. */
  readonly name: string;
  readonly title: string;
  readonly kind: 'table' | 'linked' | 'view';
  readonly fields: readonly FieldDescription[];
  readonly occurrences: readonly string[];
  readonly rows?: number;
  readonly file?: string;
  readonly caveat?: string;
}

/** Each base table once, and then the views. */
export function tablesOf({ tables, views }: SchemaDescription): Table[] {
  return [
    ...tables.map((table): Table => {
      return { ...table, name: table.occurrences[0]!, title: table.name, kind: table.linked ? 'linked' : 'table' };
    }),
    ...views.map((view): Table => ({ ...view, title: view.name, kind: 'view', occurrences: [view.name] })),
  ];
}

export function findTable(schema: SchemaDescription, name: string): Table | undefined {
  const table = tablesOf(schema).find(({ occurrences }) => occurrences.includes(name));
  return table && { ...table, name };
}

export const readableFields = (table: Table | undefined): FieldDescription[] =>
  table?.fields.filter(({ unavailable }) => unavailable === undefined) ?? [];

const MIRRORED = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=', x: 'x' } as const;

/** The relationships of these occurrences, each turned so that the occurrence is on its left. */
export function relationshipsFrom(schema: SchemaDescription, names: readonly string[]): RelationshipDescription[] {
  return schema.relationships
    .flatMap((each): RelationshipDescription[] => {
      const conditions = each.conditions.map((on) => ({
        left: on.right,
        operator: MIRRORED[on.operator],
        right: on.left,
      }));
      return [each, { ...each, left: each.right, right: each.left, conditions }];
    })
    .filter(({ left }) => names.includes(left));
}

/** Whether SQL can read both of its tables and all of its match fields. */
export function canFollow(schema: SchemaDescription, { left, right, conditions }: RelationshipDescription): boolean {
  const has = (table: string, field: string): boolean =>
    readableFields(findTable(schema, table)).some(({ name, type }) => name === field && type !== 'container');
  return (
    findTable(schema, right) !== undefined &&
    conditions.length > 0 &&
    conditions.every((on) => on.operator === 'x' || (has(left, on.left) && has(right, on.right)))
  );
}
