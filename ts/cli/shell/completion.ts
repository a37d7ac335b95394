import { sqlName } from '../../dialect/syntax/sql-name.js';
import { nameKey, quoteName, type Schema } from '../../model/schema.js';

const KEYWORDS = `ALTER AND AS BEGIN BETWEEN BY CASE CAST COMMIT COUNT CREATE DEFAULT DELETE DESC DISTINCT DROP EXISTS
  FETCH FIRST FROM GROUP HAVING IN INDEX INNER INSERT INTO IS JOIN LEFT LIKE NOT NULL OFFSET ON ONLY OR ORDER ROLLBACK
  ROWID ROWMODID ROWS SELECT SET TABLE UNION UPDATE VALUES WHERE`.split(/\s+/);

/** After these only a table can follow. */
const BEFORE_TABLE = /(\b(from|join|into|update|table)|^\s*\.fields)\s+$/i;

/** The name that is being typed at the end of the line, or nothing within a text literal. */
function lastWord(line: string): string | undefined {
  const unclosed = /['"].*$/s.exec(line.replace(/'[^']*'|"[^"]*"/g, ''))?.[0];
  if (unclosed !== undefined) return unclosed.startsWith('"') ? line.slice(line.lastIndexOf('"')) : undefined;
  return /[\p{L}\p{N}_]*$/u.exec(line)![0];
}

/**
 * What the end of `line` could become, and the part of it that they replace.
 * `earlier` holds the statement's lines before it, where its tables may be named.
 */
export function complete(
  schema: Schema,
  commands: readonly string[],
  earlier: string,
  line: string,
): [string[], string] {
  if (earlier === '' && /^\.\w*$/.test(line)) return [commands.filter((name) => name.startsWith(line)), line];
  const word = lastWord(line);
  if (word === undefined) return [[], ''];
  const before = earlier + line.slice(0, line.length - word.length);
  const words = new Set(nameKey(before).match(/"[^"]*"|[\p{L}\p{N}_]+/gu));
  const named = schema.occurrences.filter(
    ({ name }) => words.has(nameKey(name)) || words.has(nameKey(quoteName(name))),
  );
  const tables = schema.occurrences.map(({ name }) => name);
  const fields = (named.length > 0 ? named : schema.occurrences).flatMap(({ table }) => table?.fields ?? []);
  const tableOnly = BEFORE_TABLE.test(before);
  const fieldOnly = before.endsWith('.');
  const names = [...(fieldOnly ? [] : tables), ...(tableOnly ? [] : fields.map(({ name }) => name))];
  const spelt = names.map((name) => (word.startsWith('"') ? quoteName(name) : sqlName(name)));
  const keywords = tableOnly || fieldOnly || word === '' || word.startsWith('"') ? [] : KEYWORDS;
  const start = nameKey(word.replace(/^"/, ''));
  return [
    [...new Set([...spelt, ...keywords])].filter((each) => nameKey(each.replace(/^"/, '')).startsWith(start)),
    word,
  ];
}
