/** The console's places in Windows: the Start menu, and "Open with". */
import fs from 'node:fs';
import path from 'node:path';
import { ROOT } from './installation.js';
import { RegistryKey } from './registry-key.js';
import { windowsAddon } from './windows-addon.js';

/** `fmsql open`, with no terminal window. */
const LAUNCHER = path.join(ROOT, 'bin', 'fmsql-console.exe');
const FILE_TYPE = 'fmsql.Database';
const OWN_EXTENSION = '.fmsql';
const EXTENSIONS = [OWN_EXTENSION, '.fmp12', '.fp7', '.fp5', '.fp3'];

/** The name of a key's default value. */
const DEFAULT = '';

const classes = new RegistryKey('HKLM\\SOFTWARE\\Classes');

const shortcut = (): string =>
  path.join(process.env['ProgramData'] ?? 'C:\\ProgramData', 'Microsoft\\Windows\\Start Menu\\Programs\\fmsql.lnk');

/** fmsql is only offered for FileMaker's extensions, so that FileMaker stays their default. */
export function addConsoleEntries(): void {
  classes.set(FILE_TYPE, [DEFAULT, 'Database']);
  classes.set(`${FILE_TYPE}\\DefaultIcon`, [DEFAULT, `"${LAUNCHER}",0`]);
  classes.set(`${FILE_TYPE}\\Application`, ['ApplicationName', 'fmsql']);
  classes.set(`${FILE_TYPE}\\shell\\open\\command`, [DEFAULT, `"${LAUNCHER}" -- "%1"`]);
  for (const extension of EXTENSIONS) classes.set(`${extension}\\OpenWithProgids`, [FILE_TYPE, '']);
  classes.set(OWN_EXTENSION, [DEFAULT, FILE_TYPE]);
  fs.mkdirSync(path.dirname(shortcut()), { recursive: true });
  windowsAddon().writeShortcut(shortcut(), LAUNCHER);
  windowsAddon().announceFileTypes();
}

export function removeConsoleEntries(): void {
  for (const extension of EXTENSIONS) classes.unset(`${extension}\\OpenWithProgids`, FILE_TYPE);
  for (const name of [FILE_TYPE, OWN_EXTENSION]) classes.remove(name);
  fs.rmSync(shortcut(), { force: true });
  windowsAddon().announceFileTypes();
}
