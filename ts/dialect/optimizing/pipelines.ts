/** Writes a chosen join as a FROM that SQLite runs in just that order. */
import { ROWID_COLUMN } from '../../model/storage-names.js';
import type { Context } from '../binding/context.js';
import { isSame } from '../binding/grouping.js';
import * as terms from '../binding/terms.js';
import type { FromPlan, SelectPlan, Term } from '../binding/terms.js';
import { building, builtOnce, reading } from './hash-tables.js';
import type { JoinTree, Key } from './join-order.js';
import type { ChosenJoin } from './joins.js';
import type { Access, Relation } from './relations.js';
import { allOf, columnKey, columnsOf, type FromItem, itemsOf, mapOutputs, outputsOf, substitute } from './trees.js';

type Step = JoinTree & { kind: 'join' };

function aliasesOf(tree: JoinTree): string[] {
  if (tree.kind === 'join') return [...aliasesOf(tree.left), ...aliasesOf(tree.right)];
  return tree.kind === 'read' ? [tree.relation.item.alias] : [];
}

const withAccess = ({ item }: Relation, { index }: Access): FromItem =>
  item.kind === 'table' ? { ...item, index } : item;

/** Nested loops, one for each step of a tree's left edge. */
class Pipeline {
  private from: FromPlan | undefined;
  private readonly tests: Term[] = [];
  /** Where the columns of hashed members are read. */
  private readonly moved = new Map<string, Term>();
  private readonly movedAliases = new Set<string>();

  /** `wanted` are the terms that will read its rows. With `isTest`, all that matters is whether there is one. */
  constructor(
    private readonly context: Context,
    tree: JoinTree,
    wanted: readonly Term[],
    private readonly isTest = false,
  ) {
    this.add(tree, wanted);
  }

  private add(tree: JoinTree, wanted: readonly Term[]): void {
    if (tree.kind === 'read') this.append(withAccess(tree.relation, tree.relation.read), tree.relation.filters);
    if (tree.kind !== 'join') return;
    const { left, right, links, access } = tree;
    this.add(left, [...wanted, ...links.map(({ condition }) => condition)]);
    const isOptional = right.kind === 'read' && right.relation.needs !== undefined;
    const [later, joining] = [true, false].map((isLater) =>
      links.filter(({ optional }) => (isOptional && optional === undefined) === isLater),
    );
    if (access && right.kind === 'read') {
      const conditions = joining!.map(({ condition }) => this.searchable(condition, access));
      this.append(withAccess(right.relation, access), [...right.relation.filters, ...conditions], isOptional);
    } else {
      const rest = joining!.filter((link) => !tree.keys.some((key) => key.link === link));
      const needed = [...wanted, ...[...rest, ...later!].map(({ condition }) => condition)];
      this.append(
        this.hashed(tree, needed),
        rest.map(({ condition }) => condition),
        isOptional,
      );
    }
    this.tests.push(...later!.map(({ condition }) => this.inPlace(condition)));
  }

  /** SQLite searches an index only if the column lends its collation, and the value has no affinity. */
  private searchable(condition: Term, { sought }: Access): Term {
    const bound = sought?.find((candidate) => candidate.condition === condition);
    if (!bound) return condition;
    return terms.infix('=', terms.TRUTH, bound.column, terms.builtin('+', bound.column.type, ...bound.values));
  }

  private hashed({ right, keys }: Step, needed: readonly Term[]): FromItem {
    const aliases = new Set(aliasesOf(right));
    const columns = columnsOf(needed).filter(({ alias }) => aliases.has(alias));
    const stored = keys.map((key) => key.stored);
    const items = [...stored, ...columns.filter((column) => !stored.some((key) => isSame(key, column)))];
    const rows = new Pipeline(this.context, right, items).finish({ kind: 'select', items });
    const builder = this.isTest && items.length === keys.length ? 'fm_hashKeys' : 'fm_hashRows';
    const probes = keys.map(({ probe }) => this.inPlace(probe));
    const table = reading(
      this.context,
      'fm_matches',
      [builtOnce(building(builder, [keys.length], rows)), ...probes],
      items,
    );
    for (const column of columns)
      this.moved.set(columnKey(column), table.terms[items.findIndex((item) => isSame(item, column))]!);
    for (const alias of aliases) this.movedAliases.add(alias);
    this.context.notes.set(table.from.alias, { kind: 'probe', aliases: [...aliases], keys: keys.map(storedOf) });
    return table.from;
  }

  private append(item: FromItem, conditions: readonly Term[], isOptional = false): void {
    const tests = conditions.map((condition) => this.inPlace(condition));
    if (!isOptional) this.tests.push(...tests);
    const step = isOptional ? ({ side: 'LEFT', on: allOf(tests) } as const) : ({ side: 'INNER' } as const);
    this.from = this.from ? { kind: 'join', ...step, left: this.from, right: item, isOrdered: true } : item;
  }

  private readonly inPlace = (term: Term): Term =>
    substitute(term, this.movedAliases, (part) =>
      part.kind === 'column' ? this.moved.get(columnKey(part)) : undefined,
    );

  /** SQLite tests a condition as soon as its columns are known, so one that must come last reads the last member. */
  private last(condition: Term): Term {
    const { kind, alias } = itemsOf(this.from).at(-1)!;
    if (this.from!.kind !== 'join' || !(kind === 'table' || kind === 'hashed')) return condition;
    const column = terms.term({ kind: 'column', alias, column: kind === 'table' ? ROWID_COLUMN : 'n' }, terms.INTEGER);
    return terms.caseOf(terms.TRUTH, terms.infix('IS', terms.TRUTH, column, column), condition);
  }

  finish(select: SelectPlan, first: readonly Term[] = [], late: readonly Term[] = []): SelectPlan {
    const last = allOf(late.map(this.inPlace));
    const where = allOf([...first, ...this.tests, ...(last ? [this.last(last)] : [])]);
    return { ...mapOutputs(select, this.inPlace), from: this.from, where };
  }
}

const storedOf = ({ stored }: Key): Term => stored;

export function pipelined(context: Context, join: ChosenJoin, select: SelectPlan, isTest: boolean): SelectPlan {
  const { tree, first, late } = join;
  return new Pipeline(context, tree, [...outputsOf(select), ...late], isTest).finish(select, first, late);
}
