/** A summary field's value over a found set, or over the related records through which it is read. */
import { accumulator, EMPTY, type Value } from '../../calculation/index.js';
import type { Field, Summary } from '../../model/schema.js';
import type { Calculator } from './calculator.js';
import type { RecordSet, Running } from './record-sets.js';
import type { Row } from './rows.js';

const OPERATIONS = {
  SUM: 'total',
  AVG: 'average',
  COUNT: 'count',
  MIN: 'minimum',
  MAX: 'maximum',
  LIST: 'list',
} as const;

function start(calculator: Calculator, row: Row, { aggregate, field: id }: Summary, records: RecordSet): Running {
  const { table } = row.rows;
  const summarized = table.fields.find((field) => field.id === id)!;
  const total = accumulator(OPERATIONS[aggregate], calculator.localeOf(table));
  const repetitions = Array.from({ length: summarized.repetitions }, (_, at) => at + 1);
  return {
    count: 0,
    results: [],
    add(each) {
      // All are read before any is added, as reading may be postponed and start again.
      const values = repetitions.map((repetition) => calculator.values.of(each, summarized, repetition, records));
      for (const value of values) total.add(value);
    },
    result: () => total.result(),
  };
}

export function summaryValue(calculator: Calculator, row: Row, field: Field, found?: RecordSet): Value {
  const records = found ?? calculator.allOf(row.rows);
  const summary = field.summary!;
  records.summaries ??= new Map();
  const running = records.summaries.get(field) ?? start(calculator, row, summary, records);
  records.summaries.set(field, running);
  const wanted = summary.running ? records.positionOf(row.id) + 1 : records.size;
  for (; running.count < wanted; running.count++) {
    running.add(records.row(running.count));
    if (summary.running || running.count + 1 === wanted) running.results.push(running.result());
  }
  return running.results[summary.running ? wanted - 1 : 0] ?? EMPTY;
}
