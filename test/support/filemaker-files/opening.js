import path from 'node:path';
import { Database, valueText } from '../../../dist/engine/session/database.js';
import { convertFile } from '../../../dist/filemaker/loading/convert.js';
import { scratchFolder } from '../scratch.js';
import { TestDatabase } from '../sql.js';
import { writeFileMakerFile } from './file-writer.js';

const cache = scratchFolder();
const opened = [];
after(() => opened.splice(0).forEach((db) => db.close()));

export const scratchFile = (name) => path.join(scratchFolder(), name);
export const fileMakerFile = (contents, name = 'Shop.fmp12') => writeFileMakerFile(scratchFile(name), contents);

/** A file with one table, T, of one field, F, and a record for each value. */
export function oneColumn(field, values, contents) {
  const records = values.map((value) => ({ values: { F: value } }));
  return fileMakerFile({ tables: [{ name: 'T', fields: [{ name: 'F', ...field }], records }], ...contents });
}

/** Opens the file with a scratch cache. `keywords` are in lower case. */
export function withFile(file, work, keywords = {}, options = {}) {
  const db = Database.open(file, { ...options, options: { cachefolder: cache, ...keywords } });
  try {
    return work(db);
  } finally {
    db.close();
  }
}

export const textRows = (db, sql) => Array.from(db.run(sql).rows, (row) => row.map(valueText));
export const queryFile = (file, sql, keywords) => withFile(file, (db) => textRows(db, sql), keywords);
export const warningsOf = (db, sql) => db.run(sql).warnings.map(({ message }) => message);

/** A connection whose results are text, as TestDatabase gives them. It is closed when the tests end. */
export function connected(file, keywords = {}) {
  opened.push(new TestDatabase(file, { cachefolder: cache, ...keywords }));
  return opened.at(-1);
}

export const openContents = (contents, keywords) => connected(fileMakerFile(contents), keywords);

export function converted(file, options) {
  const target = scratchFile('converted.fmsql');
  convertFile(file, target, options);
  return target;
}
