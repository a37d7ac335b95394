/**
 * FileMaker's *found set*, over which summaries and `Get(FoundCount)` go: what WHERE, OFFSET and FETCH leave of a
 * query's first table. Within WHERE, and for any other table, it is the whole table.
 */
import type { Scope, TableRelation } from './context.js';
import { systemColumn } from './fields.js';
import * as terms from './terms.js';
import { constant, type SelectPlan, type Term } from './terms.js';

export class FoundSet {
  /** The select list is bound before the clauses that choose the rows, so this is filled in last. */
  private readonly rows: SelectPlan = { kind: 'select', items: [] };
  private made: Term | undefined;

  /** With `keepsOrder` the set is in the query's order, and otherwise in that of creation. */
  constructor(
    private readonly scope: Scope,
    private readonly relation: TableRelation,
    private readonly keepsOrder: boolean,
  ) {}

  get isUsed(): boolean {
    return this.made !== undefined;
  }

  /** Lets the formulas that `bind` meets use the set. */
  offeredTo<Result>(bind: () => Result): Result {
    this.relation.foundSet = () => (this.made ??= this.make());
    try {
      return bind();
    } finally {
      this.relation.foundSet = undefined;
    }
  }

  isUsedBy(term: Term): boolean {
    return terms.contains(term, (part) => part === this.made);
  }

  /** `chosen` is given the one item to select, and gives the select that chooses the records. */
  fill(chosen: (items: readonly Term[]) => SelectPlan): void {
    Object.assign(this.rows, chosen(this.rows.items));
  }

  private make(): Term {
    const { relation } = this;
    Object.assign(this.rows, { items: [systemColumn(relation, 'ROWID')] });
    const { from, terms: ids } = this.scope.context.deriveSelect(this.rows);
    const listed = terms.aggregate('json_group_array', terms.TEXT, ...ids);
    const set = terms.routine(
      'foundSet',
      terms.INTEGER,
      constant(relation.table.id),
      listed,
      constant(Number(this.keepsOrder)),
    );
    return terms.subquery('value', terms.INTEGER, { kind: 'select', items: [set], from });
  }
}
