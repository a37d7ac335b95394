/** CREATE TABLE AS: a CREATE TABLE with the query's columns, and then an INSERT of its rows. */
import type { Scope } from '../binding/context.js';
import { bindQuery } from '../binding/queries.js';
import type { TermType } from '../binding/terms.js';
import { valueType } from '../binding/types.js';
import type { DefinitionOf, FieldDefinition, Insert } from '../syntax/tree.js';
import { columnNames } from './names.js';

const NUMBER_TYPES = { bit: 'BOOLEAN', int32: 'INT', int64: 'BIGINT', native: 'NUMERIC', wide: 'NUMERIC' };

/** A number field widens as the rows go in, and text has no limit. */
function typeNameOf(type: TermType): string {
  const { kind, range = 'wide' } = valueType(type);
  if (kind === 'number') return NUMBER_TYPES[range];
  return kind === 'text' ? 'VARCHAR' : kind === 'container' ? 'BLOB' : kind.toUpperCase();
}

export function tableForQuery(scope: Scope, definition: DefinitionOf<'createTableAs'>): DefinitionOf<'createTable'> {
  const { query, names, at, table, quiet, isTemporary } = definition;
  const { columns } = bindQuery(scope, query, 'result');
  const elements = columnNames(scope, columns, names, query.at).map((name, position): FieldDefinition => ({
    kind: 'field',
    at,
    name,
    type: { at, name: typeNameOf(columns[position]!.type), sizes: [] },
    options: [],
  }));
  return { kind: 'createTable', at, table, quiet, isTemporary, elements };
}

export function insertForQuery({ table, query, at }: DefinitionOf<'createTableAs'>): Insert {
  return { kind: 'insert', at, table, insertion: { kind: 'query', at, query } };
}
