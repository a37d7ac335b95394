import { quoteName } from '../../model/schema.js';
import { CLAUSE_WORDS, RESERVED_WORDS, STRUCTURAL_WORDS } from './keywords.js';

/** A name as a person would write it in SQL: in quotes only where either dialect needs them. */
export function sqlName(name: string): string {
  const isWord = [RESERVED_WORDS, STRUCTURAL_WORDS, CLAUSE_WORDS].some((words) => words.has(name.toUpperCase()));
  return /^[a-z]\w*$/i.test(name) && !isWord ? name : quoteName(name);
}
