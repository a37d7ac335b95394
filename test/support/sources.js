/** Scratch PostgreSQL, MariaDB and SQLite sources, started once for all the suites that import this. */
import { Database, valueText } from '../../dist/engine/session/database.js';
import { Source } from '../../dist/external/client/source.js';
import { startPeers } from '../../scripts/bench/peers.js';
import { Workspace } from './cli.js';

export const PRODUCTS = ['postgres', 'mariadb', 'sqlite'];

export const space = new Workspace();
space.env.XDG_CONFIG_HOME = space.path('config');

/** Their connection strings. */
export const sources = {};

const opened = [];
let peers;

/** Call it in a `describe`. The engine in this process then uses the scratch ini files and approvals too. */
export function useSources() {
  const names = ['ODBCSYSINI', 'ODBCINI', 'XDG_CONFIG_HOME', 'XDG_CACHE_HOME'];
  const original = { ...process.env };
  before(async function () {
    this.timeout('10m');
    for (const name of names) process.env[name] = space.env[name];
    if (peers) return;
    peers = await startPeers(space.folder);
    Object.assign(sources, peers, { sqlite: `Driver=SQLite3;Database=${space.path('source.db')}` });
  });
  after(() => {
    for (const connection of opened.splice(0)) connection.close();
    for (const name of names) {
      if (name in original) process.env[name] = original[name];
      else delete process.env[name];
    }
  });
}

after(function () {
  this.timeout('2m');
  return peers?.stop();
});

/** Runs statements at the source itself, and gives the last one's rows. */
export function direct(product, ...statements) {
  const source = new Source(sources[product]);
  try {
    return statements.map((statement) => source.rows(...[statement].flat())).at(-1);
  } finally {
    source.close();
  }
}

export const link = (file, product, table, ...more) =>
  space.fmsql('link', file, '--source', sources[product], '--table', table, ...more);

/** It is closed when the suite ends. `rows` gives every value as text. */
export function open(file, options = {}, more = {}) {
  const db = Database.open(space.path(file), { create: true, options, ...more });
  opened.push(db);
  db.rows = (...statement) => Array.from(db.run(...statement).rows, (row) => row.map(valueText));
  db.plan = (sql) => db.rows(`EXPLAIN ${sql}`).join('\n');
  return db;
}
