/** The functions that describe a file. FileMaker keeps them as a plug-in of its own, and the environment answers. */
import { spend } from '../budget.js';
import type { DesignFunction } from '../environment.js';
import { unmetNeed } from '../limits.js';
import { asText } from '../values/conversions.js';
import { define, type FunctionDefinition } from './definition.js';

const STEPS_AN_ANSWER = 200;

function design(number: number, name: DesignFunction, parameters: string): FunctionDefinition {
  return define(`FMDR${number}`, parameters ? `${name}(${parameters})` : name, {
    design: name,
    run: ({ environment, locale }, ...args) => {
      spend(STEPS_AN_ANSWER);
      const answer = environment.design(
        name,
        args.map((value) => asText(value, locale)),
      );
      if (answer === undefined) throw unmetNeed(`a part of the file's design that is not known (${name})`);
      return answer;
    },
  });
}

export const DESIGN_FUNCTIONS = [
  design(1, 'DatabaseNames', ''),
  design(12, 'TableNames', 'file'),
  design(11, 'TableIDs', 'file'),
  design(23, 'BaseTableNames', 'file'),
  design(22, 'BaseTableIDs', 'file'),
  design(4, 'FieldNames', 'file; layoutOrTable'),
  design(3, 'FieldIDs', 'file; layoutOrTable'),
  design(7, 'FieldType', 'file; field'),
  design(20, 'FieldComment', 'file; field'),
  design(17, 'ValueListNames', 'file'),
  design(16, 'ValueListIDs', 'file'),
  design(18, 'ValueListItems', 'file; valueList'),
  design(15, 'ScriptNames', 'file'),
  design(14, 'ScriptIDs', 'file'),
  design(10, 'LayoutNames', 'file'),
  design(9, 'LayoutIDs', 'file'),
];
