/** Sorts records as a relationship or a value list says. */
import { asText, compareValues, EMPTY, foldText, isEmpty, numberValue, type Value } from '../../calculation/index.js';
import type { Locale } from '../../model/schema.js';
import type { SortOrder } from '../../model/solution.js';
import type { Calculator } from './calculator.js';
import { RecordContext } from './record-context.js';
import { PagedRecords, type RecordSet } from './record-sets.js';
import { findList, listItems } from './value-lists.js';
import type { Viewpoint } from './viewpoint.js';

/** Empty values come first. */
export function compareForSort(one: Value, other: Value, locale: Locale): number {
  if (isEmpty(one) || isEmpty(other)) return Number(isEmpty(other)) - Number(isEmpty(one));
  return compareValues(one, other, locale);
}

/** Gives what to sort a record by. In a value list's order, what the list lacks comes last. */
function sortValue(calculator: Calculator, viewpoint: Viewpoint, key: SortOrder): (record: RecordContext) => Value {
  const read = (record: RecordContext): Value => (record.describe(key) ? record.field(key, 1) : EMPTY);
  if (key.valueList === undefined) return read;
  const { part } = viewpoint;
  const items = findList(calculator, part, key.valueList) ? listItems(calculator, part, key.valueList) : [];
  if (!items) throw calculator.refusal('it needs the order of a value list that fmsql cannot read');
  const places = new Map(items.map((item, at) => [foldText(item, part.locale), at] as const).reverse());
  return (record) => numberValue(places.get(foldText(asText(read(record), part.locale), part.locale)) ?? items.length);
}

/** Records that tie keep their order. */
export function sorted(
  calculator: Calculator,
  viewpoint: Viewpoint,
  records: RecordSet,
  order: readonly SortOrder[],
): RecordSet {
  const readers = order.map((key) => sortValue(calculator, viewpoint, key));
  const entries = Array.from(records, (row) => {
    const record = new RecordContext(calculator, viewpoint, row, records);
    return { id: row.id, values: readers.map((read) => read(record)) };
  });
  entries.sort((one, other) => {
    calculator.tick();
    for (const [at, { descending }] of order.entries()) {
      const difference = compareForSort(one.values[at]!, other.values[at]!, viewpoint.part.locale);
      if (difference !== 0) return descending ? -difference : difference;
    }
    return 0;
  });
  return new PagedRecords(
    calculator.rowsOf(viewpoint.table!),
    entries.map(({ id }) => id),
  );
}
