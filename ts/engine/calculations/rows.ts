/** Reads a table's rows for formulas. Only the columns that some formula has asked for are fetched. */
import type { BaseTable, Field } from '../../model/schema.js';
import {
  repetitionsColumn,
  ROWID_COLUMN,
  ROWMODID_COLUMN,
  tableName,
  TYPED_COLUMN,
  valueColumn,
} from '../../model/storage-names.js';
import { typedText } from '../../model/typed-texts.js';
import type { Cell } from '../../model/values/cells.js';
import { unpackRepetitions } from '../../model/values/repetitions.js';
import { addon, type NativeStatement } from '../../storage/addon.js';
import type { Store } from '../../storage/store.js';

const BY_ID = `WHERE ${ROWID_COLUMN} = ?`;
const IDS_AT_ONCE = 50_000;

/** One record, as a stretch of the cells that one query gave. */
export class Row {
  readonly id: number;
  private unpacked: Map<number, Map<number, Cell>> | undefined;

  constructor(
    readonly rows: TableRows,
    private cells: readonly Cell[],
    private start: number,
    private width: number,
  ) {
    this.id = cells[start] as number;
  }

  get modCount(): number {
    return this.rows.alone(ROWMODID_COLUMN, this.id) as number;
  }

  /** `field` is stored. */
  cell(field: Field, repetition: number): Cell {
    if (repetition === 1) return this.column(field, 1);
    let later = this.unpacked?.get(field.id);
    if (!later) {
      later = unpackRepetitions(field.repetitions > 1 ? (this.column(field, -1) as Buffer | null) : null);
      (this.unpacked ??= new Map()).set(field.id, later);
    }
    return later.get(repetition) ?? null;
  }

  /** The column that ts/model/typed-texts.ts describes. */
  get typedTexts(): string | null {
    return this.rows.table.keepsTypedText ? (this.cells[this.start + 1] as string | null) : null;
  }

  typed(field: Field, repetition: number): string | undefined {
    const { typedTexts } = this;
    return typedTexts === null ? undefined : typedText(typedTexts, field.id, repetition);
  }

  /** Call it once the record has changed. */
  reload(): void {
    this.cells = this.rows.cellsOf(this.id);
    this.start = 0;
    this.width = this.cells.length;
    this.unpacked = undefined;
  }

  /** `side` is 1 for the first repetition and -1 for the later ones. A container is too large to fetch unasked. */
  private column(field: Field, side: 1 | -1): Cell {
    if (field.type.kind === 'container') return this.rows.alone(columnName(field, side), this.id);
    const place = this.rows.placeOf(field, side);
    if (place >= this.width) this.reload();
    return this.cells[this.start + place] ?? null;
  }
}

const columnName = (field: Field, side: 1 | -1): string => (side > 0 ? valueColumn(field) : repetitionsColumn(field));

export class TableRows {
  private readonly columns: string[];
  private readonly places = new Map<number, number>();
  /** By what follows FROM, for whole rows; and by their SQL, for the rest. */
  private readonly rowQueries = new Map<string, NativeStatement>();
  private readonly otherQueries = new Map<string, NativeStatement>();

  constructor(
    private readonly store: Store,
    readonly table: BaseTable,
  ) {
    this.columns = table.keepsTypedText ? [ROWID_COLUMN, TYPED_COLUMN] : [ROWID_COLUMN];
  }

  /** From now on the column is fetched with every row. */
  placeOf(field: Field, side: 1 | -1): number {
    const known = this.places.get(side * field.id);
    if (known !== undefined) return known;
    discardAll(this.rowQueries);
    this.places.set(side * field.id, this.columns.length);
    return this.columns.push(columnName(field, side)) - 1;
  }

  /** `clauses` follow the table's name. */
  select(clauses: string, cells: readonly Cell[], mostRows: number): Row[] {
    const found = this.take(clauses, cells, mostRows);
    const width = this.columns.length;
    const rows: Row[] = [];
    for (let start = 0; start < found.length; start += width) rows.push(new Row(this, found, start, width));
    return rows;
  }

  byId(id: number): Row | undefined {
    return this.select(BY_ID, [id], 2)[0];
  }

  cellsOf(id: number): Cell[] {
    return this.take(BY_ID, [id], 2);
  }

  /** One column of one row. */
  alone(column: string, id: number): Cell {
    return this.other(`SELECT ${column} FROM ${tableName(this.table)} ${BY_ID}`).all([id])[0]?.[0] ?? null;
  }

  ids(clauses: string, cells: readonly Cell[] = []): number[] {
    const statement = this.other(`SELECT ${ROWID_COLUMN} FROM ${tableName(this.table)} ${clauses}`);
    const batches: Cell[][] = [];
    statement.open(cells);
    try {
      do batches.push(statement.take(IDS_AT_ONCE));
      while (batches.at(-1)!.length === IDS_AT_ONCE);
    } finally {
      statement.reset();
    }
    return ([] as Cell[]).concat(...batches) as number[];
  }

  /** The first rows of any query. */
  cellsFrom(sql: string, cells: readonly Cell[], mostRows: number): Cell[] {
    const statement = this.other(sql);
    statement.open(cells);
    try {
      return statement.take(mostRows);
    } finally {
      statement.reset();
    }
  }

  count(): number {
    return this.other(`SELECT count(*) FROM ${tableName(this.table)}`).all([])[0]![0] as number;
  }

  set(id: number, column: string, cell: Cell): void {
    this.other(`UPDATE ${tableName(this.table)} SET ${column} = ? ${BY_ID}`).all([cell, id]);
  }

  delete(id: number): void {
    this.other(`DELETE FROM ${tableName(this.table)} ${BY_ID}`).all([id]);
  }

  close(): void {
    discardAll(this.rowQueries);
    discardAll(this.otherQueries);
  }

  private take(clauses: string, cells: readonly Cell[], mostRows: number): Cell[] {
    let statement = this.rowQueries.get(clauses);
    if (!statement) {
      statement = this.prepare(`SELECT ${this.columns.join(', ')} FROM ${tableName(this.table)} ${clauses}`);
      this.rowQueries.set(clauses, statement);
    }
    statement.open(cells);
    const found = statement.take(mostRows);
    if (found.length === mostRows * this.columns.length) statement.reset();
    return found;
  }

  private other(sql: string): NativeStatement {
    return this.otherQueries.get(sql) ?? this.otherQueries.set(sql, this.prepare(sql)).get(sql)!;
  }

  private prepare(sql: string): NativeStatement {
    this.store.defineCalled(sql);
    return new addon.Statement(this.store.database, sql, false);
  }
}

function discardAll(statements: Map<string, NativeStatement>): void {
  for (const statement of statements.values()) statement.discard();
  statements.clear();
}
