/** Replaces each linked table of a plan with a request to its source. */
import type { Context } from '../../dialect/binding/context.js';
import type { CommonPlan, FromPlan, QueryPlan, SelectPlan, SortTerm, Term } from '../../dialect/binding/terms.js';
import { type Conditions, joinKeys } from './join-keys.js';
import { scanTable } from './table-scans.js';
import { conjuncts, isLinked } from './terms.js';
import { pushSelect } from './whole-selects.js';

/** A row on the side of an outer join that may be missing has to meet that join's ON, and no condition further out. */
function conditionsOf(from: FromPlan | undefined, inherited: readonly Term[]): [string, readonly Term[]][] {
  if (from?.kind !== 'join') return from ? [[from.alias, inherited]] : [];
  const on = conjuncts(from.on);
  const both = [...inherited, ...on];
  const sides = { INNER: [both, both], LEFT: [inherited, on], RIGHT: [on, inherited], FULL: [[], []] } as const;
  const [left, right] = sides[from.side];
  return [...conditionsOf(from.left, left), ...conditionsOf(from.right, right)];
}

export class Rewriter {
  /** What is sent to the sources, for EXPLAIN. */
  readonly descriptions: string[] = [];
  private readonly commonTables = new Map<string, QueryPlan>();
  private readonly commonTablesRead = new Set<string>();
  private readonly pushesDown: boolean;
  /** While join keys are rewritten, which take none of their own. */
  private isInKeys = false;

  /** `target` is the alias of a linked table whose rows are about to be changed. */
  constructor(
    private readonly context: Context,
    private readonly target?: string,
  ) {
    this.pushesDown = context.options.pushdown ?? true;
  }

  /** Only the outermost query `streams`. Any other may be read many times, so its rows are fetched once and kept. */
  query(query: QueryPlan, streams = false): QueryPlan {
    if (query.kind === 'select') return this.select(query, streams);
    if (query.kind === 'compound')
      return { ...query, left: this.query(query.left, streams), right: this.query(query.right, streams) };
    for (const table of query.tables) this.commonTables.set(table.name, table.query);
    const body = this.query(query.body, streams);
    const tables: CommonPlan[] = [];
    for (const table of query.tables.toReversed())
      if (this.commonTablesRead.has(table.name)) tables.unshift({ ...table, query: this.query(table.query) });
    return tables.length > 0 ? { ...query, tables, body } : body;
  }

  term(term: Term): Term {
    if (term.operands.length === 0 && term.kind !== 'subquery' && term.kind !== 'aggregate') return term;
    const operands = term.operands.map((operand) => this.term(operand));
    if (term.kind === 'subquery') return { ...term, operands, query: this.query(term.query) };
    if (term.kind !== 'aggregate' || !term.window?.order) return { ...term, operands };
    return { ...term, operands, window: { order: this.order(term.window.order) } };
  }

  private order(keys: readonly SortTerm[]): SortTerm[] {
    return keys.map((key) => ({ ...key, term: this.term(key.term) }));
  }

  select(select: SelectPlan, streams: boolean): SelectPlan {
    const isTarget = select.from?.kind === 'table' && select.from.alias === this.target;
    const whole =
      this.pushesDown && !isTarget ? pushSelect(this.context, this.commonTables, select, streams) : undefined;
    if (whole) return { ...whole, from: this.noted(whole.from!) };
    const conditions = new Map(this.pushesDown ? conditionsOf(select.from, conjuncts(select.where)) : []);
    return {
      ...select,
      from: select.from && this.from(select.from, select, conditions, streams && select.from.kind === 'table'),
      items: select.items.map((item) => this.term(item)),
      where: select.where && this.term(select.where),
      groupBy: select.groupBy?.map((key) => this.term(key)),
      having: select.having && this.term(select.having),
      orderBy: select.orderBy && this.order(select.orderBy),
    };
  }

  private from(from: FromPlan, select: SelectPlan, conditions: Conditions, streams: boolean): FromPlan {
    if (from.kind === 'common') this.commonTablesRead.add(from.name);
    if (from.kind === 'derived') return { ...from, query: this.query(from.query) };
    if (from.kind === 'join') {
      const [left, right] = [from.left, from.right].map((side) => this.from(side, select, conditions, false));
      return { ...from, left: left!, right: right!, on: from.on && this.term(from.on) };
    }
    if (from.kind !== 'table' || !isLinked(from.table)) return from;
    const { alias, table } = from;
    let keys = this.isInKeys ? undefined : joinKeys(this.context, conditions, alias, table);
    if (keys) {
      this.isInKeys = true;
      keys = { ...keys, values: this.term(keys.values) };
      this.isInKeys = false;
    }
    const options = { pushesDown: this.pushesDown, streams, locks: alias === this.target };
    return this.noted(scanTable({ select, alias, table, conditions: conditions.get(alias) ?? [], keys, ...options }));
  }

  private noted(from: FromPlan): FromPlan {
    if (from.kind === 'remote') this.descriptions.push(from.description);
    return from;
  }
}
