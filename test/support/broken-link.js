import { Workspace } from './cli.js';
import { runSql } from './local-database.js';
import { DRIVER } from './odbc-programs.js';

/** Makes a database with one table, `far`, which is linked to a source that the reader has not approved. */
export function makeDatabaseWithBrokenLink(file) {
  const space = new Workspace();
  space.env.XDG_CONFIG_HOME = space.path('config');
  runSql(space.path('source.fmsql'), 'CREATE TABLE far (n INT PRIMARY KEY)');
  runSql(file);
  space.fmsql('link', file, '--source', `Driver=${DRIVER};Database=${space.path('source.fmsql')}`, '--table', 'far');
}
