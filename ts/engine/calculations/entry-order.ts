/** When each of a table's automatic values is due, and in what order they are entered. */
import { type BaseTable, type Field, isStored } from '../../model/schema.js';
import type { Dependencies } from '../../model/solution.js';

const knownTriggers = new WeakMap<Dependencies, readonly number[]>();
const orders = new WeakMap<BaseTable, readonly Field[]>();

/** `first`, and all that `next` leads to from there. */
function reachedFrom(first: readonly number[], next: (id: number) => readonly number[]): Set<number> {
  const reached = new Set(first);
  // The loop also visits what it adds.
  for (const id of reached) for (const other of next(id)) reached.add(other);
  return reached;
}

/** A rule that names an unstored calculation of its record is also set off by what that calculation names. */
export function triggersOf(table: BaseTable, rule: Dependencies): readonly number[] {
  const through = (id: number): readonly number[] =>
    table.fields.find((field) => field.id === id && field.unstored)?.calculation?.triggers ?? [];
  if (!knownTriggers.has(rule)) knownTriggers.set(rule, [...reachedFrom(rule.triggers, through)]);
  return knownTriggers.get(rule)!;
}

/** Each field comes after those that it reads. In a circle the older field goes first. */
function inOrder(table: BaseTable, fields: readonly Field[]): { order: Field[]; hasCircle: boolean } {
  const waiting = new Map(fields.map((field) => [field.id, field]));
  const awaitedBy = (id: number): number[] => {
    const { calculation, entry } = waiting.get(id)!;
    return [calculation, entry?.lookup, entry?.formula]
      .flatMap((rule) => (rule ? triggersOf(table, rule) : []))
      .filter((other) => other !== id && waiting.has(other));
  };
  const order: Field[] = [];
  let hasCircle = false;
  while (waiting.size > 0) {
    const ids = [...waiting.keys()];
    const ready = ids.filter((id) => awaitedBy(id).length === 0);
    if (ready.length === 0) {
      // The fields that wait for the fewest are those of a circle that waits for nothing else.
      const counts = ids.map((id) => reachedFrom([id], awaitedBy).size);
      ready.push(ids[counts.indexOf(Math.min(...counts))]!);
      hasCircle = true;
    }
    for (const id of ready) {
      order.push(waiting.get(id)!);
      waiting.delete(id);
    }
  }
  return { order, hasCircle };
}

/** The fields that have something to enter. After a circle the stored calculations come again, to end up current. */
export function entryOrder(table: BaseTable): readonly Field[] {
  if (!orders.has(table)) {
    const fields = table.fields.filter((field) => isStored(field) && (field.calculation ?? field.entry));
    const { order, hasCircle } = inOrder(table, fields);
    const again = fields.filter(({ calculation }) => hasCircle && calculation && calculation.needs === undefined);
    orders.set(table, [...order, ...inOrder(table, again).order]);
  }
  return orders.get(table)!;
}
