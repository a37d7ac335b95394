/** Gives each file's graph and lists the ids of the database, now that all its tables are known. */
import fs from 'node:fs';
import path from 'node:path';
import { type GraphNode, type ListItems, type Part, tableIdIn } from '../../model/solution.js';
import type { FileOccurrence } from '../format/relationships.js';
import type { FileListItems } from '../format/value-lists.js';
import type { LoadedPart } from './load-part.js';

function nodeOf(
  parts: readonly LoadedPart[],
  own: LoadedPart,
  { source, table: id, ...node }: FileOccurrence,
): GraphNode {
  const home = source === 0 ? own.number : own.sources.get(source)!;
  if (typeof home === 'string') return { ...node, unavailable: home };
  const table = tableIdIn(home, id);
  const exists = parts[home]!.loaders.some((loader) => loader.table.id === table);
  return exists ? { ...node, table } : { ...node, unavailable: 'its base table was deleted' };
}

/** Another file's list is taken only where one order of its two ids leads to a list. */
function itemsOf(parts: readonly LoadedPart[], own: LoadedPart, items: FileListItems): ListItems {
  if (items.kind !== 'elsewhere') return items;
  const [one, other] = items.ids;
  const orders = one === other ? [items.ids] : [items.ids, [other, one] as const];
  const found = orders.flatMap(([source, list]): ListItems | [] => {
    const part = own.sources.get(source);
    const exists = typeof part === 'number' && parts[part]!.catalog.valueLists.some(({ id }) => id === list);
    return exists ? { kind: 'borrowed', part, list } : [];
  });
  return found.length === 1 ? found[0]! : { kind: 'unknown' };
}

export function definePart(parts: readonly LoadedPart[], own: LoadedPart, isConverted: boolean): Part {
  const { catalog, file } = own;
  const { language, dateOrder, dateSeparator, decimalSeparator } = own.locale;
  return {
    name: path.parse(file).name,
    file: isConverted ? undefined : { path: file, size: fs.statSync(file).size },
    locale: { language, dateOrder, dateSeparator, decimalSeparator },
    nodes: catalog.occurrences.map((occurrence) => nodeOf(parts, own, occurrence)),
    joins: catalog.relationships,
    functions: catalog.functions,
    valueLists: catalog.valueLists.map((list) => ({ ...list, items: itemsOf(parts, own, list.items) })),
    scripts: catalog.scripts,
    layouts: catalog.layouts,
  };
}
