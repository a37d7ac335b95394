/** Inserts rows of cells many at a time, which is quicker than handing each cell to SQLite. */
import type { Cell } from '../../model/values/cells.js';
import { decodeValues, encodeValues, WIRE_KINDS } from '../../protocol/codec.js';
import { addon, type Bindings, type NativeDatabase, type NativeStatement } from '../../storage/addon.js';

const MOST_BYTES = 64 * 1024;

export interface WrittenColumn {
  readonly name: string;
  readonly isText: boolean;
}

const sizeOf = (cell: Cell | undefined): number =>
  typeof cell === 'string' || Buffer.isBuffer(cell) ? cell.length : 8;

export class RowWriter {
  private readonly insertMany: NativeStatement;
  private readonly insertOne: NativeStatement;
  private cells: Cell[] = [];
  private bytes = 0;

  constructor(
    database: NativeDatabase,
    table: string,
    private readonly columns: readonly WrittenColumn[],
  ) {
    const insert = `INSERT INTO ${table} (${columns.map(({ name }) => name).join()})`;
    const values = columns.map((_, at) => `fm_set_value(${at + 1})`);
    this.insertOne = new addon.Statement(database, `${insert} VALUES (${columns.map(() => '?').join()})`, false);
    this.insertMany = new addon.Statement(database, `${insert} SELECT ${values.join()} FROM fm_sets`, false);
    const slots = columns.flatMap(({ isText }, at) => [at + 1, at, isText ? WIRE_KINDS.text : WIRE_KINDS.number]);
    this.insertMany.mapParameters(columns.length, Int32Array.from(slots), (_, cell) => decodeValues(cell)[0] as Cell);
  }

  /** A column that `row` leaves out is NULL. */
  add(row: Bindings): void {
    const bytes = row.reduce<number>((sum, cell) => sum + sizeOf(cell), this.columns.length);
    if (this.bytes + bytes > MOST_BYTES) this.flush();
    // Packing a large row would take several times its size in memory.
    if (bytes > MOST_BYTES) return void this.insertOne.run(row, undefined, 1);
    this.bytes += bytes;
    for (let at = 0; at < this.columns.length; at++) {
      const cell = row[at] ?? null;
      this.cells.push(typeof cell === 'string' ? cell.toWellFormed() : cell);
    }
  }

  flush(): void {
    const { cells } = this;
    [this.cells, this.bytes] = [[], 0];
    if (cells.length > 0) this.insertMany.runOverSets([], encodeValues(cells), cells.length / this.columns.length);
  }

  close(): void {
    this.flush();
    this.insertMany.discard();
    this.insertOne.discard();
  }
}
