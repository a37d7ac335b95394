import type { Command } from 'commander';

interface CommandEntry {
  readonly name: string;
  readonly summary: string;
  /** Only the command that runs is loaded. Its `define` adds arguments, options and an action, which throws to fail. */
  readonly load: () => Promise<{ define: (command: Command) => void }>;
}

/** Under their headings, in the order of `fmsql --help`. */
export const COMMAND_GROUPS: Readonly<Record<string, readonly CommandEntry[]>> = {
  'Look at a file:': [
    { name: 'open', summary: 'see it in your browser, with no SQL', load: () => import('./commands/open.js') },
    {
      name: 'info',
      summary: 'list its tables, fields, formulas and relationships',
      load: () => import('./commands/info.js'),
    },
    {
      name: 'export',
      summary: 'write it all as Excel, SQLite, CSV, JSON or Parquet',
      load: () => import('./commands/export.js'),
    },
    { name: 'query', summary: 'run SQL and print or save the rows', load: () => import('./commands/query.js') },
    { name: 'shell', summary: 'run SQL at a prompt', load: () => import('./commands/shell.js') },
  ],
  'Keep a database of your own:': [
    { name: 'convert', summary: 'copy a FileMaker file to a database', load: () => import('./commands/convert.js') },
    { name: 'import', summary: 'load an export or a query into a table', load: () => import('./commands/import.js') },
    { name: 'create', summary: 'make an empty database', load: () => import('./commands/create.js') },
    { name: 'backup', summary: 'copy a database while it is in use', load: () => import('./commands/backup.js') },
    { name: 'restore', summary: "put a backup in a database's place", load: () => import('./commands/restore.js') },
  ],
  'Connect programs:': [
    { name: 'dsn', summary: 'add, list, test and remove data source names', load: () => import('./commands/dsn.js') },
    { name: 'driver', summary: 'locate or register the driver', load: () => import('./commands/driver.js') },
    {
      name: 'doctor',
      summary: 'find what keeps a connection from working',
      load: () => import('./commands/doctor.js'),
    },
  ],
  'Share with others:': [
    { name: 'serve', summary: "host a folder's databases", load: () => import('./commands/serve.js') },
    { name: 'account', summary: "manage a database's accounts", load: () => import('./commands/account.js') },
    {
      name: 'privilege-set',
      summary: 'manage what accounts may do',
      load: () => import('./commands/privilege-set.js'),
    },
    {
      name: 'share',
      summary: 'let a privilege set log in through the host',
      load: () => import('./commands/share.js'),
    },
    { name: 'unshare', summary: 'stop that, at once', load: () => import('./commands/unshare.js') },
    { name: 'clients', summary: "list and disconnect a host's clients", load: () => import('./commands/clients.js') },
  ],
  'Use other ODBC sources:': [
    { name: 'source', summary: 'list and approve other ODBC sources', load: () => import('./commands/source.js') },
    { name: 'execute', summary: 'send SQL to another ODBC source', load: () => import('./commands/execute.js') },
    { name: 'link', summary: "use another source's table, live", load: () => import('./commands/link.js') },
    { name: 'sync', summary: "follow changes in linked tables' columns", load: () => import('./commands/sync.js') },
    { name: 'move', summary: 'copy tables to PostgreSQL, and link them', load: () => import('./commands/move.js') },
  ],
};

export const COMMANDS = Object.values(COMMAND_GROUPS).flat();
