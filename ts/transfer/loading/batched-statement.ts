import type { Database } from '../../engine/session/database.js';
import { SqlError, UserError } from '../../model/errors.js';
import type { Value } from '../../protocol/values.js';

const MAX_SETS = 1000;
const MAX_BYTES = 8 * 1024 * 1024;

/** Runs one statement for many rows, a batch at a time, and blames a failure on the row that caused it. */
export class BatchedStatement {
  #sets: Value[][] = [];
  #places: string[] = [];
  #bytes = 0;

  constructor(
    readonly db: Database,
    readonly sql: string,
  ) {}

  add(parameters: Value[], place: string): void {
    this.#sets.push(parameters);
    this.#places.push(place);
    for (const value of parameters)
      if (typeof value === 'string' || value instanceof Uint8Array) this.#bytes += value.length;
    if (this.#sets.length >= MAX_SETS || this.#bytes >= MAX_BYTES) this.flush();
  }

  flush(): void {
    if (this.#sets.length === 0) return;
    try {
      this.db.runMany(this.sql, this.#sets);
    } catch (error) {
      if (!(error instanceof SqlError)) throw error;
      const place = this.#places[error.set ?? (this.#sets.length === 1 ? 0 : -1)];
      throw place === undefined ? error : new UserError(`${place}: ${error.message}`, { cause: error });
    }
    [this.#sets, this.#places, this.#bytes] = [[], [], 0];
  }
}
