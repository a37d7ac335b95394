/** The one Wine, and the places in it, that the parts of windows-package.test.js share. They run in order. */
import { Windows } from '../../support/windows.js';

export const FOLDER = 'C:\\Program Files\\Données 東京';
export const FMSQL = `${FOLDER}\\bin\\fmsql.exe`;
export const DATA = 'C:\\Mes données';
export const SHOP = `${DATA}\\café.fmsql`;
export const NEW_DSN = { UnicodeTextTypes: 'Yes' };
export const [ADD, CHANGE, REMOVE, ADD_SYSTEM] = ['1', '2', '3', '4'];
export const PROGRAMS = 'HKLM\\SOFTWARE\\Microsoft\\Windows\\CurrentVersion\\Uninstall';
export const ENVIRONMENT = 'HKLM\\SYSTEM\\CurrentControlSet\\Control\\Session Manager\\Environment';
export const CACHE = 'C:\\users\\root\\AppData\\Local\\fmsql\\cache';
export const CLASSES = 'HKLM\\SOFTWARE\\Classes';
export const SHORTCUT = 'C:\\ProgramData\\Microsoft\\Windows\\Start Menu\\Programs\\fmsql.lnk';
const FILE_TYPES = ['fmsql.Database', '.fmsql', '.fmp12'].map((name) => `${CLASSES}\\${name}`);
const ODBC_KEYS = ['HKLM\\SOFTWARE\\ODBC', 'HKLM\\SOFTWARE\\WOW6432Node\\ODBC', 'HKCU\\SOFTWARE\\ODBC'];

export const windows = new Windows();

export const library = (name) => `${FOLDER}\\build\\Release\\${name}`;
export const valuesOf = async (key) => Object.values(await windows.registry(key))[0];
export const userDsn = (name) => valuesOf(`HKCU\\SOFTWARE\\ODBC\\ODBC.INI\\${name}`);
export const fmsql = (...args) => windows.run(FMSQL, ...args);
export const lines = (text) => text.trimEnd().split(/ *\n/);

/** Windows leaves the keys that once held a value. */
export async function settings() {
  const keys = Object.entries(await windows.registry(...ODBC_KEYS, ...FILE_TYPES, PROGRAMS, ENVIRONMENT));
  return Object.fromEntries(keys.filter(([key, values]) => Object.keys(values).length > 0 || key.includes('fmsql')));
}

/** The step, if any, by which client.c or wizard.c saves a screenshot in the folder that FMSQL_PICTURES names. */
export function picture(name) {
  const { FMSQL_PICTURES } = process.env;
  return FMSQL_PICTURES ? [`picture:C:\\pictures\\${name}.bmp`] : [];
}
