/** Where each platform keeps drivers and DSNs. */
import path from 'node:path';
import { IniFile } from './ini-file.js';
import { iniLocations, type IniLocations } from './ini-locations.js';
import { DRIVER_LIBRARY } from './installation.js';
import { RegistryKey } from './registry-key.js';

export type Settings = IniFile | RegistryKey;

export interface Store {
  readonly settings: Settings;
  /** The driver for the programs that read these settings. */
  readonly library: string;
}

const LIBRARY_32_BIT = path.join(path.dirname(DRIVER_LIBRARY), 'fmsql32.dll');

/** 32-bit programs have drivers and system DSNs of their own, and share the user's. */
const REGISTRY_KEYS: Record<keyof IniLocations, readonly [string, string?]> = {
  drivers: ['HKLM\\SOFTWARE\\ODBC\\ODBCINST.INI', 'HKLM\\SOFTWARE\\WOW6432Node\\ODBC\\ODBCINST.INI'],
  system: ['HKLM\\SOFTWARE\\ODBC\\ODBC.INI', 'HKLM\\SOFTWARE\\WOW6432Node\\ODBC\\ODBC.INI'],
  user: ['HKCU\\SOFTWARE\\ODBC\\ODBC.INI'],
};

export function storesOf(kind: keyof IniLocations): [Store, ...Store[]] {
  if (process.platform !== 'win32') return [{ settings: new IniFile(iniLocations()[kind]), library: DRIVER_LIBRARY }];
  const [for64Bit, for32Bit] = REGISTRY_KEYS[kind];
  const others = for32Bit ? [{ settings: new RegistryKey(for32Bit), library: LIBRARY_32_BIT }] : [];
  return [{ settings: new RegistryKey(for64Bit), library: DRIVER_LIBRARY }, ...others];
}

export const registeredDrivers = (): Settings => storesOf('drivers')[0].settings;

export function isOurLibrary(file: string): boolean {
  return [DRIVER_LIBRARY, LIBRARY_32_BIT].some((ours) => path.basename(ours) === path.basename(file));
}
