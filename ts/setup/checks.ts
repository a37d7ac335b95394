/** Each link from the driver manager to a database, checked in turn. */
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { describeError } from '../model/describe-error.js';
import { UserError } from '../model/errors.js';
import { Keywords } from '../model/keywords.js';
import { testDataSource, testKeywords } from './connection-test.js';
import { loadDriverManager } from './driver-manager.js';
import { unreadUserFile } from './ini-locations.js';
import { DRIVER_LIBRARY, ROOT, RUNTIME_NAME } from './installation.js';
import { type DataSource, DRIVER_NAME, findDataSource, listDataSources } from './registration.js';
import { registeredDrivers, storesOf } from './settings-stores.js';

export interface Finding {
  readonly name: string;
  /** An installation's link, or a DSN. */
  readonly about: 'installation' | 'source';
  readonly isBroken: boolean;
  /** What was found, or the cause and the remedy. */
  readonly text: string;
}

interface Check {
  readonly name: string;
  /** Says what it found. If the link is broken, it throws the cause and the remedy. */
  readonly run: () => string | Promise<string>;
}

const OLDEST_NODE = 20;
const TIMEOUT_MS = 60_000;
const REINSTALL = 'Install fmsql again.';

function isExecutable(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

async function checkManager(): Promise<string> {
  const { kind, library } = await loadDriverManager();
  if (kind === 'none') return 'iODBC was not found, so these checks call the driver directly';
  return kind === 'Windows' ? 'part of Windows' : `${kind}, ${library}`;
}

function checkLibrary(): string {
  if (!fs.existsSync(DRIVER_LIBRARY)) throw new UserError(`There is no ${DRIVER_LIBRARY}. ${REINSTALL}`);
  return DRIVER_LIBRARY;
}

/** Looks where the driver does. */
function findRuntime(): string {
  const beside = path.dirname(DRIVER_LIBRARY);
  const folders = [beside, ...(process.env['PATH'] ?? '').split(path.delimiter).filter((one) => path.isAbsolute(one))];
  const runtime = folders.map((folder) => path.join(folder, RUNTIME_NAME)).find(isExecutable);
  if (runtime) return runtime;
  throw new UserError(`The driver finds no Node.js. Run: ln -sf "${process.execPath}" "${path.join(beside, 'node')}"`);
}

/** The driver discards what the engine prints, so this is the only way to see why it does not start. */
function checkEngine(): string {
  const runtime = findRuntime();
  const session = JSON.stringify(pathToFileURL(path.join(ROOT, 'dist/engine/session/local-session.js')).href);
  const { stdout, stderr, status, error } = spawnSync(
    runtime,
    ['-e', `console.log(process.version); import(${session})`],
    { encoding: 'utf8', timeout: TIMEOUT_MS, env: { ...process.env, NODE_OPTIONS: '' } },
  );
  if (error) throw new UserError(`${runtime} does not run: ${error.message}`);
  const version = stdout.trim();
  if (parseInt(version.slice(1)) < OLDEST_NODE) {
    throw new UserError(`${runtime} is Node.js ${version}. Replace it with ${OLDEST_NODE} or later.`);
  }
  if (status === 0) return `Node.js ${version}, ${runtime}`;
  const reason = /^\w*Error.*/m.exec(stderr)?.[0] ?? stderr.trim();
  throw new UserError(`It does not load in ${runtime}. ${REINSTALL}\n${reason}`);
}

async function checkRoundTrip(): Promise<string> {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'fmsql-'));
  try {
    await testKeywords(Object.entries({ Database: path.join(folder, 'doctor.fmsql'), Create: 'Yes' }));
    return 'made and read a scratch database';
  } finally {
    fs.rmSync(folder, { recursive: true, maxRetries: 5 });
  }
}

function checkRegistration(): string {
  const drivers = registeredDrivers();
  const library = drivers.get(DRIVER_NAME, 'Driver');
  if (library === undefined) return `none. Only Driver=${DRIVER_NAME} needs it: run \`fmsql driver install\` for that`;
  if (library === DRIVER_LIBRARY) return drivers.path;
  if (fs.existsSync(library)) return `${drivers.path} names another copy of fmsql, ${library}`;
  throw new UserError(`${drivers.path} names ${library}, which is gone. Run \`fmsql driver install\`.`);
}

function checkUserFile(): string {
  const [unread, read] = [unreadUserFile(), storesOf('user')[0].settings.path];
  if (unread === undefined) return read;
  throw new UserError(
    `unixODBC reads ${read}, by this user's passwd entry, and so misses the DSNs in ${unread}. ` +
      `Move them there, or set ODBCINI=${unread} for each program.`,
  );
}

const INSTALLATION_CHECKS: readonly Check[] = [
  { name: 'Driver library', run: checkLibrary },
  { name: 'Engine', run: checkEngine },
  { name: 'Driver manager', run: checkManager },
  { name: 'Connection', run: checkRoundTrip },
  { name: 'Registration', run: checkRegistration },
  { name: 'User DSNs', run: checkUserFile },
];

function checkSourceDriver({ name, file }: DataSource): void {
  const driver = file.get(name, 'Driver') ?? '';
  const library = path.isAbsolute(driver) ? driver : registeredDrivers().get(driver, 'Driver');
  if (library !== undefined && fs.existsSync(library)) return;
  const cause = library === undefined ? `Its driver "${driver}" is not registered` : `Its driver ${library} is gone`;
  throw new UserError(`${cause}. In ${file.path}, set Driver = ${DRIVER_LIBRARY}`);
}

async function checkHost(source: DataSource, server: string): Promise<string> {
  try {
    return `${server} answers, with ${await testDataSource(source)}`;
  } catch (error) {
    if (!describeError(error).includes('[28000]')) throw error;
    return `${server} answers, and asks for an account. Try one with \`fmsql dsn test --user\``;
  }
}

async function checkSource(source: DataSource, reachesHosts: boolean): Promise<string> {
  const { name, file, ours } = source;
  if (!ours)
    throw new UserError(`It belongs to another driver, ${file.get(name, 'Driver') ?? 'which it does not name'}.`);
  checkSourceDriver(source);
  const valueOf = (...keywords: string[]): string | undefined =>
    keywords.map((key) => file.get(name, key)).find(Boolean);
  const server = valueOf('Server', 'Host', 'HST');
  if (server) return reachesHosts ? checkHost(source, server) : `on ${server}. Name the DSN to have its host tried`;
  const database = valueOf('Database', 'ServerDataSource', 'SDSN');
  if (!database) throw new UserError(`It names no database. In ${file.path}, add Database = the file's path.`);
  if (!path.isAbsolute(database) && !database.startsWith('~')) {
    throw new UserError(
      `"${database}" depends on each program's current folder. In ${file.path}, give its whole path.`,
    );
  }
  const keywords = new Keywords({ database, create: valueOf('Create') ?? '' });
  if (keywords.flag('Create') && !fs.existsSync(keywords.path('Database') ?? '')) {
    return `${database} will be made at the first connection`;
  }
  return `${database}, with ${await testDataSource(source)}`;
}

async function findingOf({ name, run }: Check, about: Finding['about']): Promise<Finding> {
  try {
    return { name, about, isBroken: false, text: await run() };
  } catch (error) {
    return { name, about, isBroken: true, text: describeError(error) };
  }
}

/** Checks the installation, and then each DSN of ours. Naming one checks that alone, and tries its host. */
export async function* examine(dsn?: string): AsyncGenerator<Finding> {
  // Each of these needs those before it, so the first that fails is the one to mend.
  for (const check of INSTALLATION_CHECKS) {
    const finding = await findingOf(check, 'installation');
    yield finding;
    if (finding.isBroken) return;
  }
  for (const source of dsn === undefined ? listDataSources().filter(({ ours }) => ours) : [findDataSource(dsn)])
    yield findingOf({ name: `DSN "${source.name}"`, run: () => checkSource(source, dsn !== undefined) }, 'source');
}
