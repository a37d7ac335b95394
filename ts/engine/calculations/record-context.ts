/** One record as a formula sees it: its own fields, its found set, and its related records. */
import type { FieldReference, RecordScope } from '../../calculation/environment.js';
import { EMPTY, type Value } from '../../calculation/index.js';
import type { Hop } from '../../model/graph.js';
import type { Calculator } from './calculator.js';
import { NO_RECORDS, PagedRecords, type RecordSet } from './record-sets.js';
import type { Row } from './rows.js';
import type { Target, Viewpoint } from './viewpoint.js';

export class RecordContext implements RecordScope {
  private latestOccurrence = 0;
  private latestRelated = NO_RECORDS;
  private earlierRelated: Map<number, RecordSet> | undefined;

  /** Without `row`, only globals can be read. Without `found`, the found set is the whole table. */
  constructor(
    private readonly calculator: Calculator,
    readonly viewpoint: Viewpoint,
    readonly row: Row | undefined,
    private readonly found?: RecordSet,
  ) {}

  get foundSet(): RecordSet {
    return this.found ?? (this.row ? this.calculator.allOf(this.row.rows) : NO_RECORDS);
  }

  describe(reference: FieldReference): Target | undefined {
    return this.viewpoint.resolve(reference);
  }

  findField(occurrence: string | undefined, name: string): Target | undefined {
    const target = this.viewpoint.resolveName(occurrence, name);
    this.calculator.access.checkNamed(target, this.viewpoint, name);
    return target;
  }

  field(reference: FieldReference, repetition: number): Value {
    const target = this.viewpoint.resolve(reference)!;
    if (target.isRelated) return this.nthField(target, 1, repetition);
    const { values } = this.calculator;
    if (target.definition.global) return values.ofGlobal(target.table, target.definition, repetition);
    return this.row ? values.of(this.row, target.definition, repetition, this.found) : EMPTY;
  }

  recordCount(reference: FieldReference): number {
    return this.recordsOf(this.viewpoint.resolve(reference)!).size;
  }

  nthField(reference: FieldReference, record: number, repetition: number): Value {
    const target = this.viewpoint.resolve(reference)!;
    if (target.definition.global) return this.field(target, repetition);
    const records = this.recordsOf(target);
    if (record < 1 || record > records.size) return EMPTY;
    return this.calculator.values.of(records.row(record - 1), target.definition, repetition, records);
  }

  /** The records of an occurrence that `route` leads to. */
  related(occurrence: number, route: readonly Hop[]): RecordSet {
    if (occurrence === this.latestOccurrence) return this.latestRelated;
    const records = this.earlierRelated?.get(occurrence) ?? this.follow(route);
    if (this.latestOccurrence !== 0) (this.earlierRelated ??= new Map()).set(this.latestOccurrence, this.latestRelated);
    this.latestOccurrence = occurrence;
    this.latestRelated = records;
    return records;
  }

  private recordsOf({ occurrence, route }: Target): RecordSet {
    if (typeof route === 'string') throw this.viewpoint.part.lacking(route);
    return route.length === 0 ? this.foundSet : this.related(occurrence, route);
  }

  private follow(route: readonly Hop[]): RecordSet {
    if (!this.row) return NO_RECORDS;
    const { part } = this.viewpoint;
    let records = part.matcher(route[0]!).relatedTo(this.row);
    for (let at = 1; at < route.length && records.size > 0; at++) {
      const matcher = part.matcher(route[at]!);
      if (records.size === 1) {
        records = matcher.relatedTo(records.row(0));
        continue;
      }
      const ids = new Set<number>();
      let previous: RecordSet | undefined;
      for (const row of records) {
        const some = matcher.relatedTo(row);
        if (some !== previous) for (const id of some.ids) ids.add(id);
        this.calculator.tick();
        previous = some;
      }
      const inCreationOrder = [...ids].sort((one, other) => one - other);
      records = matcher.inOrder(new PagedRecords(this.calculator.rowsOf(matcher.hop.to), inCreationOrder));
    }
    return records;
  }
}
