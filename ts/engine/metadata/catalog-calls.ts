/** The catalog calls by their names in the protocol. docs/protocol.md lists their arguments. */
import { SqlError } from '../../model/errors.js';
import type { BaseTable, Schema } from '../../model/schema.js';
import {
  type CatalogArguments,
  type CatalogCall,
  type CatalogResult,
  INTEGER,
  NAME,
  notNull,
  resultOf,
  SMALLINT,
  TEXT,
} from './catalog-result.js';
import type { MetadataContext } from './context.js';
import { JDBC_CALLS } from './jdbc-catalog.js';
import { foreignKeys, primaryKeys, specialColumns, statistics } from './key-catalog.js';
import { nameTest, patternTest } from './name-patterns.js';
import { columnPrivileges, columns, DETAIL_COLUMNS, tablePrivileges, tables, TYPE_COLUMNS } from './table-catalog.js';
import { typeInfo } from './type-catalog.js';

const PROCEDURE_COLUMNS = { PROCEDURE_CAT: NAME, PROCEDURE_SCHEM: NAME, PROCEDURE_NAME: notNull(NAME) };

function procedures(): CatalogResult {
  const counts = { NUM_INPUT_PARAMS: INTEGER, NUM_OUTPUT_PARAMS: INTEGER, NUM_RESULT_SETS: INTEGER };
  return resultOf({ ...PROCEDURE_COLUMNS, ...counts, REMARKS: TEXT, PROCEDURE_TYPE: SMALLINT }, []);
}

function procedureColumns(): CatalogResult {
  const column = { COLUMN_NAME: notNull(NAME), COLUMN_TYPE: notNull(SMALLINT) };
  return resultOf({ ...PROCEDURE_COLUMNS, ...column, ...TYPE_COLUMNS, ...DETAIL_COLUMNS }, []);
}

const CALLS = new Map<string, CatalogCall>(
  Object.entries({
    tables,
    columns,
    typeInfo,
    statistics,
    specialColumns,
    primaryKeys,
    foreignKeys,
    tablePrivileges,
    columnPrivileges,
    procedures,
    procedureColumns,
  }),
);

export function catalogResult(context: MetadataContext, call: string, args: CatalogArguments): CatalogResult {
  const answer = args['jdbc'] && Object.hasOwn(JDBC_CALLS, call) ? JDBC_CALLS[call] : CALLS.get(call);
  if (!answer) throw new SqlError('unsupported', 'This engine does not know the catalog call. Upgrade it.');
  return answer(context, args);
}

const DESCRIBING_CALLS = ['columns', 'specialColumns', 'statistics'];

/** The base tables whose fields' types bear on the answer to a call. */
export function describedTables(schema: Schema, call: string, args: CatalogArguments = {}): BaseTable[] {
  if (!DESCRIBING_CALLS.includes(call)) return [];
  const isChosen = call === 'columns' ? patternTest(args, 'table') : nameTest(args, 'table');
  return schema.occurrences.flatMap(({ name, table }) => (table && isChosen(name) ? table : []));
}
