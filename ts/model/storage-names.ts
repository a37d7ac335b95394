/** What tables and fields are called in SQLite. Only ids appear there, never a user's name. */
import type { BaseTable, Field, Index } from './schema.js';

export const ROWID_COLUMN = 'id';
export const ROWMODID_COLUMN = 'mod';
export const TYPED_COLUMN = 'typed';
export const TEXT_COLLATION = 'utf16';

export const tableName = (table: Pick<BaseTable, 'id'>): string => `t${table.id}`;

export const indexName = (table: BaseTable, index: Index): string => `i${table.id}_${index.id}`;

/** The first repetition. */
export const valueColumn = (field: Pick<Field, 'id'>): string => `f${field.id}`;

export const isValueColumn = (column: string): boolean => /^f\d/.test(column);

/** The later ones, packed. */
export const repetitionsColumn = (field: Field): string => `r${field.id}`;

export const outputColumn = (position: number): string => `c${position}`;
