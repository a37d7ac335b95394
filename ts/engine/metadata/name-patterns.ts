/** How the arguments of a catalog call choose names. Like names in SQL, they ignore case. */
import { nameKey } from '../../model/schema.js';
import type { CatalogArguments } from './catalog-result.js';

export type NameTest = (name: string) => boolean;

const ANY_TEXT = Symbol('%');
const ANY_CHARACTER = Symbol('_');

function patternTokens(pattern: string): (string | symbol)[] {
  return Array.from(pattern.matchAll(/\\([%_\\])|./gsu), ([token, escaped]) => {
    if (escaped !== undefined) return escaped;
    if (token === '%') return ANY_TEXT;
    return token === '_' ? ANY_CHARACTER : token;
  });
}

/** Matches a pattern. It backtracks only to the last `%`, where a regular expression would take exponential time. */
function tokensMatch(tokens: readonly (string | symbol)[], characters: readonly string[]): boolean {
  let next = 0;
  let retry: { next: number; at: number } | undefined;
  for (let at = 0; at < characters.length;) {
    const token = tokens[next];
    if (token === ANY_TEXT) {
      retry = { next: ++next, at };
    } else if (token === ANY_CHARACTER || token === characters[at]) {
      next++;
      at++;
    } else if (retry) {
      next = retry.next;
      at = ++retry.at;
    } else {
      return false;
    }
  }
  return tokens.slice(next).every((token) => token === ANY_TEXT);
}

function unquoted(identifier: string): string {
  const text = identifier.trim();
  return /^".*"$/s.test(text) ? text.slice(1, -1).replaceAll('""', '"') : text;
}

/** For an argument that names one thing. `identifiers` is SQL_ATTR_METADATA_ID. */
export function nameTest(args: CatalogArguments, argument: string): NameTest {
  const text = args[argument];
  if (typeof text !== 'string') return () => true;
  const key = nameKey(args['identifiers'] ? unquoted(text) : text);
  return (name) => nameKey(name) === key;
}

/** For a search pattern. Power Query passes an empty one where it means any name, which in JDBC it never does. */
export function patternTest(args: CatalogArguments, argument: string): NameTest {
  const text = args[argument];
  if (args['identifiers']) return nameTest(args, argument);
  if (typeof text !== 'string' || (text === '' && !args['jdbc'])) return () => true;
  const tokens = patternTokens(nameKey(text));
  return (name) => tokensMatch(tokens, Array.from(nameKey(name)));
}

export function compareNames(left: string, right: string): number {
  const [a, b] = [nameKey(left), nameKey(right)];
  return a < b ? -1 : Number(a > b);
}
