/** FileMaker's formula language. The engine loads it when a statement first needs a formula. */
export type * from './environment.js';
export { accumulator, type Accumulator, summarize, type SummaryOperation } from './functions/accumulators.js';
export { serialIncrement } from './functions/serials.js';
export { FORMULA_LIMITS, FormulaError } from './limits.js';
export type { EvaluationOptions } from './running/evaluation.js';
export { inspect, type Reach } from './running/inspection.js';
export { evaluate } from './running/machine.js';
export { type FormulaNames, formulaText } from './syntax/formula-text.js';
export { parseText } from './syntax/text-parser.js';
export { parseTokens } from './syntax/token-parser.js';
export type { Token } from './syntax/tokens.js';
export type { Formula } from './syntax/tree.js';
export { fromCell, fromText, toCell } from './values/cells.js';
export { foldText } from './values/collation.js';
export { compareValues } from './values/comparison.js';
export { asText, isTrue } from './values/conversions.js';
export { EMPTY, ERROR, isEmpty, isError, kindOf, numberValue, textValue, type Value } from './values/value.js';
export { setGlobal } from './running/memory.js';
