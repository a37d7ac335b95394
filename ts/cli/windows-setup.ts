/**
 * The installers' command line for the Windows registry. The NSIS installer and install.ps1 copy the files and then run
 * this with `install`; their uninstallers run it with `describe` and `uninstall`.
 */
import fs from 'node:fs';
import { parseArgs } from 'node:util';
import { countOf } from '../model/counts.js';
import { UserError } from '../model/errors.js';
import { deleteCachedCopies, describeCachedCopies } from '../setup/cached-copies.js';
import { installDriver, ownDataSources } from '../setup/registration.js';
import { registerInstallation, unregisterInstallation } from '../setup/windows-installation.js';
import { add as addDsn } from './commands/dsn.js';
import { describeFailure } from './failures.js';
import { integerBetween } from './option-values.js';

const VENDOR_NAME = 'FileMaker ODBC';
const MOST_NAMES_SHOWN = 8;

const OPTIONS = {
  uninstaller: { type: 'string', default: 'exe' },
  'filemaker-name': { type: 'boolean' },
  dsn: { type: 'string' },
  database: { type: 'string' },
  server: { type: 'string' },
  port: { type: 'string' },
  account: { type: 'string' },
  system: { type: 'boolean' },
  'clear-cache': { type: 'boolean' },
  report: { type: 'string' },
} as const;

type Options = ReturnType<typeof parseArgs<{ options: typeof OPTIONS }>>['values'];

/** What the installer's pages show. */
interface Report {
  readonly problems?: string;
  readonly sources?: string;
  readonly copies?: string;
}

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

/** Reports what was asked for and could not be done. The driver works all the same. */
async function install(options: Options): Promise<Report> {
  await registerInstallation(options.uninstaller);
  const problems: string[] = [];
  const note = (error: unknown): void => void problems.push(describeFailure(error));
  if (options['filemaker-name']) await installDriver(VENDOR_NAME).catch(note);
  await addRequestedDsn(options).catch(note);
  return { problems: problems.join(' ') };
}

function describe(): Report {
  const names = ownDataSources().map(({ name }) => name);
  const more = names.splice(MOST_NAMES_SHOWN).length;
  const sources = names.join(', ') + (more > 0 ? ` and ${countOf(more, 'other')}` : '');
  return { sources, copies: describeCachedCopies() };
}

async function uninstall(options: Options): Promise<Report> {
  for (const name of await unregisterInstallation()) console.log(`Removed the DSN "${name}"`);
  if (options['clear-cache']) deleteCachedCopies();
  const copies = describeCachedCopies();
  if (copies) console.log(`The cache of your FileMaker files' data was kept: ${copies}. It is not encrypted.`);
  return { copies };
}

/** NSIS reads text outside the system's code page only from an ini file in UTF-16. */
function writeReport(file: string, report: Report): void {
  const lines = Object.entries(report).map(([key, text = '']) => `${key}="${String(text).replaceAll('\n', ' ')}"`);
  fs.writeFileSync(file, ['\ufeff[report]', ...lines, ''].join('\r\n'), 'utf16le');
}

const EXIT_FAILED = 1;
const EXIT_PARTLY_DONE = 3;

const { values, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
let report: Report;
try {
  if (positionals[0] === 'describe') report = describe();
  else report = await (positionals[0] === 'uninstall' ? uninstall(values) : install(values));
  if (report.problems) process.exitCode = EXIT_PARTLY_DONE;
} catch (error) {
  report = { problems: describeFailure(error) };
  process.exitCode = EXIT_FAILED;
}
if (report.problems) console.log(report.problems);
if (values.report) writeReport(values.report, report);
