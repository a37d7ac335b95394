/** What the system tables show of a solution: formulas as text, and the items of value lists. */
import { formulaText } from '../../calculation/index.js';
import type { Definitions } from '../../dialect/system-tables.js';
import { tokensOf } from '../../filemaker/formulas.js';
import { SqlError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import { type Calculator, isRefusal, reasonOf } from './calculator.js';
import { findList, listItems } from './value-lists.js';

export function definitionsOf(calculator: Calculator): Definitions {
  return {
    formulaText(partNumber, formula) {
      const part = calculator.part(partNumber);
      const { graph } = part;
      return formulaText(tokensOf(formula), {
        decimalSeparator: part.locale.decimalSeparator,
        field({ occurrence, field }) {
          const name = graph.tableOf(occurrence)?.fields.find(({ id }) => id === field)?.name;
          return name === undefined ? undefined : { occurrenceName: graph.node(occurrence)!.name, name };
        },
        customFunction: (id) => graph.part.functions.find((each) => each.id === id)?.name,
      });
    },
    listItems(partNumber, list) {
      const part = calculator.part(partNumber);
      try {
        const found = findList(calculator, part, list.id);
        if (found && !calculator.access.seesList(found.part, found.items))
          throw calculator.access.refusal('value list');
        return calculator.values.settle(() => listItems(calculator, part, list.id));
      } catch (error) {
        if (!isRefusal(error)) throw error;
        throw new SqlError(
          'tableUnavailable',
          `The value list ${quoteName(list.name)} is unavailable: ${reasonOf(error)}.`,
        );
      }
    },
  };
}
