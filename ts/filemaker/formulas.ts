/** Makes trees of the formulas that a catalog keeps as tokens. Each is parsed once. */
import type { CustomFunction } from '../calculation/environment.js';
import { type Formula, parseTokens, type Token } from '../calculation/index.js';
import { findNamed } from '../model/schema.js';
import type { Part, StoredFunction } from '../model/solution.js';
import { readFormulaTokens } from './format/formula-tokens.js';

interface Stored {
  readonly tokens: string;
}

const trees = new WeakMap<Stored, Formula>();
const definitions = new WeakMap<StoredFunction, CustomFunction>();

export const tokensOf = ({ tokens }: Stored): Token[] => readFormulaTokens(Buffer.from(tokens, 'base64'));

export function formulaTree(stored: Stored): Formula {
  const tree = trees.get(stored) ?? parseTokens(tokensOf(stored));
  trees.set(stored, tree);
  return tree;
}

export function customFunctions({ functions }: Part): (idOrName: number | string) => CustomFunction | undefined {
  const byId = new Map(functions.map((stored) => [stored.id, stored]));
  return (idOrName) => {
    const stored = typeof idOrName === 'number' ? byId.get(idOrName) : findNamed(functions, idOrName);
    if (stored && !definitions.has(stored))
      definitions.set(stored, { name: stored.name, parameters: stored.parameters, body: formulaTree(stored) });
    return stored && definitions.get(stored);
  };
}
