/** Given one field, an aggregate covers its related records and repetitions. Given several values, it covers those. */
import { accumulator, summarize, type SummaryOperation } from './accumulators.js';
import { define, type FunctionDefinition } from './definition.js';
import { forEachValue } from './fields.js';

function aggregate(id: number, name: string, operation: SummaryOperation): FunctionDefinition {
  return define(id, `${name}(field; ...)`, {
    run: ({ locale, places }, ...values) => summarize(operation, values, locale, places),
    onField: (context, field) => {
      const summary = accumulator(operation, context.locale, context.places);
      forEachValue(context, field, (value) => summary.add(value));
      return summary.result();
    },
  });
}

export const AGGREGATE_FUNCTIONS = [
  aggregate(0x85, 'Sum', 'total'),
  aggregate(0x7f, 'Average', 'average'),
  aggregate(0x80, 'Count', 'count'),
  aggregate(0x82, 'Min', 'minimum'),
  aggregate(0x81, 'Max', 'maximum'),
  aggregate(0x87, 'List', 'list'),
  aggregate(0x83, 'StDev', 'standardDeviation'),
  aggregate(0x84, 'StDevP', 'populationDeviation'),
  aggregate(0xa0, 'Variance', 'variance'),
  aggregate(0xa1, 'VarianceP', 'populationVariance'),
];
