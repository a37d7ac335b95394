/** Opens a session on a file of this machine, with no account. */
import { readLocaleOverrides, readMappedFiles } from '../../filemaker/loading/options.js';
import { SqlError } from '../../model/errors.js';
import type { Keywords } from '../../model/keywords.js';
import { locateFile } from './files.js';
import { openQueryLog } from './query-log.js';
import { Session, type SessionOptions } from './session.js';
import { readSettings } from './settings.js';

export function openLocalSession(keywords: Keywords, options: SessionOptions): Session {
  const path = keywords.path('Database', 'ServerDataSource', 'SDSN');
  if (path === undefined) throw new SqlError('badKeyword', "No database is named. Add Database= with the file's path.");
  const settings = readSettings(keywords);
  const file = locateFile(path, keywords.flag('Create'), {
    ...readLocaleOverrides(keywords),
    mappedFiles: readMappedFiles(keywords),
    cacheFolder: keywords.path('CacheFolder'),
    onReading: options.onReading,
    onLongRead: options.onLongRead,
  });
  const queryLog = settings.queryLog && openQueryLog(settings.queryLog, file.name);
  return new Session(file, settings, { ...options, queryLog });
}
