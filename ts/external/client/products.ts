/** What each known product needs of a session, for values to pass unchanged. */
import type { Product } from '../../model/links.js';

const NAMES: readonly (readonly [RegExp, Product])[] = [
  [/postgres/i, 'postgresql'],
  [/mysql|mariadb/i, 'mysql'],
  [/sqlite/i, 'sqlite'],
];

export const productOf = (name: string): Product => NAMES.find(([pattern]) => pattern.test(name))?.[1] ?? 'other';

/** For fmsql's own statements. The time zone stays, as the source's defaults, triggers and views depend on it. */
export const SESSION_SETTINGS: Record<Product, readonly string[]> = {
  postgresql: ["SET DateStyle = 'ISO'", 'SET extra_float_digits = 2'],
  mysql: [
    "SET sql_mode = 'STRICT_ALL_TABLES,NO_AUTO_VALUE_ON_ZERO'",
    'SET SESSION TRANSACTION ISOLATION LEVEL READ COMMITTED',
  ],
  sqlite: [],
  other: [],
};

/** A driver's setting that changes text. It may come from a DSN or a default, so a query has to find it out. */
export interface DriverCheck {
  readonly query: string;
  readonly expected: string;
  /** The keyword that puts it right. */
  readonly remedy: string;
}

export const DRIVER_CHECKS: Partial<Record<Product, DriverCheck>> = {
  postgresql: { query: 'SELECT chr(10)', expected: '\n', remedy: 'LFConversion=0' },
  mysql: { query: 'SELECT @@character_set_client', expected: 'utf8mb4', remedy: 'CHARSET=utf8mb4' },
};
