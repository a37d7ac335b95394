/** An occurrence that formulas are evaluated from, and what each of their references means from there. */
import type { FieldFacts, FieldReference } from '../../calculation/environment.js';
import type { Route } from '../../model/graph.js';
import { type BaseTable, type Field, findNamed } from '../../model/schema.js';
import type { PartEnvironment } from './part-environment.js';

export interface Target extends FieldReference, FieldFacts {
  readonly table: BaseTable;
  readonly definition: Field;
  /** Empty for a field of the record's own, and for a global. */
  readonly route: Route;
}

export class Viewpoint {
  /** Absent for a formula that has no record. */
  readonly table: BaseTable | undefined;
  private readonly targets = new WeakMap<FieldReference, Target | null>();
  private readonly byIds = new Map<string, Target | undefined>();

  constructor(
    readonly part: PartEnvironment,
    readonly occurrence: number,
  ) {
    this.table = part.graph.tableOf(occurrence);
  }

  /** Gives nothing for a field that was deleted, or that no relationship leads to. */
  resolve(reference: FieldReference): Target | undefined {
    const known = this.targets.get(reference);
    if (known !== undefined) return known ?? undefined;
    const key = `${reference.occurrence} ${reference.field}`;
    if (!this.byIds.has(key)) this.byIds.set(key, this.targetOf(reference));
    const target = this.byIds.get(key);
    this.targets.set(reference, target ?? null);
    return target;
  }

  resolveName(occurrenceName: string | undefined, name: string): Target | undefined {
    const { graph } = this.part;
    const occurrence = occurrenceName === undefined ? this.occurrence : graph.nodeNamed(occurrenceName)?.id;
    if (occurrence === undefined) return undefined;
    return this.resolve({ occurrence, field: findNamed(graph.tableOf(occurrence)?.fields ?? [], name)?.id ?? 0 });
  }

  private targetOf({ occurrence, field }: FieldReference): Target | undefined {
    const { graph } = this.part;
    const node = graph.node(occurrence);
    const table = graph.tableOf(occurrence);
    if (node && (!table || table.link)) throw this.part.lacking(graph.lackOf(occurrence)!);
    const definition = table?.fields.find(({ id }) => id === field);
    if (!node || !table || !definition) return undefined;
    const route = definition.global ? [] : this.table && graph.route(this.occurrence, occurrence);
    if (route === undefined) return undefined;
    const { name, type, repetitions } = definition;
    const facts = {
      occurrenceName: node.name,
      baseTableName: table.name,
      name,
      kind: type.kind,
      repetitions,
      isRelated: route.length > 0,
    };
    return { occurrence, field, table, definition, route, ...facts };
  }
}
