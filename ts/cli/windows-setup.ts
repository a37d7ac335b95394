/**
 * The installers' command line for the Windows registry. The NSIS installer and install.ps1 copy the files and then run
 * this with `install`; their uninstallers run it with `uninstall`.
 */
import { parseArgs } from 'node:util';
import { UserError } from '../model/errors.js';
import { installDriver } from '../setup/registration.js';
import { registerInstallation, unregisterInstallation } from '../setup/windows-installation.js';
import { add as addDsn } from './commands/dsn.js';
import { describeFailure } from './failures.js';
import { integerBetween } from './option-values.js';

const VENDOR_NAME = 'FileMaker ODBC';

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

async function addRequestedDsn({ dsn, database, server, port, account, system }: Options): Promise<void> {
  if (!dsn && !database) return;
  if (!dsn || !database) throw new UserError('A DSN needs both its name and its database.');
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
  await registerInstallation(options.uninstaller);
  const problems: string[] = [];
  const note = (error: unknown): void => void problems.push(describeFailure(error));
  if (options['filemaker-name']) await installDriver(VENDOR_NAME).catch(note);
  await addRequestedDsn(options).catch(note);
  return problems;
}

const EXIT_FAILED = 1;
const EXIT_PARTLY_DONE = 3;

try {
  const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  const problems: string[] = [];
  if (positionals[0] === 'uninstall') await unregisterInstallation();
  else problems.push(...(await install(values)));
  for (const problem of problems) console.log(problem);
  if (problems.length > 0) process.exitCode = EXIT_PARTLY_DONE;
} catch (error) {
  console.log(describeFailure(error));
  process.exitCode = EXIT_FAILED;
}
