const MOST_BYTES = 32;

/** A DSN's name for a database: the file's own, within what ODBC allows. */
export function proposedName(file: string): string {
  const stem = file.replace(/^.*[/\\]|\.\w+$/g, '').normalize('NFC');
  const characters = Array.from(stem.replace(/[^\p{L}\p{N}_]+/gu, ' ').trim());
  while (new Blob(characters).size > MOST_BYTES) characters.pop();
  return characters.join('').trim();
}
