/** The connection keywords that the engine acts on. Any other is tolerated. */
import os from 'node:os';
import { Keywords } from '../../model/keywords.js';
import type { PrivilegeSet } from '../accounts/privilege-sets.js';
import type { SiblingPrivileges } from '../accounts/schema-view.js';
import type { TypeOptions } from '../metadata/sql-types.js';

export interface QueryLogSettings {
  readonly file: string;
  readonly thresholdMs: number;
}

export interface Settings {
  /** The client is a host's. Nothing that it sends may then reach this machine's files, programs or DSNs. */
  readonly isHosted: boolean;
  /** The account's privilege set. Whoever opens a file directly has none, and may do anything. */
  readonly privileges?: PrivilegeSet;
  /** On a host: the account's privilege set in another FileMaker file, if that is shared with it. */
  readonly siblingPrivileges?: SiblingPrivileges;
  readonly storedOnly: boolean;
  readonly strictDialect: boolean;
  readonly readOnly: boolean;
  readonly showRowIds: boolean;
  readonly pushdown: boolean;
  readonly types: TypeOptions;
  readonly lockTimeoutMs: number;
  readonly user: string;
  readonly queryLog?: QueryLogSettings;
}

const NUMBER_MODES = ['auto', 'double', 'exact'] as const;
const DEFAULT_LOCK_TIMEOUT_SECONDS = 10;
const DEFAULT_QUERY_LOG_MS = 30_000;

let knownUser: string | undefined;

function systemUser(): string {
  try {
    return os.userInfo().username;
  } catch {
    // A container may run as a user that has no name.
    return 'Admin';
  }
}

function queryLogSettings(keywords: Keywords): QueryLogSettings | undefined {
  if (!keywords.flag('QueryLog_On')) return undefined;
  const file = keywords.path('QueryLogFile');
  if (file === undefined) throw keywords.refuse('QueryLogFile', "the log's path when QueryLog_On is Yes");
  return { file, thresholdMs: keywords.number('QueryLogTime', DEFAULT_QUERY_LOG_MS) };
}

export function readSettings(keywords: Keywords): Settings {
  const user = keywords.text('UID', 'User') ?? (knownUser ??= systemUser());
  return { ...commonSettings(keywords), isHosted: false, user, queryLog: queryLogSettings(keywords) };
}

export function hostedSettings(keywords: Keywords, user: string, privileges: PrivilegeSet): Settings {
  return { ...commonSettings(keywords), isHosted: true, user, privileges };
}

function commonSettings(keywords: Keywords): Omit<Settings, 'isHosted' | 'user'> {
  const dialect = keywords.text('Dialect')?.trim().toLowerCase() ?? 'default';
  if (dialect !== 'default' && dialect !== 'filemaker') throw keywords.refuse('Dialect', 'Default or FileMaker');
  const numbers = NUMBER_MODES.find((mode) => mode === (keywords.text('Numbers')?.trim().toLowerCase() ?? 'auto'));
  if (!numbers) throw keywords.refuse('Numbers', 'Auto, Double or Exact');
  const calculations = keywords.text('Calculations')?.trim().toLowerCase() ?? 'all';
  if (calculations !== 'all' && calculations !== 'stored') throw keywords.refuse('Calculations', 'All or Stored');
  return {
    storedOnly: calculations === 'stored',
    strictDialect: dialect === 'filemaker',
    readOnly: keywords.flag('ReadOnly'),
    showRowIds: keywords.flag('RowIds'),
    pushdown: keywords.text('Pushdown') === undefined || keywords.flag('Pushdown'),
    types: {
      numbers,
      longVarchar: keywords.flag('UseLongVarchar'),
      unicodeTypes: keywords.flag('UnicodeTextTypes'),
      strictDialect: dialect === 'filemaker',
    },
    lockTimeoutMs: 1000 * keywords.number('LockTimeout', DEFAULT_LOCK_TIMEOUT_SECONDS),
  };
}
