/** Turns what a user says of a new DSN into its keywords. */
import fs from 'node:fs';
import path from 'node:path';
import { UserError } from '../model/errors.js';
import type { Pair } from '../model/pair.js';
import { addDataSource } from './registration.js';

export interface NewDataSource {
  server?: string;
  port?: number;
  user?: string;
  description?: string;
  set?: Pair[];
  system?: boolean;
  replace?: boolean | 'ours';
}

function fileKeywords(database: string, { port, set = [] }: NewDataSource): Pair[] {
  if (port !== undefined) throw new UserError('--port needs --server.');
  const creates = set.some(([keyword]) => keyword.toLowerCase() === 'create');
  if (!creates && !fs.statSync(database, { throwIfNoEntry: false })?.isFile()) {
    throw new UserError(`There is no file ${database}. Make it with \`fmsql create\`, or name its host with --server.`);
  }
  return [['Database', path.resolve(database)]];
}

/** Excel reads `SQL_VARCHAR` in the system's code page, and so shows `?` for any other text. */
export function defaultKeywords(platform: NodeJS.Platform, given: readonly Pair[]): Pair[] {
  const isGiven = given.some(([keyword]) => keyword.toLowerCase() === 'unicodetexttypes');
  return (platform === 'win32' || platform === 'darwin') && !isGiven ? [['UnicodeTextTypes', 'Yes']] : [];
}

/** Gives the file or registry key that now holds the DSN. */
export function createDataSource(name: string, database: string, options: NewDataSource): Promise<string> {
  const { server, port, user, description, set = [], system, replace = false } = options;
  const given = { Description: description, Server: server, Port: port?.toString(), UID: user };
  const keywords: Pair[] = [
    ...(server === undefined ? fileKeywords(database, options) : [['Database', database] as const]),
    ...Object.entries(given).flatMap(([keyword, value]) => (value === undefined ? [] : [[keyword, value] as const])),
    ...defaultKeywords(process.platform, set),
    ...set,
  ];
  return addDataSource(name, keywords, { scope: system ? 'system' : 'user', replace });
}
