/** Well-known SQL that fmsql lacks. An error names it, and says what to write in its place. */

const NO_PROGRAMS = 'Keep such logic in the application.';

/** Each pattern is for the symbols around a syntax error, with ^ at the statement's start. */
const CONSTRUCTS: readonly (readonly [pattern: RegExp, name: string, remedy: string])[] = [
  [/^\^ MERGE /, 'MERGE', 'Use INSERT with ON CONFLICT, or UPDATE with FROM.'],
  [
    /^\^ (REPLACE|INSERT OR|INSERT IGNORE) |ON DUPLICATE /,
    'such form of INSERT',
    'Use ON CONFLICT (key) DO UPDATE, or DO NOTHING.',
  ],
  [/^\^ (GRANT|REVOKE) /, 'GRANT or REVOKE', 'Use `fmsql privilege-set`.'],
  [/^\^ (SHOW|DESCRIBE) /, 'SHOW or DESCRIBE', 'Select from FileMaker_Tables or FileMaker_Fields.'],
  [/^\^ (SAVEPOINT|RELEASE) |ROLLBACK TO /, 'savepoint statement', 'JDBC has calls for savepoints.'],
  [/^\^ (CALL|EXEC|EXECUTE|\{ CALL) |(CREATE|REPLACE) (PROCEDURE|FUNCTION) /, 'stored procedures', NO_PROGRAMS],
  [/CREATE TRIGGER /, 'triggers', 'A field can have DEFAULT, ON UPDATE or CHECK.'],
  [/CREATE SEQUENCE /, 'sequences', 'Use an AUTO_INCREMENT field.'],
  [/CREATE MATERIALIZED /, 'materialized views', 'Use CREATE TABLE AS.'],
  [/CREATE (SCHEMA|DATABASE) /, 'CREATE SCHEMA or CREATE DATABASE', 'Each file is one database. Use `fmsql create`.'],
  [/DISTINCT ON /, 'DISTINCT ON', 'Number the rows with ROW_NUMBER() OVER (…) in a subquery, and keep the first.'],
  [/ QUALIFY /, 'QUALIFY', 'Select the window function in a subquery, and use WHERE outside it.'],
  [/ LATERAL \(| (CROSS|OUTER) APPLY /, 'LATERAL or APPLY', 'Use a correlated subquery, or a window function.'],
  [/ (UN)?PIVOT \(/, 'PIVOT or UNPIVOT', 'Use aggregates with FILTER, or UNION ALL.'],
  [/ (IGNORE|RESPECT) NULLS /, 'IGNORE NULLS', 'Leave those rows out in a subquery.'],
  [/ (AT|WITH) TIME ZONE /, 'time zones', 'Timestamps are local. Add an INTERVAL to shift one.'],
  [/ SIMILAR TO | (REGEXP|RLIKE) /, 'regular expressions', 'Use LIKE or ILIKE.'],
  [/ COLLATE /, 'COLLATE', 'Compare or sort by UPPER(text) to ignore case.'],
  [/ TABLESAMPLE /, 'TABLESAMPLE', 'Use WHERE RAND() < 0.1.'],
  [/ ARRAY \[| UNNEST \(/, 'arrays', 'Use IN with a list, or VALUES.'],
  [/ GENERATE_SERIES \(/, 'GENERATE_SERIES', 'Use WITH RECURSIVE.'],
  [/^\^ SELECT .*INTO /, 'SELECT INTO', 'Use CREATE TABLE AS.'],
  [/^\^ DELETE .*USING /, 'DELETE with USING', 'Use WHERE EXISTS.'],
];

const REACH = 3;

/** `position` is where the statement stopped making sense. */
export function absentConstruct(pieces: readonly { symbol: string }[], position: number): string | undefined {
  const near = pieces.slice(Math.max(position - REACH + 1, 1), position + REACH);
  const text = `^ ${[...pieces.slice(0, 1), ...near].map(({ symbol }) => symbol).join(' ')} `;
  const [, name, remedy] = CONSTRUCTS.find(([pattern]) => pattern.test(text)) ?? [];
  return name && ` fmsql has no ${name}. ${remedy}`;
}

const FUNCTIONS: readonly (readonly [names: RegExp, remedy: string])[] = [
  [/^(INSTR|STRPOS|CHARINDEX)$/, 'LOCATE(sought, text) finds text.'],
  [/^(ISNULL|NVL|NZ)$/, 'Use COALESCE.'],
  [/^(IIF|IF|DECODE)$/, 'Use CASE.'],
  [/^DATE_?PART$/, 'Use EXTRACT(part FROM date).'],
  [/^DATE_?DIFF$/, 'Subtract the dates, or use TIMESTAMPDIFF.'],
  [/^DATE_?ADD$/, 'Add an INTERVAL, or use TIMESTAMPADD.'],
  [
    /^(TO_CHAR|FORMAT|DATE_FORMAT|STRFTIME)$/,
    'Use STRVAL or DATE_TRUNC, or join parts such as YEAR(date) with CONCAT.',
  ],
  [/^TO_(DATE|NUMBER|TIMESTAMP)$/, 'Use CAST.'],
  [/^(GETDATE|SYSDATE)$/, 'Use CURRENT_TIMESTAMP.'],
  [/^(ARRAY|JSONB?)_AGG$/, 'STRING_AGG joins values as text.'],
  [/^REGEXP_/, 'fmsql has no regular expressions. Use LIKE, LOCATE or REPLACE.'],
];

export function absentFunction(name: string): string | undefined {
  const [, remedy] = FUNCTIONS.find(([names]) => names.test(name)) ?? [];
  return remedy && ` ${remedy}`;
}
