/** The items of value lists. */
import { asText, EMPTY, foldText, fromText, type Value } from '../../calculation/index.js';
import type { ListItems } from '../../model/solution.js';
import type { Calculator } from './calculator.js';
import { LINE_BREAK } from './match-keys.js';
import type { PartEnvironment } from './part-environment.js';
import { RecordContext } from './record-context.js';
import type { RecordSet } from './record-sets.js';
import type { Row } from './rows.js';
import { compareForSort } from './sorting.js';

type FieldItems = Extract<ListItems, { kind: 'field' }>;

/** The part that defines a list, and how. Lists that borrow from one another in a circle are unknown. */
export function findList(
  calculator: Calculator,
  part: PartEnvironment,
  id: number,
): { part: PartEnvironment; items: ListItems } | undefined {
  const items = part.graph.part.valueLists.find((list) => list.id === id)?.items;
  if (items?.kind !== 'borrowed') return items && { part, items };
  const other = calculator.part(items.part);
  const borrowed = other.graph.part.valueLists.find((list) => list.id === items.list)?.items;
  return borrowed && { part: other, items: borrowed.kind === 'borrowed' ? { kind: 'unknown' } : borrowed };
}

function recordsFor(
  calculator: Calculator,
  part: PartEnvironment,
  { first, relatedTo }: FieldItems,
  row?: Row,
): RecordSet | undefined {
  if (relatedTo === undefined) return calculator.allOf(calculator.rowsOf(part.graph.tableOf(first.occurrence)!));
  const route = part.graph.route(relatedTo, first.occurrence);
  if (!row || row.rows.table !== part.graph.tableOf(relatedTo) || route === undefined || route.length === 0)
    return undefined;
  if (typeof route === 'string') throw part.lacking(route);
  return new RecordContext(calculator, part.viewpoint(relatedTo), row).related(first.occurrence, route);
}

/** The distinct lines of a field's values, in order. The first spelling of each stands. */
function fieldItems(calculator: Calculator, part: PartEnvironment, list: FieldItems, row?: Row): string[] | undefined {
  const { first, sortedBy } = list;
  const { locale } = part;
  const viewpoint = part.viewpoint(first.occurrence);
  const target = viewpoint.resolve(first);
  const records = target && recordsFor(calculator, part, list, row);
  if (!records) return target ? undefined : [];
  const items = new Map<string, { line: string; order: Value }>();
  for (const each of records) {
    const record = new RecordContext(calculator, viewpoint, each, records);
    const second = sortedBy && (record.describe(sortedBy) ? record.field(sortedBy, 1) : EMPTY);
    for (let repetition = 1; repetition <= target.repetitions; repetition++) {
      for (const line of asText(record.field(target, repetition), locale).split(LINE_BREAK)) {
        const key = target.definition.matchesExactly ? line : foldText(line, locale);
        if (line !== '' && !items.has(key))
          items.set(key, { line, order: second ?? fromText(line, target.kind, locale) });
      }
    }
  }
  return [...items.values()]
    .sort((one, other) => compareForSort(one.order, other.order, locale))
    .map(({ line }) => line);
}

/** Gives nothing for a list that is unknown, or that has related values and is not given a record to start from. */
export function listItems(
  calculator: Calculator,
  home: PartEnvironment,
  id: number,
  row?: Row,
): readonly string[] | undefined {
  const { part, items } = findList(calculator, home, id) ?? {};
  if (items?.kind === 'custom') return items.items;
  if (!part || items?.kind !== 'field') return undefined;
  if (items.relatedTo !== undefined) return fieldItems(calculator, part, items, row);
  if (!calculator.listed.has(items)) {
    // A list may sort the very relationship that its second field is read through.
    calculator.listed.set(items, []);
    try {
      calculator.listed.set(items, fieldItems(calculator, part, items));
    } catch (error) {
      calculator.listed.delete(items);
      throw error;
    }
  }
  return calculator.listed.get(items);
}
