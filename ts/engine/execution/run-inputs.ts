/** What one run of a statement gives its plan. */
import type { Inputs, Slot, TableSample } from '../../dialect/plan.js';
import type { SqlText } from '../../dialect/syntax/scanner.js';
import type { Definitions } from '../../dialect/system-tables.js';
import type { SqlError } from '../../model/errors.js';
import { type BaseTable, type FieldKind, type Locale, nameKey, quoteName } from '../../model/schema.js';
import { localTimestamp } from '../../model/values/calendar.js';
import type { Cell, IntegerCell } from '../../model/values/cells.js';
import type { Value } from '../../protocol/values.js';
import type { Statistics } from '../../storage/statistics.js';
import { fieldKey } from './effects.js';
import type { Globals } from './global-history.js';
import { decodeParameters, kindOf, parameterCell } from './parameters.js';

/** What a connection remembers from one statement to the next. */
export interface Memory {
  readonly user: string;
  readonly globals: Globals;
  readonly definitions: () => Definitions;
  readonly statistics: Statistics;
  readonly locale: () => Locale;
  newestRow?: { readonly table: number; readonly rowId: number };
}

export interface NamedCursor {
  readonly name: string;
  /** Absent when its rows are not those of one table. */
  readonly table?: number;
  readonly key?: number;
  /** Throws if a change of that record would overwrite another connection's. */
  readonly checkRecord?: (key: number) => void;
}

/** What a query's inputs need to read one of its rows again. Plain data. */
export interface LastingInputs {
  readonly parameters?: Buffer;
  readonly instant: IntegerCell;
}

export class RunInputs implements Inputs {
  private instant: IntegerCell | undefined;
  private values: Value[] | undefined;
  /** The row to refresh. */
  private key = 0;

  /** `parameters` is absent while a statement is only prepared. */
  constructor(
    readonly sqlText: SqlText,
    private readonly memory: Memory,
    readonly parameters?: Buffer,
    private readonly cursors: readonly NamedCursor[] = [],
  ) {}

  /** A copy that owns its parameters, and so can outlive the request. */
  lasting(): LastingInputs {
    return { parameters: this.parameters && Buffer.from(this.parameters), instant: this.now() };
  }

  static forRow(sqlText: SqlText, memory: Memory, { parameters, instant }: LastingInputs, key: number): RunInputs {
    const inputs = new RunInputs(sqlText, memory, parameters);
    inputs.instant = instant;
    inputs.key = key;
    return inputs;
  }

  /** For a query that a formula of this statement runs. */
  nested(sqlText: SqlText, parameters: Buffer): RunInputs {
    const inner = new RunInputs(sqlText, this.memory, parameters);
    inner.instant = this.now();
    return inner;
  }

  definitions(): Definitions {
    return this.memory.definitions();
  }

  user(): string {
    return this.memory.user;
  }

  now(): IntegerCell {
    return (this.instant ??= localTimestamp(new Date()));
  }

  /** One plan serves all the sets of parameters, so where their kinds differ it takes one that holds them all. */
  parameterKind(index: number, width: number): FieldKind | undefined {
    const values = this.decoded();
    const kinds = new Set<FieldKind | undefined>();
    for (let at = index; at < values.length; at += width) kinds.add(kindOf(values[at]!));
    kinds.delete(undefined);
    return (['container', 'text', 'timestamp'] as const).find((kind) => kinds.has(kind)) ?? [...kinds][0];
  }

  mayBeDouble(index: number, width: number): boolean {
    const values = this.decoded();
    for (let at = index; at < values.length; at += width) if (typeof values[at] === 'number') return true;
    return false;
  }

  parameter({ index, use }: Slot & { kind: 'parameter' }): Cell | undefined {
    const value = this.decoded()[index];
    return value === undefined ? undefined : parameterCell(value, index, use, this.memory.locale());
  }

  sampleOf(table: BaseTable): TableSample {
    return this.memory.statistics.sampleOf(table);
  }

  private decoded(): Value[] {
    return (this.values ??= this.parameters ? decodeParameters(this.parameters) : []);
  }

  global(table: number, field: number): Buffer | null {
    return this.memory.globals.get(fieldKey(table, field)) ?? null;
  }

  newestRow(table?: BaseTable): number | null {
    const { newestRow } = this.memory;
    return newestRow && (!table || newestRow.table === table.id) ? newestRow.rowId : null;
  }

  currentRow(table: BaseTable, named?: { name: string; at: number }): number {
    if (!named) return this.key;
    const cursor = this.cursors.find(({ name }) => nameKey(name) === nameKey(named.name));
    const refuse = (problem: SqlError['problem'], detail: string): SqlError =>
      this.sqlText.error(problem, named.at, `The cursor ${quoteName(named.name)} ${detail}.`);
    if (!cursor) throw refuse('noSuchCursor', 'is not open on a query with FOR UPDATE');
    if (cursor.table === undefined)
      throw refuse('cursorNotUpdatable', 'does not read the rows of one table with FOR UPDATE');
    if (cursor.table !== table.id) throw refuse('cursorOnOtherTable', 'reads another table');
    if (cursor.key === undefined) throw refuse('cursorNotOnRow', 'is on no row. Fetch one first');
    cursor.checkRecord?.(cursor.key);
    return cursor.key;
  }
}
