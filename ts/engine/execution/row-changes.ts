/** Reads and changes the row under a keyed cursor. A change is SQL, so that it passes the same checks as any other. */
import type { Plan, ResultColumn } from '../../dialect/plan.js';
import { SqlText } from '../../dialect/syntax/scanner.js';
import { SqlError } from '../../model/errors.js';
import { isStored, quoteName } from '../../model/schema.js';
import { decodeValues, encodeValues } from '../../protocol/codec.js';
import type { RowRequest, StatementId } from '../../protocol/messages.js';
import { StalePlan } from '../../storage/failures.js';
import type { Delivery } from '../results/cursor.js';
import type { Answer } from '../session/statements.js';
import type { Executor } from './executor.js';
import { type LastingInputs, RunInputs } from './run-inputs.js';

interface KeyedColumn {
  readonly name: string;
  /** The field as an assignment names it, if the column is one. */
  readonly target?: string;
  /** Whether its value changes only when the record does. */
  readonly isOwn: boolean;
}

/** The table behind a keyed cursor, as it was when that opened. Plain data. */
export interface KeyedRows {
  readonly table?: number;
  readonly name: string;
  readonly columns: readonly KeyedColumn[];
  readonly inputs: LastingInputs;
}

/** A driver refreshes a row and compares it before it sends a change. This is what it saw. */
export interface LastRefresh {
  readonly statement: StatementId;
  readonly key: number;
  readonly rows: Buffer;
  /** The row as the driver's own update left it, which the driver is yet to ask for. */
  readonly isOwed?: boolean;
}

/**
 * A driver of the first release. Each refreshes a row after updating it, in a request of its own. Only the ODBC driver
 * also refreshes and compares it before. Neither ends a cursor's locks at the last row.
 */
export type EarlyDriver = 'odbc' | 'jdbc';

class RowChanged extends Error {}

function keyedColumn({ name, origin }: ResultColumn): KeyedColumn {
  if (!origin) return { name, isOwn: false };
  const { field, repetition, occurrence } = origin;
  if (typeof field === 'string') return { name, target: field, isOwn: false };
  return { name, target: `${quoteName(field.name)}[${repetition}]`, isOwn: isStored(field) && !occurrence.table?.link };
}

export function keyedRows({ action }: Plan, inputs: RunInputs): KeyedRows | undefined {
  if (action.kind !== 'query' || !action.keying) return undefined;
  const { table, name } = action.keying.occurrence;
  return { table: table?.id, name, columns: action.columns.map(keyedColumn), inputs: inputs.lasting() };
}

function targetOf(column: KeyedColumn | undefined): string {
  if (column?.target !== undefined) return column.target;
  throw new SqlError(
    'fieldReadOnly',
    `The column ${quoteName(column?.name ?? '')} is not a field, so it cannot be set.`,
  );
}

/** Its parameters are the request's values, then an existing row's key. */
function changeSql({ name, columns }: KeyedRows, request: RowRequest): string {
  const table = quoteName(name);
  const targets = (request.columns ?? []).map((position) => targetOf(columns[position]));
  if (request.action === 'delete') return `DELETE FROM ${table} WHERE ROWID = ?`;
  if (request.action === 'add' && targets.length === 0) return `INSERT INTO ${table} DEFAULT VALUES`;
  if (request.action === 'add')
    return `INSERT INTO ${table} (${targets.join(', ')}) VALUES (${targets.map(() => '?').join(', ')})`;
  if (targets.length === 0) throw new SqlError('valuesCount', 'The update names no column to set.');
  return `UPDATE ${table} SET ${targets.map((target) => `${target} = ?`).join(', ')} WHERE ROWID = ?`;
}

const ownValues = ({ columns }: KeyedRows, rows: Buffer): Buffer =>
  Buffer.from(encodeValues(decodeValues(rows).filter((_, at) => columns[at]?.isOwn)));

export class RowChanges {
  /** The session forgets it when another kind of request comes between. */
  lastRefresh: LastRefresh | undefined;

  constructor(
    private readonly executor: Executor,
    private readonly strictDialect: boolean,
    private readonly earlyDriver?: EarlyDriver,
  ) {}

  /** `query` is the statement that opened the cursor. */
  answer(request: RowRequest, values: Buffer, query: SqlText, keyed: KeyedRows): Answer {
    const { executor, lastRefresh, earlyDriver } = this;
    const { statement, action, key = 0 } = request;
    const reread = (): Delivery =>
      executor.reread(RunInputs.forRow(query, executor.memory, keyed.inputs, key), keyed.columns.length);
    const seen = lastRefresh?.statement === statement && lastRefresh.key === key ? lastRefresh : undefined;
    if (action === 'refresh') {
      // Read afresh, an owed row could have another's change, which the driver's next update would then overwrite.
      const { rows, count } = seen?.isOwed ? { rows: seen.rows, count: 1 } : reread();
      if (earlyDriver !== 'jdbc') this.lastRefresh = { statement, key, rows: Buffer.from(rows) };
      return { reply: { rows: count, keyed: true }, rows };
    }
    const isChecked = action !== 'add' && seen !== undefined;
    const readsAfter = action === 'update' && (request.refresh ?? earlyDriver === 'odbc');
    const precondition = (): void => {
      const { schema } = executor.connection;
      const { rows } = reread();
      if (executor.connection.schema !== schema) throw new StalePlan();
      if (!ownValues(keyed, rows).equals(ownValues(keyed, seen!.rows))) throw new RowChanged();
    };
    const sqlText = new SqlText(changeSql(keyed, request), this.strictDialect);
    const parameters = action === 'add' ? values : Buffer.concat([values, encodeValues([key])]);
    const hasOwnValues = keyed.columns.some(({ isOwn }) => isOwn);
    let after: Delivery | undefined;
    try {
      const { changed } = executor.run(new RunInputs(sqlText, executor.memory, parameters), {
        itemize: true,
        precondition: hasOwnValues && isChecked ? precondition : undefined,
        afterwards: hasOwnValues && readsAfter ? () => (after = reread()) : undefined,
      });
      this.lastRefresh = undefined;
      if (after && request.refresh) return { reply: { ...changed, rows: after.count, keyed: true }, rows: after.rows };
      if (after?.count && changed?.affected)
        this.lastRefresh = { statement, key, rows: Buffer.from(after.rows), isOwed: true };
      return { reply: { ...changed } };
    } catch (error) {
      if (error instanceof RowChanged) return { reply: { affected: 0 } };
      throw error;
    }
  }
}
