/** What a statement or a connection may take of this process's memory and temporary space. docs/sql.md lists these. */
import fs from 'node:fs';
import os from 'node:os';
import { getEnvironmentData, setEnvironmentData } from 'node:worker_threads';
import { useMeter } from '../model/workload.js';
import { addon } from './addon.js';

/** In bytes. */
export interface Allowances {
  readonly statementMemory: number;
  /** For sorts and the like. */
  readonly statementDisk: number;
  /** For the rows of one connection's open cursors. */
  readonly spool: number;
}

const GIB = 2 ** 30;
const KEY = 'fmsql allowances';

/** Half of what `ulimit -d` and `ulimit -v` have set on Linux, since those also count memory that is only reserved. */
function processLimits(): number[] {
  const limits = fs.existsSync('/proc/self/limits') ? fs.readFileSync('/proc/self/limits', 'latin1') : '';
  return Array.from(limits.matchAll(/^Max (?:data size|address space) +(\d+)/gm), ([, bytes]) => Number(bytes) / 2);
}

/** The machine's, or less where a container, a service or a shell caps it. */
const memory = Math.min(os.totalmem(), process.constrainedMemory() || Infinity, ...processLimits());

/** For all the statements that are running or half read. The rest is for caches, requests and V8's garbage. */
const SHARED_MEMORY = memory / 2;

/** Of the SQL, globals and `$$` variables that all a host's clients keep. Each may take two bytes, in two copies. */
export const KEPT_CHARACTERS = memory / 16;

/** For one statement. Hash tables are no part of its budget, as they go on in a temporary file once they are full. */
const HASH_TABLES = 256 * 2 ** 20;

const DIRECT: Allowances = { statementMemory: SHARED_MEMORY, statementDisk: Infinity, spool: 4 * GIB };
export const HOSTED: Allowances = { statementMemory: Math.min(GIB, memory / 4), statementDisk: 8 * GIB, spool: GIB };

export const allowances = (): Allowances => (getEnvironmentData(KEY) as Allowances | undefined) ?? DIRECT;

function enforce(): void {
  const { statementMemory, statementDisk } = allowances();
  addon.budgets.limit(statementMemory, Math.max(SHARED_MEMORY, statementMemory), statementDisk);
  addon.limitHashTables(Math.min(HASH_TABLES, statementMemory / 4), Math.min(4 * HASH_TABLES, memory / 8));
}

/** They hold for the whole process. Call it before any worker is started. */
export function allow(given: Allowances): void {
  setEnvironmentData(KEY, given);
  addon.budgets.returnLargeBlocks();
  enforce();
}

export const isHosted = (): boolean => allowances() !== DIRECT;

export function describeBytes(bytes: number): string {
  return `${Math.floor(bytes / 2 ** 20).toLocaleString('en')} MiB`;
}

/** The end of a sentence that gives a remedy: on a host, the option that raises the limit. */
export function orRaise(option: string): string {
  return isHosted() ? `, or have the host's ${option} raised` : '';
}

enforce();
useMeter(addon.budgets);
