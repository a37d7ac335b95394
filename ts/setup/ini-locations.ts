/** Where the driver manager looks for its settings. */
import { spawnSync } from 'node:child_process';
import os from 'node:os';
import path from 'node:path';

export interface IniLocations {
  readonly drivers: string;
  readonly system: string;
  readonly user: string;
}

/** The folder is chosen when unixODBC is compiled, so only it can say. */
function systemFolder(): string {
  if (process.platform === 'darwin') return '/Library/ODBC';
  const { stdout } = spawnSync('odbcinst', ['-j'], { encoding: 'utf8' });
  return path.dirname(/^SYSTEM DATA SOURCES\.*: (.+)$/m.exec(stdout ?? '')?.[1] ?? '/etc/odbc.ini');
}

export function iniLocations(): IniLocations {
  const { ODBCINI, ODBCINSTINI, ODBCSYSINI } = process.env;
  const folder = ODBCSYSINI || systemFolder();
  return {
    drivers: path.resolve(folder, ODBCINSTINI || 'odbcinst.ini'),
    system: path.resolve(folder, 'odbc.ini'),
    user: ODBCINI || path.join(os.homedir(), process.platform === 'darwin' ? 'Library/ODBC/odbc.ini' : '.odbc.ini'),
  };
}
