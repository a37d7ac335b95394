/** The log of long-running queries: a line of JSON for each, so that no statement's text can pass for another entry. */
import { SqlError } from '../../model/errors.js';
import { appendToPrivateFile } from '../../storage/permissions.js';
import type { QueryLogSettings } from './settings.js';

export const LONGEST_LOGGED_SQL = 10_000;

export interface QueryLog {
  readonly thresholdMs: number;
  record(sql: string, milliseconds: number): void;
}

export function openQueryLog({ file, thresholdMs }: QueryLogSettings, database: string): QueryLog {
  const append = (text: string): void => appendToPrivateFile(file, text);
  try {
    append('');
  } catch (error) {
    throw new SqlError(
      'badKeyword',
      `QueryLogFile ${file} cannot be written (${(error as NodeJS.ErrnoException).code}).`,
    );
  }
  return {
    thresholdMs,
    record(sql, elapsed) {
      const entry = {
        time: new Date(),
        database,
        milliseconds: Math.round(elapsed),
        sql: sql.slice(0, LONGEST_LOGGED_SQL),
      };
      try {
        append(`${JSON.stringify(entry)}\n`);
      } catch {
        // The statement has run by now, and must not seem to have failed.
      }
    },
  };
}
