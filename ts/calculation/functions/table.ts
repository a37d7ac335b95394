/** The one table of functions. The parsers, the compiler and the reference page all come from it. */
import { AGGREGATE_FUNCTIONS } from './aggregates.js';
import { CONSTANTS } from './constants.js';
import { CONTAINER_FUNCTIONS } from './containers.js';
import { DATE_FUNCTIONS } from './dates.js';
import type { FunctionDefinition } from './definition.js';
import { DESIGN_FUNCTIONS } from './design.js';
import { ENCODING_FUNCTIONS } from './encodings.js';
import { ENCRYPTION_FUNCTIONS } from './encryption.js';
import { FIELD_FUNCTIONS } from './fields.js';
import { FINANCIAL_FUNCTIONS } from './financial.js';
import { FORMATTING_FUNCTIONS } from './formatting.js';
import { JAPANESE_FUNCTIONS } from './japanese.js';
import { JSON_FUNCTIONS } from './json.js';
import { LOGICAL_FUNCTIONS } from './logic.js';
import { NUMBER_FUNCTIONS } from './numbers.js';
import { SQL_FUNCTIONS } from './sql.js';
import { TEXT_FUNCTIONS } from './text.js';
import { TRIGONOMETRIC_FUNCTIONS } from './trigonometry.js';
import { UNAVAILABLE_FUNCTIONS } from './unavailable.js';
import { LIST_FUNCTIONS } from './value-lists.js';
import { WORD_FUNCTIONS } from './words.js';

export const FUNCTIONS: Readonly<Record<string, readonly FunctionDefinition[]>> = {
  Logic: LOGICAL_FUNCTIONS,
  Text: [...TEXT_FUNCTIONS, ...WORD_FUNCTIONS],
  'Lists of values': LIST_FUNCTIONS,
  Numbers: NUMBER_FUNCTIONS,
  Trigonometry: TRIGONOMETRIC_FUNCTIONS,
  Finance: FINANCIAL_FUNCTIONS,
  'Dates and times': DATE_FUNCTIONS,
  Aggregates: AGGREGATE_FUNCTIONS,
  Fields: FIELD_FUNCTIONS,
  JSON: JSON_FUNCTIONS,
  'Containers and encodings': [...CONTAINER_FUNCTIONS, ...ENCODING_FUNCTIONS, ...ENCRYPTION_FUNCTIONS],
  Japanese: JAPANESE_FUNCTIONS,
  Formatting: FORMATTING_FUNCTIONS,
  SQL: SQL_FUNCTIONS,
  Design: DESIGN_FUNCTIONS,
  Constants: CONSTANTS,
  Unavailable: UNAVAILABLE_FUNCTIONS,
};

const ALL = Object.values(FUNCTIONS).flat();
const byName = (definitions: readonly FunctionDefinition[]): Map<string, FunctionDefinition> =>
  new Map(definitions.map((definition) => [definition.name.toLowerCase(), definition]));

const BY_ID = new Map(ALL.map((definition) => [definition.id, definition]));
const CALLED = byName(ALL.filter((definition) => !CONSTANTS.includes(definition)));
const BARE = byName(ALL.filter(({ least }) => least === 0));

export function functionWithId(id: number | string): FunctionDefinition | undefined {
  return BY_ID.get(id);
}

/** What a name means before a parenthesis. */
export function findFunction(name: string): FunctionDefinition | undefined {
  return CALLED.get(name.toLowerCase());
}

/** What a name means by itself. `Lower` and `Extend` are constants then. */
export function findBareFunction(name: string): FunctionDefinition | undefined {
  return BARE.get(name.toLowerCase());
}
