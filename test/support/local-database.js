import { Database, valueText } from '../../dist/engine/session/database.js';

function using(path, work) {
  const db = Database.open(path, { create: true });
  try {
    return work(db);
  } finally {
    db.close();
  }
}

/** Runs statements, each of them text or [text, parameters], in a file that is made if need be. */
export function runSql(path, ...statements) {
  using(path, (db) => statements.forEach((statement) => db.run(...[statement].flat())));
}

/** A query's rows, with every value as text. */
export function rowsOf(path, sql) {
  return using(path, (db) => Array.from(db.run(sql).rows, (row) => row.map(valueText)));
}
