/** A source's failures, as errors of the statement that met them. */
import { type ProblemName, SqlError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import type { SourceError } from '../client/source.js';
import type { Request } from '../requests.js';

const SYNC = 'Run `fmsql sync`.';

/** The first that matches the SQLSTATE and the message. SQLite's driver has one state for everything. */
const KNOWN: readonly (readonly [RegExp, ProblemName, string, string?])[] = [
  [/^(42P01|42S02|3F000)|^HY000.*no such table/, 'tableUnavailable', 'Table missing', 'Restore it, or DROP the link.'],
  [/^(42703|42S22)|^HY000.*(no such column|no column named)/, 'fieldUnavailable', 'Field missing', SYNC],
  [/^23502|cannot be null|NOT NULL constraint|have a default value/, 'valueRequired', 'A value is required'],
  [/^23505|Duplicate entry|UNIQUE constraint/, 'notUnique', 'A value is not unique'],
  [/^23|^HY000.*constraint failed/, 'sourceConstraint', 'A constraint is broken'],
  [/^22001/, 'valueTooLong', 'A value is too long'],
  [/^22003/, 'outOfRange', 'A number is out of range'],
  [/^(40001|40P01|55P03)|database is locked|Lock wait timeout/, 'lockTimeout', 'A row is locked', 'Try again.'],
];

export const tableNames = ({ tables }: Request): string =>
  [...new Set(tables.map(({ name }) => quoteName(name)))].join(', ');

function said({ state, message }: SourceError, request: Request): string {
  return request.isGuarded ? `[${state}]` : `[${state}] ${message.replace(/\s+/g, ' ').replace(/\.$/, '')}`;
}

export function statementFailure(error: SourceError, request: Request): SqlError {
  const [, problem = 'sourceFailed', heading = 'The statement failed', remedy = ''] =
    KNOWN.find(([pattern]) => pattern.test(`${error.state} ${error.message}`)) ?? [];
  return new SqlError(
    problem,
    `${heading} at the source of ${tableNames(request)}: ${said(error, request)}. ${remedy}`.trim(),
  );
}

export function sourceMissing(error: SourceError, request: Request): SqlError {
  return new SqlError('sourceMissing', `Data source missing for ${tableNames(request)}: ${said(error, request)}.`);
}

export function notApproved(request: Request): SqlError {
  return new SqlError(
    'sourceMissing',
    `Data source missing for ${tableNames(request)}: this user has not approved the link on this machine. ` +
      'See it with `fmsql source links`, and allow it with `fmsql source approve`.',
  );
}

export function changesLost(request: Request): SqlError {
  return new SqlError(
    'transactionLost',
    `The source of ${tableNames(request)} was lost or gave up the transaction, and kept none of its changes. ` +
      'Roll back, and start again.',
  );
}

export function commitInDoubt(error: SourceError, request: Request): SqlError {
  return new SqlError(
    'commitInDoubt',
    `The source of ${tableNames(request)} was lost while committing: ${said(error, request)}. ` +
      'It may or may not have kept the changes. Check there before you repeat them.',
  );
}
