/** Connects to another ODBC source for the length of one piece of work. */
import { Source, SourceError } from '../external/client/source.js';
import { listTables } from '../external/linking/source-tables.js';
import { quotedPath } from '../external/names.js';
import { UserError } from '../model/errors.js';

/** unixODBC's wide functions find a DSN only by a name in ASCII, and its narrow ones may lose a value's characters. */
function remedyFor({ state }: SourceError, connectionString: string): string {
  const hasOtherLetters = /(?:^|;)\s*DSN\s*=[^;]*\P{ASCII}/iu.test(connectionString);
  const applies = state === 'IM002' && process.platform !== 'win32' && hasOtherLetters;
  return applies ? '. Give the DSN a name in ASCII, or use a connection string.' : '';
}

/** `watcher` is called while a call waits for the source, and throws to cancel it. */
export function connect(connectionString: string, watcher?: () => void): Source {
  try {
    return new Source(connectionString, watcher);
  } catch (error) {
    if (!(error instanceof SourceError)) throw error;
    throw new UserError(
      `Cannot connect to the source: [${error.state}] ${error.message}${remedyFor(error, connectionString)}`,
    );
  }
}

export async function useSource<Result>(
  connectionString: string,
  work: (source: Source, connectionString: string) => Result | Promise<Result>,
  watcher?: () => void,
): Promise<Result> {
  const source = connect(connectionString, watcher);
  try {
    return await work(source, connectionString);
  } finally {
    source.close();
  }
}

/** The source's own tables and views, each with a query that reads all of it. */
export function readableTables(source: Source): { name: string; query: string }[] {
  return listTables(source)
    .filter(({ kind }) => !kind.startsWith('SYSTEM'))
    .map(({ name, path }) => ({ name, query: `SELECT * FROM ${quotedPath(source, path)}` }));
}
