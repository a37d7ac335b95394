/** All that an installation puts in the Windows registry. */
import path from 'node:path';
import { packageVersion } from '../model/version.js';
import { ROOT } from './installation.js';
import { DRIVER_NAME, installDriver, removeOwnDataSources, uninstallEveryName } from './registration.js';
import { RegistryKey } from './registry-key.js';
import { windowsAddon } from './windows-addon.js';
import { addConsoleEntries, removeConsoleEntries } from './windows-shell.js';

const COMMAND_FOLDER = path.join(ROOT, 'bin');

const programs = new RegistryKey('HKLM\\SOFTWARE\\Microsoft\\Windows\\CurrentVersion\\Uninstall');
const sessions = new RegistryKey('HKLM\\SYSTEM\\CurrentControlSet\\Control\\Session Manager');

function putOnPath(isWanted: boolean): void {
  const before = sessions.get('Environment', 'Path');
  if (before === undefined) return;
  const folders = before.split(';');
  const others = folders.filter((folder) => folder.toLowerCase() !== COMMAND_FOLDER.toLowerCase());
  if (isWanted === others.length < folders.length) return;
  sessions.set('Environment', ['Path', (isWanted ? [...others, COMMAND_FOLDER] : others).join(';')]);
  windowsAddon().announceEnvironment();
}

function listInAppsAndFeatures(uninstaller: string): void {
  const program = `"${path.join(ROOT, `uninstall.${uninstaller}`)}"`;
  const isScript = uninstaller === 'ps1';
  const command = isScript ? `powershell.exe -NoProfile -ExecutionPolicy Bypass -File ${program}` : program;
  const values = {
    DisplayName: 'fmsql ODBC driver',
    DisplayVersion: packageVersion(),
    Publisher: 'fmsql',
    InstallLocation: ROOT,
    UninstallString: command,
    QuietUninstallString: isScript ? command : `${command} /S`,
    ...(isScript ? {} : { DisplayIcon: program }),
    NoModify: 1,
    NoRepair: 1,
  };
  for (const entry of Object.entries(values)) programs.set(DRIVER_NAME, entry as [string, string] | [string, number]);
}

/** `uninstaller` is the extension of the program that removes fmsql again. */
export async function registerInstallation(uninstaller: string): Promise<void> {
  listInAppsAndFeatures(uninstaller);
  await installDriver(DRIVER_NAME);
  putOnPath(true);
  addConsoleEntries();
}

/** The ODBC Administrator cannot remove a DSN whose driver is gone, so they go first. Gives their names. */
export async function unregisterInstallation(): Promise<string[]> {
  const removed = await removeOwnDataSources();
  await uninstallEveryName();
  putOnPath(false);
  removeConsoleEntries();
  programs.remove(DRIVER_NAME);
  return removed;
}
