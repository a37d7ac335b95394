/** An odbc.ini or odbcinst.ini. An edit leaves every other line as it was, byte for byte. */
import fs from 'node:fs';
import path from 'node:path';
import { isSystemError, UserError } from '../model/errors.js';
import type { Pair } from '../model/pair.js';
import { replaceFile } from '../transfer/writing/replace-file.js';
import { isMacLayout } from './ini-locations.js';

/** unixODBC cuts a longer line short without a word. */
const MAX_LINE_BYTES = 990;

// Lines are held as Latin-1, in which any bytes survive. The \s class would take byte A0, a part of "à", for a space.
const HEADING = /^(?:\xef\xbb\xbf)?[ \t]*\[[ \t]*([^\]]*?)[ \t]*\]/;
const ENTRY = /^[ \t]*([^#;=\t\r\n ][^=]*?)[ \t]*(?:=[ \t]*(.*?))?[ \t\r\n]*$/;
const BLANK = /^[ \t\r\n]*$/;

const decode = (bytes: string): string => Buffer.from(bytes, 'latin1').toString();
const sameName = (a: string | undefined, b: string): boolean => a?.toLowerCase() === b.toLowerCase();

function headingOf(line: string): string | undefined {
  const name = HEADING.exec(line)?.[1];
  return name === undefined ? undefined : decode(name);
}

function entryOf(line: string): Pair | undefined {
  const [, key, value = ''] = ENTRY.exec(line) ?? [];
  return key === undefined ? undefined : [decode(key), decode(value)];
}

function entryLine([key, value]: Pair): string {
  const line = `${key} = ${value}`;
  if (!/^[\p{L}\p{N}_][\p{L}\p{N}_ .#&+'-]*$/u.test(key)) throw new UserError(`"${key}" cannot be a keyword.`);
  if (/[\x00-\x1f]/.test(value) || value !== value.trim() || Buffer.byteLength(line) > MAX_LINE_BYTES) {
    throw new UserError(
      `An ini file cannot hold this value of ${key}: it must be one line of at most ${MAX_LINE_BYTES} bytes, ` +
        'with no space at either end.',
    );
  }
  return line;
}

/** iODBC drops the rest of a line from a semicolon after a space, and a shortened path may name another file. */
function checkForIodbc([key, value]: Pair): void {
  if (/(^| );/.test(value) && !sameName(key, 'Description'))
    throw new UserError(`iODBC would cut ${key} short at " ;". Use a name with no space before a semicolon.`);
}

export class IniFile {
  readonly #lines: string[];
  readonly #lineEnd: string;

  constructor(readonly path: string) {
    const text = fs.existsSync(path) ? fs.readFileSync(path, 'latin1') : '';
    if (text.includes('\0')) throw new UserError(`${path} is UTF-16 or binary, which no driver manager reads.`);
    this.#lines = text.match(/[^\n]*\n|[^\n]+/g) ?? [];
    this.#lineEnd = text.includes('\r\n') ? '\r\n' : '\n';
  }

  sections(): string[] {
    return this.#lines.flatMap((line) => headingOf(line) ?? []);
  }

  has(section: string): boolean {
    return this.#find(section) !== undefined;
  }

  get(section: string, key: string): string | undefined {
    const at = this.#findEntry(section, key);
    return at === undefined ? undefined : entryOf(this.#lines[at]!)![1];
  }

  entries(section: string): Pair[] {
    const { start, end } = this.#find(section) ?? { start: 0, end: 0 };
    return this.#lines
      .slice(start + 1, end)
      .map(entryOf)
      .filter((entry) => entry !== undefined);
  }

  /** Adds the section if need be. */
  set(section: string, entry: Pair): void {
    const line = entryLine(entry);
    if (isMacLayout(this.path)) checkForIodbc(entry);
    if (!this.has(section)) {
      if (!BLANK.test(this.#lines.at(-1) ?? '')) this.#insert(this.#lines.length, '');
      this.#insert(this.#lines.length, `[${section}]`);
    }
    const at = this.#findEntry(section, entry[0]);
    if (at !== undefined) this.#lines.splice(at, 1);
    this.#insert(at ?? this.#find(section)!.end, line);
  }

  unset(section: string, key: string): void {
    const at = this.#findEntry(section, key);
    if (at !== undefined) this.#lines.splice(at, 1);
  }

  remove(section: string): void {
    for (let found; (found = this.#find(section));) {
      const start = found.start > 0 && BLANK.test(this.#lines[found.start - 1]!) ? found.start - 1 : found.start;
      this.#lines.splice(start, found.end - start);
    }
  }

  async save(): Promise<void> {
    try {
      fs.mkdirSync(path.dirname(this.path), { recursive: true });
      await replaceFile(this.path, (draft) => fs.writeFileSync(draft, this.#lines.join(''), 'latin1'));
    } catch (error) {
      if (!isSystemError(error) || (error.code !== 'EACCES' && error.code !== 'EPERM')) throw error;
      throw new UserError(`You may not change ${this.path}. Run the same command with sudo.`);
    }
  }

  /** A section ends with its last entry: comments after that belong to the next one. */
  #find(section: string): { start: number; end: number } | undefined {
    const start = this.#lines.findIndex((line) => sameName(headingOf(line), section));
    if (start < 0) return undefined;
    let end = start + 1;
    for (let at = end; at < this.#lines.length && !HEADING.test(this.#lines[at]!); at++) {
      if (ENTRY.test(this.#lines[at]!)) end = at + 1;
    }
    return { start, end };
  }

  #findEntry(section: string, key: string): number | undefined {
    const { start, end } = this.#find(section) ?? { start: 0, end: 0 };
    const at = this.#lines.findIndex((line, at) => at > start && at < end && sameName(entryOf(line)?.[0], key));
    return at < 0 ? undefined : at;
  }

  #insert(at: number, line: string): void {
    if (at > 0 && !this.#lines[at - 1]!.endsWith('\n')) this.#lines[at - 1] += this.#lineEnd;
    this.#lines.splice(at, 0, Buffer.from(line + this.#lineEnd).toString('latin1'));
  }
}
