/** Parsing and planning come before a statement's run and its budget, so a host judges their memory by its size. */
import { SqlText } from '../../dialect/syntax/scanner.js';
import { LIMITS } from '../../model/limits.js';
import { allowances, isHosted } from '../../storage/allowances.js';
import { overBudget } from '../../storage/failures.js';

/** Near what long lists and long literals were measured to take. The largest statement fits a budget of 1 GiB. */
const BYTES_A_TOKEN = 512;
const BYTES_A_CHARACTER = 16;

function checkAffordable(bytes: number): void {
  if (bytes > allowances().statementMemory && isHosted()) throw overBudget('memory');
}

export function scanWithinBudget(sql: string, strictDialect: boolean): SqlText {
  // Past the limits on any statement, the scanner has the better message.
  if (sql.length <= LIMITS.statementCharacters) checkAffordable(BYTES_A_CHARACTER * sql.length);
  const scanned = new SqlText(sql, strictDialect);
  checkAffordable(BYTES_A_TOKEN * scanned.tokens.length);
  return scanned;
}

/** What a kept statement counts as, in characters. Long lists add to it, so that few are planned at once. */
export function weightOf({ text, tokens }: SqlText): number {
  return text.length + Math.max(tokens.length - LIMITS.parsedTokens, 0) * (BYTES_A_TOKEN / 8);
}
