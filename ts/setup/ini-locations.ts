/** Where the driver manager looks for its settings. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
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

/** unixODBC takes the home from the user's passwd entry, whatever $HOME says. iODBC believes $HOME. */
function userFile(): string {
  if (process.platform === 'darwin') return path.join(os.homedir(), 'Library/ODBC/odbc.ini');
  try {
    return path.join(os.userInfo().homedir, '.odbc.ini');
  } catch {
    // This is where unixODBC looks for a user who has no entry, as in many containers.
    return '/home/.odbc.ini';
  }
}

export function iniLocations(): IniLocations {
  const { ODBCINI, ODBCINSTINI, ODBCSYSINI } = process.env;
  const folder = ODBCSYSINI || systemFolder();
  return {
    drivers: path.resolve(folder, ODBCINSTINI || 'odbcinst.ini'),
    system: path.resolve(folder, 'odbc.ini'),
    user: ODBCINI || userFile(),
  };
}

/** Whether settings at this path are in the Mac's layout, which iODBC reads. */
export const isMacLayout = (file: string): boolean => process.platform === 'darwin' || file.includes('/Library/ODBC/');

/** The file in $HOME, if there is one and unixODBC reads another. */
export function unreadUserFile(): string | undefined {
  if (process.platform !== 'linux' || process.env['ODBCINI']) return undefined;
  const [inHome, read] = [path.join(os.homedir(), '.odbc.ini'), userFile()];
  const isRead = (): boolean => fs.existsSync(read) && fs.realpathSync(read) === fs.realpathSync(inHome);
  return fs.existsSync(inHome) && !isRead() ? inHome : undefined;
}
