/** Changes one row at a source. */
import { SqlError } from '../../model/errors.js';
import type { LinkedColumn } from '../../model/links.js';
import { quoteName } from '../../model/schema.js';
import type { Cell, IntegerCell } from '../../model/values/cells.js';
import { readStream } from '../../model/values/containers.js';
import type { Source } from '../client/source.js';
import { mysqlUtc, quoted, quotedPath, selected } from '../names.js';
import type { WriteRequest } from '../requests.js';
import { liveColumn } from './live-columns.js';
import { type Arguments, openScan } from './scans.js';
import { Parameters, stored } from './sending.js';
import { presentColumn, storedAt } from './storing.js';
import { andZonedRange } from './zoned-ranges.js';

const NEWEST_KEY = { mysql: 'SELECT LAST_INSERT_ID()', sqlite: 'SELECT last_insert_rowid()' } as const;

function notDone({ tables }: WriteRequest, count: number): SqlError {
  const name = quoteName(tables[0]!.name);
  return count > 1
    ? new SqlError('notUnique', `The key of ${name} matches ${count} rows at the source. Link it with another --key.`)
    : new SqlError('sourceFailed', `The source did not change a row of ${name}. Check its key, rules and triggers.`);
}

/** MariaDB's types that give a value back in a spelling of their own. */
const RESPELLING_TYPES = ['uuid', 'inet4', 'inet6'];

/** A container goes to a plain binary column as its bytes alone. */
function isSameValue({ form }: LinkedColumn, sent: Cell, found: Cell): boolean {
  const [left, right] = [sent, found].map((cell) => (form === 'bytes' && cell ? readStream(cell as Buffer) : cell));
  return Buffer.isBuffer(left) ? Buffer.isBuffer(right) && left.equals(right) : left === right;
}

class RowChange {
  private readonly table: string;

  constructor(
    private readonly source: Source,
    private readonly request: WriteRequest,
    private readonly values: Arguments,
  ) {
    this.table = quotedPath(request, request.tables[0]!.path);
  }

  insert(): number {
    const { source, request } = this;
    const { product, columns, rowId } = request;
    const parameters = new Parameters();
    const names = columns.map(({ name }) => quoted(request, name));
    const marks = this.newValues(parameters);
    const row =
      names.length > 0 || product === 'mysql' ? `(${names.join(', ')}) VALUES (${marks.join(', ')})` : 'DEFAULT VALUES';
    const sql = `INSERT INTO ${this.table} ${row}`;
    if (product === 'postgresql' && rowId !== undefined) {
      const [inserted] = source.rows(`${sql} RETURNING ${quoted(request, rowId)}`, parameters.values);
      if (!inserted) throw notDone(request, 0);
      return Number(inserted[0]);
    }
    if (source.run(sql, parameters.values) === 0) throw notDone(request, 0);
    if (rowId === undefined) return 0;
    const given = this.values.get(columns.findIndex(({ name }) => name === rowId) + 1);
    return Number(given ?? (product === 'mysql' || product === 'sqlite' ? source.rows(NEWEST_KEY[product])[0]![0] : 0));
  }

  update(): void {
    const { request } = this;
    if (request.columns.length === 0) return;
    const parameters = new Parameters();
    const pairs = this.newValues(parameters).map(
      (mark, at) => `${quoted(request, request.columns[at]!.name)} = ${mark}`,
    );
    const sql = `UPDATE ${this.table} SET ${pairs.join(', ')} WHERE ${this.keyCondition(parameters)}`;
    const count = this.source.run(sql, parameters.values);
    // MariaDB does not count a row that had these values already, and some drivers count nothing.
    const isUnsure = count < 0 || (count === 0 && request.product === 'mysql');
    if (isUnsure ? !this.hasNewValues() : count !== 1) throw notDone(request, count);
  }

  delete(): void {
    const parameters = new Parameters();
    const rows = `FROM ${this.table} WHERE ${this.keyCondition(parameters)}`;
    const count = this.source.run(`DELETE ${rows}`, parameters.values);
    const isGone = count < 0 ? this.source.rows(`SELECT 1 ${rows}`, parameters.values).length === 0 : count === 1;
    if (!isGone) throw notDone(this.request, count);
  }

  private newValues(parameters: Parameters): string[] {
    const { source, request, values } = this;
    return request.columns.map((column, at) =>
      parameters.add(storedAt(source, request, column, values.get(at + 1) ?? null)),
    );
  }

  /** With `isUpdated`, a part of the key that the statement sets has its new value. */
  private keyCondition(parameters: Parameters, isUpdated = false): string {
    const { source, request } = this;
    const { product, columns, key } = request;
    const conditions = key.map((linked, at) => {
      const changed = isUpdated ? columns.findIndex(({ name }) => name === linked.name) : -1;
      const value = this.values.get((changed < 0 ? columns.length + at : changed) + 1);
      if (value === undefined) throw notDone(request, 0);
      const column = presentColumn(source, request, linked);
      const name = quoted(request, column.name);
      const sent = parameters.add(stored(source, column, value));
      if (product !== 'mysql' || column.form !== 'zonedTimestamp') return `${name} = ${sent}`;
      return `${mysqlUtc(name)} = ${sent}${andZonedRange(name, '=', [value as IntegerCell])}`;
    });
    return conditions.join(' AND ');
  }

  /** The new values as the source would give them back. */
  private expectedValues(): Cell[] {
    const { source, request, values } = this;
    return request.columns.map(({ name }, at) => {
      const value = values.get(at + 1) ?? null;
      const declaration = liveColumn(source, request, name)?.declaration ?? '';
      if (typeof value !== 'string' || request.product !== 'mysql') return value;
      if (declaration.startsWith('char(')) return value.replace(/(?<! ) +$/, '') || null;
      if (!RESPELLING_TYPES.includes(declaration)) return value;
      return source.rows(`SELECT CAST(CAST(? AS ${declaration}) AS CHAR)`, [value])[0]![0]!;
    });
  }

  private hasNewValues(): boolean {
    const { source, request } = this;
    const { columns } = request;
    const expected = this.expectedValues();
    const parameters = new Parameters();
    const items = columns.map((column) => selected(request, '', column));
    const select = `SELECT ${items.join(', ')} FROM ${this.table} WHERE ${this.keyCondition(parameters, true)}`;
    const readings = columns.map(({ name, form }) => ({ label: name, column: name, form }));
    const query = { ...request, select, filters: [], arguments: [], readings };
    const scan = openScan(source, query, new Map(), { parameters });
    try {
      const found = scan.next();
      return (
        found.length === columns.length && columns.every((column, at) => isSameValue(column, expected[at]!, found[at]!))
      );
    } finally {
      scan.close();
    }
  }
}

/** Gives the ROWID of an inserted row. */
export function writeRow(source: Source, request: WriteRequest, values: Arguments): number {
  return new RowChange(source, request, values)[request.action]() ?? 0;
}
