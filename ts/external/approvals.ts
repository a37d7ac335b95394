/**
 * The sources that this user has approved on this machine. A database holds only a source's random id, so a file from
 * someone else reaches nothing, and one that comes back changed reaches only the tables that were linked.
 */
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { SqlError } from '../model/errors.js';
import { makePrivateFolder } from '../storage/permissions.js';

type Path = readonly string[];

export interface Approval {
  readonly connectionString: string;
  readonly tables: readonly Path[];
}

export const newSourceId = (): string => randomBytes(16).toString('hex');

function folder(): string {
  const { XDG_CONFIG_HOME, APPDATA } = process.env;
  if (XDG_CONFIG_HOME && path.isAbsolute(XDG_CONFIG_HOME)) return path.join(XDG_CONFIG_HOME, 'fmsql/sources');
  if (process.platform === 'win32' && APPDATA) return path.join(APPDATA, 'fmsql/sources');
  return path.join(os.homedir(), '.config/fmsql/sources');
}

function fileOf(id: string): string {
  if (/^[0-9a-f]{32}$/.test(id)) return path.join(folder(), `${id}.json`);
  throw new SqlError('damaged', "A link's definition is damaged. Drop the table, and link it again.");
}

export function findApproval(id: string): Approval | undefined {
  const file = fileOf(id);
  if (!fs.existsSync(file)) return undefined;
  try {
    const approval = JSON.parse(fs.readFileSync(file, 'utf8')) as Approval;
    if (typeof approval.connectionString === 'string' && approval.tables.every(Array.isArray)) return approval;
  } catch {
    // The parser's message would quote the file, and so perhaps the password.
  }
  throw new SqlError('sourceMissing', `${file} cannot be read. Delete it, and run \`fmsql source approve\`.`);
}

export function covers(approval: Approval | undefined, table: Path): boolean {
  return approval?.tables.some((known) => JSON.stringify(known) === JSON.stringify(table)) ?? false;
}

/** Adds to the tables that were approved before. */
export function approve(id: string, connectionString: string, tables: readonly Path[]): void {
  const earlier = findApproval(id);
  const all = [...(earlier?.tables ?? []), ...tables.filter((table) => !covers(earlier, table))];
  const draft = `${fileOf(id)}.${process.pid}`;
  makePrivateFolder(folder());
  fs.writeFileSync(draft, JSON.stringify({ connectionString, tables: all }), { mode: 0o600, flush: true });
  fs.renameSync(draft, fileOf(id));
}

export function forget(id: string): void {
  fs.rmSync(fileOf(id), { force: true });
}
