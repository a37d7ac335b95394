const MOST_BYTES = 32;

/** A DSN's name for a database: the file's own, within what ODBC allows. unixODBC wants ASCII for some programs. */
export function proposedName(file: string, platform: string): string {
  const whole = file.replace(/^.*[/\\]|\.\w+$/g, '');
  const stem = platform === 'linux' ? whole.normalize('NFKD').replace(/\P{ASCII}/gu, '') : whole.normalize('NFC');
  const characters = Array.from(stem.replace(/[^\p{L}\p{N}_]+/gu, ' ').trim());
  while (new Blob(characters).size > MOST_BYTES) characters.pop();
  return characters.join('').trim();
}
