/** A connection's keywords, as a DSN or a connection string gives them. */
import os from 'node:os';
import path from 'node:path';
import { excerpt, SqlError } from './errors.js';

export const SERVER_KEYWORDS = ['Server', 'Host', 'HST'] as const;

/** Keywords as `Keywords` takes them: in lower case, and only those that have a value. */
export function keywordMap(given: Readonly<Record<string, string | undefined>> = {}): Record<string, string> {
  const present = Object.entries(given).filter(([, value]) => value !== undefined);
  return Object.fromEntries(present.map(([keyword, value]) => [keyword.toLowerCase(), String(value)]));
}

export class Keywords {
  /** The keys of `options` are in lower case. Relative paths start from `directory`. */
  constructor(
    private readonly options: Readonly<Record<string, string>>,
    private readonly directory: string = process.cwd(),
  ) {}

  /** The value of the first of these synonyms that has one. */
  text(...keywords: string[]): string | undefined {
    return keywords
      .map((keyword) => this.options[keyword.toLowerCase()])
      .find((value) => typeof value === 'string' && value !== '');
  }

  flag(keyword: string): boolean {
    const value = this.text(keyword)?.trim() ?? 'no';
    if (/^(y(es)?|true|on|1)$/i.test(value)) return true;
    if (/^(no?|false|off|0)$/i.test(value)) return false;
    throw this.refuse(keyword, 'Yes or No');
  }

  number(keyword: string, otherwise: number): number {
    const value = this.text(keyword)?.trim();
    if (value !== undefined && !/^\d+(\.\d+)?$/.test(value)) throw this.refuse(keyword, 'a number');
    return value === undefined ? otherwise : Number(value);
  }

  path(...keywords: string[]): string | undefined {
    const value = this.text(...keywords);
    return value && this.resolve(value);
  }

  /** The absolute form of a path that a keyword gives. */
  resolve(given: string): string {
    return path.resolve(
      this.directory,
      given.replace(/^~(?=[/\\])/, () => os.homedir()),
    );
  }

  refuse(keyword: string, expected: string): SqlError {
    return new SqlError('badKeyword', `${keyword} must be ${expected}, not "${excerpt(this.text(keyword) ?? '')}".`);
  }
}
