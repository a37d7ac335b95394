import fs from 'node:fs';
import { buffer } from 'node:stream/consumers';
import { UserError } from '../model/errors.js';

/** Windows tools save scripts as UTF-16, with a byte order mark. */
function decode(bytes: Buffer, source: string): string {
  const mark = bytes.toString('hex', 0, 2);
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    throw new UserError(`${source} is not UTF-8 or UTF-16 text. Save it as UTF-8.`);
  }
}

/** SQL from an argument, a file, or else standard input. */
export async function readSqlText(argument?: string, file?: string): Promise<string> {
  if (file !== undefined && argument !== undefined) throw new UserError('Give the SQL or --file, but not both.');
  if (file !== undefined) return decode(fs.readFileSync(file), file);
  if (argument !== undefined && argument !== '-') return argument;
  if (process.stdin.isTTY) throw new UserError('Give the SQL as an argument, with --file, or on standard input.');
  return decode(await buffer(process.stdin), 'Standard input');
}
