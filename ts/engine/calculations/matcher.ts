/** Finds the records that one relationship leads to from one record. */
import { type Hop, type HopCondition, keyFieldsOf } from '../../model/graph.js';
import { type Field, isStored, type Locale } from '../../model/schema.js';
import { ROWID_COLUMN } from '../../model/storage-names.js';
import { MATCH_INDEX_CONDITION, matchIndexName, matchKeys, NOT_PLAIN } from '../../storage/match-indexes.js';
import type { Calculator } from './calculator.js';
import { identityOf, type Key, keysOf, matches } from './match-keys.js';
import { HeldRecords, NO_RECORDS, PagedRecords, type RecordSet } from './record-sets.js';
import type { Row, TableRows } from './rows.js';
import { sorted } from './sorting.js';
import type { Viewpoint } from './viewpoint.js';

/** More related records than this are not held in memory. */
const MOST_HELD = 2000;
const MOST_PROBES = 100_000;

/** The keys of one record, for each condition. */
type Keys = readonly (readonly Key[])[];

interface Candidate {
  readonly place: number;
  readonly id: number;
  readonly keys: Keys;
}

/** The records that no index serves. `byKey` has them by their keys for the first equality, if there is one. */
interface Unindexed {
  readonly all: readonly Candidate[];
  readonly byKey: ReadonlyMap<unknown, readonly Candidate[]>;
}

const isSameKeys = (one: Keys, other: Keys): boolean =>
  one.every((keys, at) => keys.length === other[at]!.length && keys.every((key, nth) => key === other[at]![nth]));

/** Each choice of one key from each list. */
function combinations(lists: Keys): Key[][] {
  return lists.reduce<Key[][]>((chosen, keys) => chosen.flatMap((head) => keys.map((key) => [...head, key])), [[]]);
}

export class Matcher {
  private readonly rows: TableRows;
  private readonly locale: Locale;
  /** The places of the equalities among the conditions. */
  private readonly equalities: readonly number[];
  /** The clauses that read the match index, if the table has one for this relationship. */
  private readonly index:
    { readonly plain: string; readonly others: string; matching(keys: readonly string[]): string } | undefined;
  private unindexed: Unindexed | undefined;
  /** Neighbouring records often have the same keys, and with no condition all do. */
  private latest: { readonly keys: Keys; readonly records: RecordSet } | undefined;

  /** `far` is the occurrence that the hop ends at. */
  constructor(
    private readonly calculator: Calculator,
    readonly hop: Hop,
    readonly far: Viewpoint,
  ) {
    this.rows = calculator.rowsOf(hop.to);
    this.locale = calculator.localeOf(hop.to);
    this.equalities = hop.conditions.flatMap(({ operator }, at) => (operator === '=' ? at : []));
    const fields = keyFieldsOf(hop);
    const indexed = hop.to.matchIndexes?.find((ids) => ids.join() === fields.map(({ id }) => id).join());
    if (!indexed) return;
    const columns = matchKeys(hop.to, fields);
    // With the index named, SQLite fails sooner than scan the table for each record.
    const matching = (keys: readonly string[]): string =>
      `INDEXED BY ${matchIndexName(hop.to, indexed)}
       WHERE ${[...keys.map((key, at) => `${columns[at]} = ${key}`), MATCH_INDEX_CONDITION].join(' AND ')}`;
    this.index = {
      matching,
      plain: `${matching(columns.map(() => '?'))} ORDER BY ${ROWID_COLUMN}`,
      others: `${matching([NOT_PLAIN])} ORDER BY ${ROWID_COLUMN}`,
    };
  }

  /** `hasChanged` says that the far table's stored values may differ too. */
  forget(hasChanged: boolean): void {
    this.latest = undefined;
    if (hasChanged) this.unindexed = undefined;
  }

  /** In the relationship's order, or else that of creation. */
  relatedTo(row: Row): RecordSet {
    const keys = this.hop.conditions.map(({ from, to }) => this.keysIn(row, from, to));
    if (keys.some(({ length }) => length === 0)) return NO_RECORDS;
    if (!this.latest || !isSameKeys(keys, this.latest.keys)) this.latest = { keys, records: this.find(keys) };
    return this.latest.records;
  }

  /**
   * The clauses that find the matches of the record that `alias` stands for, or none if its keys are not plain. Gives
   * nothing unless the index alone can tell them.
   */
  plainMatchesOf(alias: string): string | undefined {
    const { hop, index } = this;
    const isAlike = ({ from, operator, to }: HopCondition): boolean =>
      operator === '=' && isStored(from) && from.type.kind === to.type.kind;
    if (!index || !hop.conditions.every(isAlike) || this.rows.ids(`${index.others} LIMIT 1`).length > 0)
      return undefined;
    const near = hop.conditions.map(({ from, to }) => ({ ...from, matchesExactly: to.matchesExactly }));
    return index.matching(matchKeys(hop.from, near, `${alias}.`));
  }

  inOrder(records: RecordSet): RecordSet {
    const { sort } = this.hop.side;
    return sort && records.size > 1 ? sorted(this.calculator, this.far, records, sort) : records;
  }

  private keysIn(row: Row, field: Field, far: HopCondition['to']): Key[] {
    const { kind } = field.type;
    const isLoneNumber = kind !== 'text' && kind === far.type.kind && field.repetitions === 1 && isStored(field);
    if (isLoneNumber && row.typed(field, 1) === undefined) {
      const cell = row.cell(field, 1);
      return cell === null ? [] : [cell];
    }
    const keys: Key[] = [];
    for (let repetition = 1; repetition <= field.repetitions; repetition++)
      for (const key of keysOf(this.calculator.values.of(row, field, repetition), far, this.locale)) keys.push(key);
    return keys;
  }

  private farKeys(row: Row): Keys {
    return this.hop.conditions.map(({ to }) => this.keysIn(row, to, to));
  }

  private meets(near: Keys, far: Keys): boolean {
    return this.hop.conditions.every((condition, at) => matches(condition, near[at]!, far[at]!, this.locale));
  }

  private find(keys: Keys): RecordSet {
    if (keys.length === 0) return this.inOrder(new PagedRecords(this.rows));
    const scanned = this.scan(keys);
    if (!this.index) return new PagedRecords(this.rows, scanned);
    const probes = this.equalities.map((at) => keys[at]!);
    const isSimple =
      scanned.length === 0 && probes.length === keys.length && probes.every(({ length }) => length === 1);
    const held =
      isSimple &&
      this.rows.select(
        this.index.plain,
        probes.map(([key]) => key!),
        MOST_HELD,
      );
    if (held && held.length < MOST_HELD) return this.inOrder(new HeldRecords(held));
    const ids = [...new Set([...scanned, ...this.probe(keys, probes, this.index.plain)])];
    return this.inOrder(
      new PagedRecords(
        this.rows,
        ids.sort((one, other) => one - other),
      ),
    );
  }

  private probe(keys: Keys, probes: Keys, clauses: string): number[] {
    if (probes.reduce((count, { length }) => count * length, 1) > MOST_PROBES)
      throw this.calculator.refusal(`a relationship would match more than ${MOST_PROBES.toLocaleString('en')} keys`);
    const ids = combinations(probes).flatMap((cells) => {
      this.calculator.tick();
      return this.rows.ids(clauses, cells);
    });
    if (probes.length === keys.length) return ids;
    const records = new PagedRecords(this.rows, ids);
    return ids.filter((_, at) => this.meets(keys, this.farKeys(records.row(at))));
  }

  /** The matches among the records that no index serves. With no index at all they are in the relationship's order. */
  private scan(keys: Keys): number[] {
    const { all, byKey } = (this.unindexed ??= this.readUnindexed());
    if (all.length === 0) return [];
    const sought = keys[this.equalities[0] ?? -1];
    let candidates = all;
    if (sought?.length === 1) candidates = byKey.get(identityOf(sought[0]!)) ?? [];
    else if (sought) {
      const some = new Set(sought.flatMap((key) => byKey.get(identityOf(key)) ?? []));
      candidates = [...some].sort((one, other) => one.place - other.place);
    }
    this.calculator.tick(candidates.length);
    return candidates.filter((candidate) => this.meets(keys, candidate.keys)).map(({ id }) => id);
  }

  private readUnindexed(): Unindexed {
    const { rows, index } = this;
    const records = index ? new PagedRecords(rows, rows.ids(index.others)) : this.inOrder(new PagedRecords(rows));
    const all: Candidate[] = [];
    const byKey = new Map<unknown, Candidate[]>();
    for (const row of records) {
      this.calculator.tick();
      const candidate = { id: row.id, place: all.length, keys: this.farKeys(row) };
      all.push(candidate);
      for (const key of new Set(candidate.keys[this.equalities[0] ?? -1]?.map(identityOf)))
        (byKey.get(key) ?? byKey.set(key, []).get(key)!).push(candidate);
    }
    return { all, byKey };
  }
}
