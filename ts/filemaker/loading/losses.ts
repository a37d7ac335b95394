/** Lists what a schema's fields and relationships can no longer do. */
import { Graph } from '../../model/graph.js';
import { quoteName, type Schema } from '../../model/schema.js';
import { partOf } from '../../model/solution.js';
import type { Report } from './report.js';

export function reportLosses(schema: Schema, report: Report): void {
  const graphs = schema.solution!.map((_, number) => new Graph(schema, number));
  for (const table of schema.tables) {
    const graph = graphs[partOf(table.id)]!;
    for (const field of table.fields) {
      const { unavailable, unstored, global, calculation, entry, validation } = field;
      const name = `${quoteName(table.name)}.${quoteName(field.name)}`;
      if (unavailable !== undefined) report.list('unavailable', `${name}: ${unavailable}`);
      else if (calculation?.needs) report.list('frozen', `${name}: it needs ${calculation.needs}`);
      else if (calculation && global && !unstored)
        report.list('frozen', `${name}: it is a global that rests on records`);
      else if (field.class === 'calculation' && !calculation) report.list('frozen', `${name}: it has no formula`);
      for (const rule of [entry?.lookup, entry?.formula])
        if (rule?.needs) report.list('automatic', `${name}: it needs ${rule.needs}`);
      const list = graph.part.valueLists.find(({ id }) => id === validation?.valueList);
      for (const lack of [validation?.formula?.needs, list && graph.lackOfList(list)])
        if (lack) report.list('broken', `${name}: it needs ${lack}`);
    }
  }
  for (const graph of graphs) {
    for (const { context, to, hop } of schema.tables.flatMap((table) => graph.cascadesFrom(table))) {
      const names = [context, to].map((id) => quoteName(graph.node(id)?.name ?? '?'));
      if (typeof hop === 'string') report.list('cascades', `${names.join(' to ')}: it needs ${hop}`);
    }
  }
}
