/** Finds the way from one occurrence of a relationships graph to another. */
import { type BaseTable, type Field, isStored, nameKey, quoteName, type Schema } from './schema.js';
import type { GraphNode, JoinCondition, JoinOperator, JoinSide, Part, ValueList } from './solution.js';

export interface HopCondition {
  readonly from: Field;
  readonly operator: Exclude<JoinOperator, 'x'>;
  readonly to: Field;
}

/** One relationship, in the direction in which it is followed. */
export interface Hop {
  readonly from: BaseTable;
  readonly to: BaseTable;
  readonly side: JoinSide;
  readonly conditions: readonly HopCondition[];
}

/** The hops to follow, or what is lacking for that, as the end of "it needs …". */
export type Route = readonly Hop[] | string;

interface Edge {
  readonly side: JoinSide;
  readonly hop: Hop | string;
}

const MIRRORED = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=', x: 'x' } as const;

/** One part's graph, with the schema's tables in it. It keeps each route that it has found. */
export class Graph {
  readonly part: Part;
  private readonly nodes = new Map<number, GraphNode>();
  private readonly named = new Map<string, GraphNode>();
  private readonly tables: ReadonlyMap<number | undefined, BaseTable>;
  private readonly edges = new Map<number, Edge[]>();
  private readonly routes = new Map<number, Map<number, Route>>();

  /** The first part also has the tables that SQL has made, with no relationships. */
  constructor(schema: Schema, partNumber: number) {
    const lists = { nodes: [], joins: [], functions: [], valueLists: [], scripts: [], layouts: [] };
    this.part = schema.solution?.[partNumber] ?? { name: schema.name, locale: schema.locale, ...lists };
    this.tables = new Map(schema.tables.map((table) => [table.id, table]));
    const ofSql = partNumber === 0 ? schema.occurrences.map((each) => ({ ...each, table: each.table?.id })) : [];
    for (const node of [...this.part.nodes, ...ofSql]) {
      if (!this.nodes.has(node.id)) this.nodes.set(node.id, node);
      if (!this.named.has(nameKey(node.name))) this.named.set(nameKey(node.name), this.nodes.get(node.id)!);
    }
    for (const { left, right, conditions } of this.part.joins) {
      const mirrored = conditions.map((each) => ({
        left: each.right,
        operator: MIRRORED[each.operator],
        right: each.left,
      }));
      this.addEdge(left, right, conditions);
      this.addEdge(right, left, mirrored);
    }
  }

  get allNodes(): GraphNode[] {
    return [...this.nodes.values()];
  }

  node(id: number): GraphNode | undefined {
    return this.nodes.get(id);
  }

  nodeNamed(name: string): GraphNode | undefined {
    return this.named.get(nameKey(name));
  }

  table(id: number): BaseTable | undefined {
    return this.tables.get(id);
  }

  tableOf(occurrence: number): BaseTable | undefined {
    return this.tables.get(this.nodes.get(occurrence)?.table);
  }

  /** `wanted`, if that is an occurrence of the table, or else the table's first. 0 if it has none. */
  contextFor(table: BaseTable, wanted = 0): number {
    if (this.nodes.get(wanted)?.table === table.id) return wanted;
    return this.allNodes.find((node) => node.table === table.id)?.id ?? 0;
  }

  /** The relationships along which deleting a record of the table deletes others. */
  cascadesFrom(table: BaseTable): { context: number; to: number; hop: Hop | string }[] {
    return [...this.edges].flatMap(([context, edges]) =>
      edges
        .filter(({ side }) => side.isDeleted && this.nodes.get(context)?.table === table.id)
        .map(({ side, hop }) => ({ context, to: side.occurrence, hop })),
    );
  }

  /** Gives nothing where no relationship leads there. */
  route(from: number, to: number): Route | undefined {
    let routes = this.routes.get(from);
    if (routes) return routes.get(to);
    routes = new Map([[from, []]]);
    this.routes.set(from, routes);
    // The loop also visits what it adds.
    for (const [reached, route] of routes) {
      for (const { side, hop } of this.edges.get(reached) ?? []) {
        if (routes.has(side.occurrence)) continue;
        routes.set(
          side.occurrence,
          typeof route === 'string' ? route : typeof hop === 'string' ? hop : [...route, hop],
        );
      }
    }
    return routes.get(to);
  }

  /** Why an occurrence has no records to give, as the end of "it needs …". */
  lackOf(occurrence: number): string | undefined {
    const node = this.nodes.get(occurrence);
    const table = this.tableOf(occurrence);
    if (table && !table.link) return undefined;
    const reason = table ? 'its rows are in another ODBC source' : (node?.unavailable ?? 'it was deleted');
    return `the table ${quoteName(node?.name ?? '?')}, and ${reason}`;
  }

  /** Why a value list has no items to give, as the end of "it needs …". */
  lackOfList({ name, items }: ValueList): string | undefined {
    if (items.kind === 'unknown') return `the value list ${quoteName(name)}, which could not be read`;
    if (items.kind !== 'field') return undefined;
    const { first, relatedTo = first.occurrence } = items;
    const route = this.lackOf(first.occurrence) ?? this.route(relatedTo, first.occurrence);
    if (typeof route === 'string') return route;
    const exists = this.tableOf(first.occurrence)!.fields.some(({ id }) => id === first.field);
    return exists ? undefined : `the value list ${quoteName(name)}, whose field was deleted`;
  }

  private addEdge(start: JoinSide, side: JoinSide, conditions: readonly JoinCondition[]): void {
    const edges = this.edges.get(start.occurrence) ?? [];
    this.edges.set(start.occurrence, edges);
    edges.push({ side, hop: this.hopOf(start.occurrence, side, conditions) });
  }

  private hopOf(start: number, side: JoinSide, given: readonly JoinCondition[]): Hop | string {
    const lack = this.lackOf(start) ?? this.lackOf(side.occurrence);
    if (lack !== undefined) return lack;
    const from = this.tableOf(start)!;
    const to = this.tableOf(side.occurrence)!;
    const relationship = `the relationship to ${quoteName(this.nodes.get(side.occurrence)!.name)}`;
    if (given.length === 0) return `${relationship}, which could not be read`;
    const conditions: HopCondition[] = [];
    for (const { left, operator, right } of given) {
      if (operator === 'x') continue;
      const near = from.fields.find(({ id }) => id === left);
      const far = to.fields.find(({ id }) => id === right);
      if (!near || !far) return `${relationship}, whose match field was deleted`;
      if (!isStored(far) || far.type.kind === 'container')
        return `${relationship}, whose match field ${quoteName(far.name)} cannot be indexed`;
      conditions.push({ from: near, operator, to: far });
    }
    return { from, to, side, conditions };
  }
}

/** The far fields that a hop matches by equality. */
export function keyFieldsOf({ conditions }: Hop): Field[] {
  return conditions.filter(({ operator }) => operator === '=').map(({ to }) => to);
}
