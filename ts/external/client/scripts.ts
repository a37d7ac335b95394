/** Cuts a script into statements, by the source's own rules for quotes and comments. */
import type { Product } from '../../model/links.js';

const COMMENT = String.raw`--.*|/\*[^]*?(?:\*/|$)`;
const PLAIN = `'[^']*'?|"[^"]*"?`;
const ESCAPED = (quote: string): string => String.raw`${quote}(?:[^${quote}\\]|\\[^]|${quote}${quote})*${quote}?`;

const RULES: Record<Product, { comment: string; quoted: string }> = {
  postgresql: {
    comment: COMMENT,
    quoted: String.raw`[Ee]${ESCAPED("'")}|${PLAIN}|(?<tag>\$(?:[A-Za-z_]\w*)?\$)[^]*?(?:\k<tag>|$)`,
  },
  mysql: {
    comment: String.raw`--(?=\s|$).*|#.*|/\*(?!M?!)[^]*?(?:\*/|$)`,
    quoted: `${ESCAPED("'")}|${ESCAPED('"')}|\`[^\`]*\`?|/\\*[^]*?\\*/`,
  },
  sqlite: { comment: COMMENT, quoted: `${PLAIN}|\`[^\`]*\`?|\\[[^\\]]*\\]?` },
  other: { comment: COMMENT, quoted: `${PLAIN}|\\[[^\\]]*\\]?` },
};

export function splitScript(script: string, product: Product): string[] {
  const { comment, quoted } = RULES[product];
  const statements: string[] = [];
  let start: number | undefined;
  let end = 0;
  for (const { 0: piece, index, groups } of script.matchAll(
    new RegExp(`(?<comment>${comment})|${quoted}|\\w+|\\S`, 'g'),
  )) {
    if (groups!.comment !== undefined) continue;
    if (piece === ';') {
      if (start !== undefined) statements.push(script.slice(start, end));
      start = undefined;
    } else {
      start ??= index;
      end = index + piece.length;
    }
  }
  return start === undefined ? statements : [...statements, script.slice(start, end)];
}
