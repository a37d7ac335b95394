/** Finds the unstored fields that may give a key too long for a double, so that clients are not told of a double. */
import type { Formula } from '../../calculation/index.js';
import type { Graph } from '../../model/graph.js';
import type { BaseTable, Field } from '../../model/schema.js';
import { partOf } from '../../model/solution.js';
import { isLong } from '../../model/values/digits.js';
import { formulaTree } from '../formulas.js';

const MOST_STEPS = 10_000;

/** The functions that give one of their arguments as it is. */
const CHOOSING = /^(If|Case|Choose|Max|Min|Last|GetNthRecord|GetRepetition|GetAsNumber|Extend|Abs|Int)$/;

function resultsOf(formula: Formula): readonly Formula[] {
  if (formula.kind === 'let') return [formula.result, ...formula.bindings.map(({ value }) => value)];
  if (formula.kind === 'repetition') return [formula.of];
  if (formula.kind !== 'call' || !CHOOSING.test(formula.name)) return [];
  const { name, args } = formula;
  if (name === 'Case') return args.filter((_, at) => at % 2 === 1 || at === args.length - 1);
  return name === 'If' || name === 'Choose' ? args.slice(1) : args;
}

/** Whether the field's result can be, unchanged, a long key: one in the data, or one that is yet to be made. */
export function mayGiveLongKey(graphs: readonly Graph[], table: BaseTable, field: Field): boolean {
  const waiting: [BaseTable, Field | Formula | undefined][] = [[table, field]];
  // The loop also visits what it adds.
  for (const [step, [owner, next]] of waiting.entries()) {
    if (step === MOST_STEPS) break;
    if (next === undefined) continue;
    if ('type' in next) {
      const { summary, type } = next;
      const formula = next.calculation ?? next.entry?.formula;
      if (isLong(type)) return true;
      if (summary?.aggregate === 'MIN' || summary?.aggregate === 'MAX')
        waiting.push([owner, owner.fields.find(({ id }) => id === summary.field)]);
      if (formula && type.kind === 'number') waiting.push([owner, formulaTree(formula)]);
    } else if (next.kind === 'get') {
      if (next.selector === 'UUIDNumber') return true;
    } else if (next.kind === 'field') {
      const other = graphs[partOf(owner.id)]!.tableOf(next.reference.occurrence);
      if (other) waiting.push([other, other.fields.find(({ id }) => id === next.reference.field)]);
    } else {
      for (const result of resultsOf(next)) waiting.push([owner, result]);
    }
  }
  return false;
}
