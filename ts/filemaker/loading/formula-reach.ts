/** Works out what one formula, lookup or summary reads, by following its references through the graph. */
import type { FieldName } from '../../calculation/environment.js';
import { inspect } from '../../calculation/index.js';
import type { Graph, Hop } from '../../model/graph.js';
import { type BaseTable, type Field, findNamed } from '../../model/schema.js';
import type { Dependencies, FieldIds, FieldPlace, FormulaDefinition } from '../../model/solution.js';
import { customFunctions, formulaTree } from '../formulas.js';

const FOUND_SET_SELECTORS: readonly string[] = ['FoundCount', 'RecordNumber', 'ActiveRecordNumber'];
const FOUND_SET_FUNCTIONS = ['GetNthRecord', 'GetSummary', 'GetRecordIDsFromFoundSet'];

const asksOfConnection = (name: string): boolean => /^Get\((?!RecordID|CalculationRepetitionNumber)/.test(name);

/** Gathers the dependencies of a value that is worked out from `context`. */
export class Reach {
  readonly hops = new Set<Hop>();
  /** The deleted fields that it names. */
  readonly missing: FieldIds[] = [];
  private readonly reads = new Map<string, FieldIds>();
  private readonly triggers = new Set<number>();
  private traits: Omit<Dependencies, 'reads' | 'triggers'> = {};
  private isInList = false;

  constructor(
    private readonly graph: Graph,
    private readonly context: number,
  ) {}

  get dependencies(): Dependencies {
    return { reads: [...this.reads.values()], triggers: [...this.triggers], ...this.traits };
  }

  /** A field that was deleted, or that no relationship leads to, is FileMaker's own error and needs nothing. */
  addField({ occurrence, field: id }: FieldPlace, from = this.context): void {
    const { graph } = this;
    if (!graph.node(occurrence)) return;
    const table = graph.tableOf(occurrence);
    if (!table) return this.need(graph.lackOf(occurrence));
    const field = table.fields.find((each) => each.id === id);
    if (!field) return void this.missing.push([table.id, id]);
    this.read(table, field);
    if (occurrence === this.context && !this.isInList) this.triggers.add(id);
    if (!field.global) this.addRoute(from, occurrence);
  }

  addRoute(from: number, to: number): void {
    const route = this.graph.route(from, to) ?? [];
    if (typeof route === 'string') return this.need(route);
    for (const { from: near } of (from === this.context && route[0]?.conditions) || []) this.triggers.add(near.id);
    for (const hop of route) {
      if (this.hops.has(hop)) continue;
      this.hops.add(hop);
      for (const { from: near, to: far } of hop.conditions) {
        this.read(hop.from, near);
        this.read(hop.to, far);
      }
      for (const key of hop.side.sort ?? []) {
        this.addField(key, hop.side.occurrence);
        this.addSortingList(key.valueList);
      }
    }
  }

  addFormula(formula: FormulaDefinition): void {
    const found = inspect(formulaTree(formula), customFunctions(this.graph.part), this.graph.part.locale);
    for (const reference of found.fields) this.addField(reference);
    for (const name of found.fieldNames) this.addNamedField(name);
    const choosesFields = found.readsUnknownFields || found.usesSql || found.designFunctions.length > 0;
    const usesFoundSet =
      found.functions.some((name) => FOUND_SET_FUNCTIONS.includes(name)) ||
      found.selectors.some((name) => FOUND_SET_SELECTORS.includes(name));
    this.traits = {
      // What fmsql cannot read or run may itself read anything.
      readsAnything: choosesFields || found.needs.length > 0 || this.traits.readsAnything,
      usesFoundSet: usesFoundSet || found.readsUnknownFields || undefined,
      isVolatile: found.isVolatile || found.readsUnknownFields || undefined,
      isCircumstantial: choosesFields || found.isVolatile || found.functions.some(asksOfConnection) || undefined,
      needs: found.needs.slice(0, 3).join(' and ') || this.traits.needs,
    };
  }

  /** The order of a list's items tells of the fields that they come from. Those of another file are not known here. */
  private addSortingList(id: number | undefined): void {
    const list = this.graph.part.valueLists.find((each) => each.id === id);
    if (!list) return;
    const { items } = list;
    this.need(this.graph.lackOfList(list));
    if (items.kind === 'borrowed') this.traits = { ...this.traits, readsAnything: true };
    if (items.kind !== 'field') return;
    if (items.relatedTo !== undefined) this.need('a sort order by a list of related values');
    const { first, sortedBy = first } = items;
    const wasInList = this.isInList;
    this.isInList = true;
    for (const place of [first, sortedBy]) this.addField(place, first.occurrence);
    this.isInList = wasInList;
  }

  private addNamedField({ occurrence: named, name }: FieldName): void {
    const occurrence = named === undefined ? this.context : (this.graph.nodeNamed(named)?.id ?? 0);
    const field = findNamed(this.graph.tableOf(occurrence)?.fields ?? [], name);
    this.addField({ occurrence, field: field?.id ?? 0 });
  }

  private read(table: BaseTable, field: Field): void {
    this.reads.set(`${table.id} ${field.id}`, [table.id, field.id]);
  }

  private need(lack: string | undefined): void {
    this.traits = { ...this.traits, needs: this.traits.needs ?? lack };
  }
}
