/** The driver's entry in odbcinst.ini, and its DSNs in odbc.ini. On Windows both are keys of the registry. */
import path from 'node:path';
import { UserError } from '../model/errors.js';
import type { Pair } from '../model/pair.js';
import { isMacLayout } from './ini-locations.js';
import { DRIVER_LIBRARY } from './installation.js';
import { RegistryKey } from './registry-key.js';
import { isOurLibrary, registeredDrivers, type Settings, storesOf } from './settings-stores.js';

export const DRIVER_NAME = 'fmsql';

/** iODBC and Windows list only what these sections name. unixODBC ignores them. */
const DRIVER_INDEX = 'ODBC Drivers';
const DSN_INDEX = 'ODBC Data Sources';
const RESERVED_SECTIONS = ['odbc', DRIVER_INDEX.toLowerCase(), DSN_INDEX.toLowerCase(), 'odbc file dsn'];

/** SQL_MAX_DSN_LENGTH. */
const MAX_DSN_BYTES = 32;

export type Scope = 'user' | 'system';

export interface DataSource {
  readonly name: string;
  readonly scope: Scope;
  readonly file: Settings;
  /** Whether its driver is fmsql. */
  readonly ours: boolean;
}

function addToIndex(file: Settings, index: string, entry: Pair): void {
  const isRead = process.platform === 'win32' || isMacLayout(file.path);
  if (isRead || file.has(index)) file.set(index, entry);
}

function isOurs(driver: string, drivers: Settings): boolean {
  const library = drivers.get(driver, 'Driver') ?? driver;
  return driver.toLowerCase() === DRIVER_NAME || isOurLibrary(library);
}

function usesUs(file: Settings, dsn: string, drivers: Settings): boolean {
  return isOurs(file.get(dsn, 'Driver') ?? '', drivers);
}

function checkName(name: string): void {
  const fits = /^[\p{L}\p{N}_][\p{L}\p{N}_ .#&+'-]*$/u.test(name) && Buffer.byteLength(name) <= MAX_DSN_BYTES;
  if (fits && name === name.trim() && !RESERVED_SECTIONS.includes(name.toLowerCase())) return;
  throw new UserError(
    `ODBC does not allow the name "${name}". Use up to ${MAX_DSN_BYTES} letters, digits, spaces, dots and dashes.`,
  );
}

/** What Windows's driver manager wants to know of a driver. The levels are those that SQLGetInfo gives. */
function describeToWindows(drivers: RegistryKey, name: string, library: string): void {
  const values = { APILevel: '1', ConnectFunctions: 'YYY', DriverODBCVer: '03.51', FileUsage: '0', SQLLevel: '0' };
  for (const entry of Object.entries({ Setup: library, ...values })) drivers.set(name, entry);
  drivers.set(name, ['UsageCount', 1]);
}

/** Returns the file that it changed, as the other edits do. */
export async function installDriver(name: string): Promise<string> {
  checkName(name);
  const stores = storesOf('drivers');
  const taken = stores.find(({ settings }) => settings.has(name) && !isOurs(name, settings));
  if (taken) {
    throw new UserError(`"${name}" is the name of another driver in ${taken.settings.path}. Choose another name.`);
  }
  for (const { settings: drivers, library } of stores) {
    drivers.set(name, ['Description', "fmsql, a data source that speaks FileMaker's SQL"]);
    drivers.set(name, ['Driver', library]);
    if (drivers instanceof RegistryKey) describeToWindows(drivers, name, library);
    addToIndex(drivers, DRIVER_INDEX, [name, 'Installed']);
    await drivers.save();
  }
  return stores[0].settings.path;
}

async function removeSection(settings: Settings, index: string, name: string): Promise<void> {
  settings.remove(name);
  settings.unset(index, name);
  await settings.save();
}

/** Returns nothing if the driver was not registered. */
export async function uninstallDriver(name: string): Promise<string | undefined> {
  const holders = storesOf('drivers').flatMap(({ settings }) => (settings.has(name) ? [settings] : []));
  const ours = holders.filter((drivers) => isOurs(name, drivers));
  if (holders[0] && !ours[0]) throw new UserError(`"${name}" in ${holders[0].path} is not fmsql, so it was kept.`);
  for (const drivers of ours) await removeSection(drivers, DRIVER_INDEX, name);
  return ours[0]?.path;
}

/** Another copy of fmsql keeps what is its own. */
function leadsHere(library: string | undefined): boolean {
  return library !== undefined && path.relative(path.dirname(library), path.dirname(DRIVER_LIBRARY)) === '';
}

/** Gives the names that it removed. */
export async function uninstallEveryName(): Promise<string[]> {
  const removed = new Set<string>();
  for (const { settings: drivers } of storesOf('drivers')) {
    for (const name of drivers.sections().filter((section) => leadsHere(drivers.get(section, 'Driver')))) {
      await removeSection(drivers, DRIVER_INDEX, name);
      removed.add(name);
    }
  }
  return [...removed];
}

/** The DSNs that use this copy of the driver. */
export function ownDataSources(): DataSource[] {
  const drivers = registeredDrivers();
  return listDataSources().filter(({ name, file }) => {
    const driver = file.get(name, 'Driver') ?? '';
    return path.isAbsolute(driver) ? leadsHere(driver) : leadsHere(drivers.get(driver, 'Driver'));
  });
}

/** Gives the names that it removed. */
export async function removeOwnDataSources(): Promise<string[]> {
  const own = ownDataSources();
  for (const source of own) await removeDataSource(source);
  return own.map(({ name }) => name);
}

/** In the order in which the driver manager looks. */
export function listDataSources(scopes: readonly Scope[] = ['user', 'system']): DataSource[] {
  const drivers = registeredDrivers();
  return scopes.flatMap((scope) =>
    storesOf(scope).flatMap(({ settings: file }, index, [first]) =>
      file
        .sections()
        .filter((name) => !RESERVED_SECTIONS.includes(name.toLowerCase()))
        .filter((name) => index === 0 || !first?.settings.has(name))
        .map((name) => ({ name, scope, file, ours: usesUs(file, name, drivers) })),
    ),
  );
}

export function findDataSource(name: string, scopes?: readonly Scope[]): DataSource {
  const found = listDataSources(scopes).find((source) => source.name.toLowerCase() === name.toLowerCase());
  if (found) return found;
  throw new UserError(`There is no ${scopes ? `${scopes.join(' or ')} ` : ''}DSN "${name}". See \`fmsql dsn list\`.`);
}

/** With `replace: 'ours'`, another driver's DSN is not replaced. */
export async function addDataSource(
  name: string,
  keywords: readonly Pair[],
  { scope, replace }: { scope: Scope; replace: boolean | 'ours' },
): Promise<string> {
  checkName(name);
  const [stores, drivers] = [storesOf(scope), registeredDrivers()];
  for (const { settings: file } of stores) {
    if (!file.has(name) || replace === true || (replace && usesUs(file, name, drivers))) continue;
    const remedy = replace ? 'Choose another name' : 'Choose another name, or add --replace';
    throw new UserError(`${file.path} already has a DSN "${name}". ${remedy}.`);
  }
  // By its path, the driver needs no registration, and so no administrator. Windows and macOS always want the path.
  const byName = process.platform === 'linux' && drivers.get(DRIVER_NAME, 'Driver') === DRIVER_LIBRARY;
  for (const { settings: file, library } of stores) {
    file.remove(name);
    file.set(name, ['Driver', byName ? DRIVER_NAME : library]);
    for (const keyword of keywords) file.set(name, keyword);
    addToIndex(file, DSN_INDEX, [name, DRIVER_NAME]);
    await file.save();
  }
  return stores[0].settings.path;
}

/** Sets the keywords that have a value, takes out the others that are named, and keeps all the rest. */
export async function changeDataSource(
  { name, scope, file, ours }: DataSource,
  keywords: readonly Pair[],
): Promise<string> {
  if (!ours) throw new UserError(`The DSN "${name}" in ${file.path} belongs to another driver, so it was kept.`);
  for (const { settings } of storesOf(scope)) {
    if (!usesUs(settings, name, registeredDrivers())) continue;
    for (const [keyword, value] of keywords) {
      if (value === '') settings.unset(name, keyword);
      else settings.set(name, [keyword, value]);
    }
    await settings.save();
  }
  return file.path;
}

export async function removeDataSource({ name, scope, file, ours }: DataSource): Promise<string> {
  if (!ours) throw new UserError(`The DSN "${name}" in ${file.path} belongs to another driver, so it was kept.`);
  for (const { settings } of storesOf(scope)) {
    if (usesUs(settings, name, registeredDrivers())) await removeSection(settings, DSN_INDEX, name);
  }
  return file.path;
}
