/** Has SQLite work a plain calculation out for many records at once, while they are asked for in turn. */
import type { BaseTable, Field } from '../../model/schema.js';
import { ROWID_COLUMN, tableName } from '../../model/storage-names.js';
import type { Cell } from '../../model/values/cells.js';
import { arithmeticSql, OWN } from './arithmetic-sql.js';
import type { Calculator } from './calculator.js';

const MOST_AHEAD = 512;
/** A statement about a few records is not worth the preparation. */
const FEWEST_ASKED = 8;

export class ReadAhead {
  private asked = 0;
  private query: { readonly sql: string; readonly constants: readonly Cell[] } | undefined;
  /** Each record's id and result. */
  private cells: readonly Cell[] = [];
  private next = 0;

  constructor(
    private readonly calculator: Calculator,
    private readonly table: BaseTable,
    private readonly field: Field,
  ) {}

  /** Gives null where the formula must run. */
  resultIn(rowId: number): Cell {
    if (++this.asked === FEWEST_ASKED) this.prepare();
    if (!this.query) return null;
    // A filter and the select list may both ask for a record.
    if (this.cells[this.next - 2] === rowId) return this.cells[this.next - 1]!;
    if (this.cells[this.next] !== rowId) {
      const wasAllUsed = this.next === this.cells.length && rowId > Number(this.cells.at(-2));
      const count = wasAllUsed ? Math.min(this.cells.length, MOST_AHEAD) : 1;
      const { sql, constants } = this.query;
      this.cells = this.calculator.rowsOf(this.table).cellsFrom(sql, [...constants, rowId], count);
      this.next = 0;
    }
    return this.cells[this.next] === rowId ? this.cells[(this.next += 2) - 1]! : null;
  }

  private prepare(): void {
    const written = arithmeticSql(this.calculator, this.table, this.field);
    if (!written) return;
    const { sql, constants } = written;
    const rest = `WHERE ${ROWID_COLUMN} >= ?${constants.length + 1} ORDER BY ${ROWID_COLUMN}`;
    this.query = { sql: `SELECT ${ROWID_COLUMN}, ${sql} FROM ${tableName(this.table)} ${OWN} ${rest}`, constants };
  }
}
