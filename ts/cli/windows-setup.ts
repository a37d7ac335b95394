/**
 * All that an installation puts in the Windows registry. The NSIS installer and install.ps1 copy the files and then run
 * this with `install`; their uninstallers run it with `uninstall`.
 */
import path from 'node:path';
import { parseArgs } from 'node:util';
import { packageVersion } from '../engine/version.js';
import { add as addDsn } from './commands/dsn.js';
import { CommandError, describeFailure } from './failures.js';
import { ROOT } from './installation.js';
import { DRIVER_NAME, installDriver, removeOwnDataSources, uninstallEveryName } from './odbc/registration.js';
import { RegistryKey } from './odbc/registry-key.js';
import { windowsAddon } from './odbc/windows-addon.js';
import { integerBetween } from './option-values.js';

const VENDOR_NAME = 'FileMaker ODBC';
const COMMAND_FOLDER = path.join(ROOT, 'bin');

const programs = new RegistryKey('HKLM\\SOFTWARE\\Microsoft\\Windows\\CurrentVersion\\Uninstall');
const sessions = new RegistryKey('HKLM\\SYSTEM\\CurrentControlSet\\Control\\Session Manager');

const OPTIONS = {
  uninstaller: { type: 'string', default: 'exe' },
  'filemaker-name': { type: 'boolean' },
  dsn: { type: 'string' },
  database: { type: 'string' },
  server: { type: 'string' },
  port: { type: 'string' },
  account: { type: 'string' },
  system: { type: 'boolean' },
} as const;

type Options = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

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
    NoModify: 1,
    NoRepair: 1,
  };
  for (const entry of Object.entries(values)) programs.set(DRIVER_NAME, entry as [string, string] | [string, number]);
}

async function addRequestedDsn({ dsn, database, server, port, account, system }: Options): Promise<void> {
  if (!dsn && !database) return;
  if (!dsn || !database) throw new CommandError('A DSN needs both its name and its database.');
  await addDsn(dsn, database, {
    server: server || undefined,
    port: port ? integerBetween(1, 65535)(port) : undefined,
    user: account || undefined,
    system,
    replace: 'ours',
  });
}

/** Gives what was asked for and could not be done. The driver works all the same. */
async function install(options: Options): Promise<string[]> {
  listInAppsAndFeatures(options.uninstaller);
  await installDriver(DRIVER_NAME);
  putOnPath(true);
  const problems: string[] = [];
  const note = (error: unknown): void => void problems.push(describeFailure(error));
  if (options['filemaker-name']) await installDriver(VENDOR_NAME).catch(note);
  await addRequestedDsn(options).catch(note);
  return problems;
}

/** The ODBC Administrator cannot remove a DSN whose driver is gone, so they go first. */
async function uninstall(): Promise<string[]> {
  await removeOwnDataSources();
  await uninstallEveryName();
  putOnPath(false);
  programs.remove(DRIVER_NAME);
  return [];
}

const EXIT_FAILED = 1;
const EXIT_PARTLY_DONE = 3;

try {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  const problems = positionals[0] === 'uninstall' ? await uninstall() : await install(values);
  for (const problem of problems) console.log(problem);
  if (problems.length > 0) process.exitCode = EXIT_PARTLY_DONE;
} catch (error) {
  console.log(describeFailure(error));
  process.exitCode = EXIT_FAILED;
}
