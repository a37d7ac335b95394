/** Completes a schema's formulas with what they rest on, and decides which fields can be worked out. */
import { withSettledNeeds } from '../../model/formula-needs.js';
import { Graph, type Hop, keyFieldsOf } from '../../model/graph.js';
import { type BaseTable, type Field, formatNeededBy, type Schema, withTables } from '../../model/schema.js';
import { type FieldIds, type FileFormula, type FormulaDefinition, type Lookup, partOf } from '../../model/solution.js';
import { ANY_DIGITS } from '../../model/values/digits.js';
import type { FileField } from '../format/fields.js';
import { Reach } from './formula-reach.js';
import { mayGiveLongKey } from './long-keys.js';
import { FEWEST_INDEXED_ROWS, openType } from './table-definition.js';
import type { TableLoader } from './table-loader.js';

class Analysis {
  /** The relationships that something follows. */
  readonly hops = new Set<Hop>();
  /** The deleted fields that a formula or a lookup still names. */
  private readonly missing: FieldIds[] = [];
  private readonly graphs: Graph[];

  constructor(
    schema: Schema,
    private readonly isWritable: boolean,
  ) {
    this.graphs = schema.solution!.map((_, number) => new Graph(schema, number));
  }

  field(table: BaseTable, field: Field, original: FileField): Field {
    const { formula, entryFormula, validation, entries } = original;
    if (formula) return this.calculation(table, field, formula);
    const entered = this.withEntryFormula(table, field, entryFormula);
    if (field.summary || (field.global && this.isWritable)) return entered;
    // The cached copy keeps its validations only to be shown, since nothing can change its records.
    const formulaRule = validation?.formula && this.formula(table, validation.formula);
    const validated = { ...entered, validation: validation && { ...validation, formula: formulaRule } };
    const lookup = this.isWritable && entries.find((entry) => entry.kind === 'lookup');
    return lookup ? { ...validated, entry: { ...entered.entry, lookup: this.lookup(table, lookup) } } : validated;
  }

  addCascades(table: BaseTable): void {
    for (const graph of this.graphs)
      for (const { hop } of graph.cascadesFrom(table)) if (typeof hop !== 'string') this.hops.add(hop);
  }

  /** A new field must not get the id of a deleted one that a formula names, or the formula would read it. */
  nextFieldId(table: BaseTable): number {
    return this.missing.reduce(
      (next, [owner, id]) => (owner === table.id ? Math.max(next, id + 1) : next),
      table.nextFieldId,
    );
  }

  /** A global calculation keeps its saved result, unless it can be worked out from globals alone. */
  private calculation(table: BaseTable, field: Field, definition: FormulaDefinition): Field {
    const calculation = this.formula(table, definition, field.unstored);
    if (!field.global || calculation.needs !== undefined || (field.initial && !this.isWritable))
      return { ...field, calculation };
    const graph = this.graphs[partOf(table.id)]!;
    const isGlobal = calculation.reads.every(([tableId, id]) =>
      graph.table(tableId)?.fields.some((each) => each.id === id && each.global),
    );
    if (!isGlobal || calculation.readsAnything) return { ...field, calculation };
    return { ...field, calculation, unstored: true, type: openType(field.type) };
  }

  private withEntryFormula(table: BaseTable, field: Field, definition: FileField['entryFormula']): Field {
    return definition ? { ...field, entry: { ...field.entry, formula: this.formula(table, definition) } } : field;
  }

  private formula<Given extends FormulaDefinition>(
    table: BaseTable,
    definition: Given,
    isRun = this.isWritable,
  ): Given & FileFormula {
    const graph = this.graphs[partOf(table.id)]!;
    const context = graph.contextFor(table, definition.context);
    const reach = new Reach(graph, context);
    reach.addFormula(definition);
    for (const ids of reach.missing) this.missing.push(ids);
    if (isRun) for (const hop of reach.hops) this.hops.add(hop);
    return { ...definition, context, ...reach.dependencies };
  }

  private lookup(table: BaseTable, { context: wanted, from, otherwise }: Omit<Lookup, 'reads' | 'triggers'>): Lookup {
    const graph = this.graphs[partOf(table.id)]!;
    const context = graph.contextFor(table, wanted);
    const reach = new Reach(graph, context);
    reach.addField(from);
    for (const ids of reach.missing) this.missing.push(ids);
    for (const hop of reach.hops) this.hops.add(hop);
    const { dependencies } = reach;
    const lack = reach.hops.size === 0 ? 'a field that no relationship leads to' : undefined;
    return { context, from, otherwise, ...dependencies, needs: dependencies.needs ?? lack };
  }
}

function matchIndexesOf(table: BaseTable, hops: ReadonlySet<Hop>): number[][] | undefined {
  const lists = [...hops].filter(({ to }) => to.id === table.id).map((hop) => keyFieldsOf(hop).map(({ id }) => id));
  const distinct = new Map(lists.filter((ids) => ids.length > 0).map((ids) => [ids.join(), ids]));
  return distinct.size > 0 ? [...distinct.values()] : undefined;
}

function withLongKeys(schema: Schema): Schema {
  const graphs = schema.solution!.map((_, number) => new Graph(schema, number));
  const sized = (table: BaseTable, field: Field): Field => {
    const isKey = field.unstored && field.type.kind === 'number' && mayGiveLongKey(graphs, table, field);
    return isKey ? { ...field, type: { kind: 'number', range: 'wide', digits: { ...ANY_DIGITS, long: true } } } : field;
  };
  return withTables(
    schema,
    schema.tables.map((table) => ({ ...table, fields: table.fields.map((field) => sized(table, field)) })),
  );
}

export function withDependencies(schema: Schema, loaders: readonly TableLoader[], isWritable: boolean): Schema {
  const analysis = new Analysis(schema, isWritable);
  const byId = new Map(loaders.map((loader) => [loader.table.id, loader]));
  const analysed = schema.tables.map((table) => {
    const columns = byId.get(table.id)?.columns;
    if (isWritable) analysis.addCascades(table);
    const fields = table.fields.map((field, at) =>
      columns ? analysis.field(table, field, columns[at]!.original) : field,
    );
    return { ...table, fields };
  });
  const indexed = analysed.map((table) => {
    const isWorthIt = isWritable || (byId.get(table.id)?.rows ?? 0) >= FEWEST_INDEXED_ROWS;
    const matchIndexes = isWorthIt ? matchIndexesOf(table, analysis.hops) : undefined;
    return { ...table, matchIndexes, nextFieldId: analysis.nextFieldId(table) };
  });
  const settled = withLongKeys(withSettledNeeds(withTables(schema, indexed)));
  if (!isWritable || formatNeededBy(settled) > 1) return settled;
  // With no formula to see it, the typed text would only cost the database its earlier format.
  return withTables(
    settled,
    settled.tables.map((table) => ({ ...table, keepsTypedText: undefined })),
  );
}
