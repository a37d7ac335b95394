import { FormulaError } from '../../calculation/index.js';
import type { BaseTable, Field, Locale, Schema } from '../../model/schema.js';
import { type ListItems, partOf } from '../../model/solution.js';
import type { Store } from '../../storage/store.js';
import type { RunInputs } from '../execution/run-inputs.js';
import { Access } from './access.js';
import { FieldValues } from './field-values.js';
import type { Calculations } from './index.js';
import { PartEnvironment } from './part-environment.js';
import { ReadAhead } from './read-ahead.js';
import { PagedRecords, type RecordSet } from './record-sets.js';
import { TableRows } from './rows.js';
import type { Viewpoint } from './viewpoint.js';

const TICKS_BETWEEN_CLOCK_READS = 1000;
const MS_BETWEEN_CHECKS = 20;

/** Why a value cannot be worked out, as the end of a sentence. */
export class Refusal extends Error {}

export const isRefusal = (error: unknown): error is Error => error instanceof Refusal || error instanceof FormulaError;

/**
 * Works out FileMaker's formulas on one store, for one version of the schema. It reads through the store's own
 * connection, and so sees the snapshot of the statement that calls it. What it keeps lasts until `begin` or `forget`.
 */
export class Calculator {
  readonly values: FieldValues = new FieldValues(this);
  readonly access: Access;
  /** The items of the value lists that have been read. */
  readonly listed = new Map<ListItems, readonly string[] | undefined>();
  /** Those that the running statements have made. A plan passes a found set's place here. */
  readonly foundSets: RecordSet[] = [];
  private readonly parts = new Map<number, PartEnvironment>();
  private readonly tables = new Map<number, TableRows>();
  private readonly wholeTables = new Map<TableRows, RecordSet>();
  private readonly readAheads = new Map<Field, ReadAhead>();
  private ticks = 0;
  private nextCheck = 0;

  /** `schema` is the whole, and `view` what the account may see of it. */
  constructor(
    readonly session: Calculations,
    readonly store: Store,
    readonly schema: Schema,
    view: Schema,
    public inputs: RunInputs,
  ) {
    this.access = new Access(view, schema);
  }

  begin(inputs: RunInputs): void {
    this.inputs = inputs;
    // The copy of a FileMaker file never changes, but a sort order may rest on the clock.
    const isFixed = this.schema.solution?.[0]?.file !== undefined;
    this.forget((table) => !isFixed || table.fields.some(({ calculation }) => calculation?.isVolatile));
  }

  /** Drops all worked-out values, and what was read of the tables that may have changed. */
  forget(hasChanged: (table: BaseTable) => boolean): void {
    this.values.forget();
    this.readAheads.clear();
    for (const [rows, records] of this.wholeTables) {
      records.summaries = undefined;
      if (hasChanged(rows.table)) this.wholeTables.delete(rows);
    }
    for (const { graph, matchers } of this.parts.values()) {
      for (const matcher of matchers.values()) matcher.forget(hasChanged(matcher.hop.to));
      for (const { items } of graph.part.valueLists) {
        const table = items.kind === 'field' ? graph.tableOf(items.first.occurrence) : undefined;
        if (table && hasChanged(table)) this.listed.delete(items);
      }
    }
  }

  part(number: number): PartEnvironment {
    return this.parts.get(number) ?? this.parts.set(number, new PartEnvironment(this, number)).get(number)!;
  }

  /** The file that defines a table has its locale. */
  localeOf({ id }: BaseTable): Locale {
    return this.schema.solution?.[partOf(id)]?.locale ?? this.schema.locale;
  }

  viewpointOf(table: BaseTable, context: number): Viewpoint {
    const part = this.part(partOf(table.id));
    return part.viewpoint(part.graph.contextFor(table, context));
  }

  /** `table` may be an account's view of one. */
  rowsOf({ id }: Pick<BaseTable, 'id'>): TableRows {
    const rows = this.tables.get(id);
    if (rows) return rows;
    const table = this.schema.tables.find((each) => each.id === id)!;
    return this.tables.set(id, new TableRows(this.store, table)).get(id)!;
  }

  readAheadOf(table: BaseTable, field: Field): ReadAhead {
    return this.readAheads.get(field) ?? this.readAheads.set(field, new ReadAhead(this, table, field)).get(field)!;
  }

  allOf(rows: TableRows): RecordSet {
    return this.wholeTables.get(rows) ?? this.wholeTables.set(rows, new PagedRecords(rows)).get(rows)!;
  }

  /** A global's packed repetitions on this connection. */
  globalOf(table: BaseTable, field: Field): Buffer | null {
    if (field.default !== undefined) throw this.refusal('a formula cannot read a global that has a default in SQL');
    return (
      this.inputs.global(table.id, field.id) ??
      (field.initial === undefined ? null : Buffer.from(field.initial, 'base64'))
    );
  }

  withOwnFoundSets<Result>(work: () => Result): Result {
    const { length } = this.foundSets;
    try {
      return work();
    } finally {
      this.foundSets.length = length;
    }
  }

  /** Counts work. SQLite does not call back while a routine runs, so cancel and timeouts are looked for here. */
  tick(amount = 1): void {
    this.ticks += amount;
    if (this.ticks >= TICKS_BETWEEN_CLOCK_READS) this.checkProgress();
  }

  checkProgress(): void {
    this.ticks = 0;
    const now = performance.now();
    if (now < this.nextCheck) return;
    this.nextCheck = now + MS_BETWEEN_CHECKS;
    this.session.host.checkProgress();
  }

  refusal(reason: string): Refusal {
    return new Refusal(reason);
  }

  close(): void {
    for (const rows of this.tables.values()) rows.close();
  }
}

/** A refusal's message as the end of a sentence. */
export const reasonOf = ({ message }: Error): string =>
  message.replace(/^./, (first) => first.toLowerCase()).replace(/\.$/, '');
