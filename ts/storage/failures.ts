/** Turns SQLite's errors into ours. Its messages and names never reach the user. */
import { tooComplex } from '../dialect/binding/terms.js';
import { SqlError } from '../model/errors.js';
import { allFields, quoteName, type Schema } from '../model/schema.js';
import { tableName, valueColumn } from '../model/storage-names.js';
import { allowances, describeBytes, orRaise } from './allowances.js';

export const SQLITE = {
  error: 1,
  permission: 3,
  busy: 5,
  noMemory: 7,
  readOnly: 8,
  io: 10,
  corrupt: 11,
  full: 13,
  cannotOpen: 14,
  schema: 17,
  tooBig: 18,
  constraint: 19,
  mismatch: 20,
  notADatabase: 26,
} as const;

/** The extended codes that matter here. native/addon/files gives the first three their meaning. */
const EXTENDED = { moved: 1032, overwritten: 6922, overtaken: 8202, cannotMakeIndex: 4618, cannotGrowIndex: 4874 };

const extendedCode = (error: unknown): unknown => (error as { sqliteCode?: number } | undefined)?.sqliteCode;

/** Whether there was no room for the database, or for its log's index. */
export function lacksRoom(error: unknown): boolean {
  const code = extendedCode(error);
  return code === SQLITE.full || code === EXTENDED.cannotMakeIndex || code === EXTENDED.cannotGrowIndex;
}

/** SQLite's primary result code, if the error is SQLite's. */
export function sqliteCode(error: unknown): number | undefined {
  return error instanceof Error && 'sqliteCode' in error ? Number(error.sqliteCode) & 0xff : undefined;
}

/** The plan was made for a schema that has changed since. */
export class StalePlan extends Error {}

export const isStale = (error: unknown): boolean => error instanceof StalePlan || sqliteCode(error) === SQLITE.schema;

/** The position of the result column that has a number which its description would change, if that is the error. */
export function outgrownColumn(error: unknown): number | undefined {
  return error instanceof Error && 'outgrownColumn' in error ? Number(error.outgrownColumn) : undefined;
}

export function cannotOpen(file: string, reason: string): SqlError {
  return new SqlError('cannotOpen', `Cannot open ${file}: ${reason}`);
}

export function malformedParameters(): SqlError {
  return new SqlError('badRequest', 'The parameter values are malformed.');
}

export function isMalformed(error: unknown): boolean {
  return error instanceof SqlError ? error.problem === 'badRequest' : error instanceof Error && 'malformed' in error;
}

function notUnique(message: string, schema: Schema | undefined): SqlError {
  const columns: readonly string[] = message.match(/t\d+\.\w+/g) ?? [];
  const table = [...(schema?.tables ?? []), ...(schema?.temporary?.tables ?? [])].find((candidate) =>
    columns[0]?.startsWith(`${tableName(candidate)}.`),
  );
  if (!table) return new SqlError('notUnique', 'Two rows would have the same value where each must be unique.');
  const fields = allFields(table).filter((field) => columns.includes(`${tableName(table)}.${valueColumn(field)}`));
  const names = fields.map(({ name }) => quoteName(name)).join(' with ') || 'ROWID';
  return new SqlError(
    'notUnique',
    `${names} must be unique in ${quoteName(table.name)}, and two rows would have the same value.`,
  );
}

function refusedPlan(message: string): SqlError | undefined {
  if (/too (many|large|deep|complex)|at most|recursion limit|overflow/i.test(message)) return tooComplex();
  if (!/recursive|circular/.test(message)) return undefined;
  return new SqlError(
    'badStatement',
    'A recursive table must be named once, in the last FROM, and without aggregates.',
  );
}

export function overBudget(cause: unknown): SqlError {
  const { statementMemory, statementDisk } = allowances();
  const remedy = 'Work on fewer rows or smaller values at a time';
  const exceeds = (bytes: number, what: string, option: string): string =>
    `needs more than the ${describeBytes(bytes)} of ${what} that one may have. ${remedy}${orRaise(option)}`;
  const reasons: Record<string, string> = {
    memory: exceeds(statementMemory, 'memory', '--statement-memory'),
    disk: exceeds(statementDisk, 'temporary files', '--statement-disk'),
    values: `holds more than 1,024 MiB of values in its functions and aggregates. ${remedy}`,
    sharedMemory: 'needs more memory than other statements have left free. Try again later, or close open cursors',
  };
  return new SqlError('overBudget', `The statement ${reasons[String(cause)]}.`);
}

/** The file is no longer what the connection opened. */
function fromChangedFile(error: unknown): SqlError | undefined {
  switch (extendedCode(error)) {
    case EXTENDED.moved:
      return new SqlError(
        'fileMoved',
        'The database or its -wal file was moved, deleted or replaced while open. Nothing was changed. Connect again.',
      );
    case EXTENDED.overwritten:
      return new SqlError(
        'fileMoved',
        'The database was written over while open, or changed under another name, so nothing was done. Connect again.',
      );
    case EXTENDED.overtaken:
      return new SqlError('lockTimeout', 'Another user changed much of the database during the query. Run it again.');
    default:
      return undefined;
  }
}

function fromSqlite(error: Error, schema: Schema | undefined): SqlError | undefined {
  if ('overBudget' in error) return overBudget(error.overBudget);
  switch (sqliteCode(error)) {
    case SQLITE.error:
      return refusedPlan(error.message);
    case SQLITE.constraint:
      return notUnique(error.message, schema);
    case SQLITE.mismatch:
      return new SqlError('badNumber', 'ROWID must be a whole number.');
    case SQLITE.busy:
      return new SqlError('lockTimeout', 'Another connection is changing the database. Try again.');
    case SQLITE.readOnly:
    case SQLITE.permission:
      return new SqlError(
        'readOnly',
        'The database cannot be written. Check its permissions and the room on its disk, and connect again.',
      );
    case SQLITE.full:
      return new SqlError('diskFull', 'The disk is full. Nothing was changed. Make room and try again.');
    case SQLITE.io:
    case SQLITE.cannotOpen:
      return new SqlError(
        'diskFull',
        'The database or a temporary file could not be read or written. Check the disk and its free space.',
      );
    case SQLITE.corrupt:
    case SQLITE.notADatabase:
      return new SqlError('damaged', 'The database file is damaged. Restore it from a backup.');
    case SQLITE.noMemory:
      return new SqlError('outOfMemory', 'The engine ran out of memory.');
    case SQLITE.tooBig:
      return new SqlError('tooLarge', 'A value or a row is too large. A row can hold at most 496 MiB.');
    default:
      return undefined;
  }
}

export function toSqlError(error: unknown, schema?: Schema): SqlError {
  if (error instanceof SqlError) return error;
  if (isStale(error)) return new SqlError('schemaChanged', 'The schema keeps changing. Run the statement again.');
  if (isMalformed(error)) return malformedParameters();
  if (outgrownColumn(error) !== undefined)
    return new SqlError(
      'schemaChanged',
      'A number is too long for the type that its column was given. Run the query again, or CAST it to VARCHAR.',
    );
  const known = error instanceof Error ? (fromChangedFile(error) ?? fromSqlite(error, schema)) : undefined;
  const reason = error instanceof Error && sqliteCode(error) === undefined ? ` (${error.message})` : '';
  const translated =
    known ?? new SqlError('internal', `fmsql failed${reason}. Please report this, with the statement.`);
  translated.cause = error;
  return translated;
}
