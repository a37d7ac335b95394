/** The entries of one definition's node, read at once so that their order does not matter. */
import type { FormulaDefinition } from '../../model/solution.js';
import { countedInteger, pathInteger } from './integers.js';
import { decodeText } from './text.js';
import type { Tree } from './tree.js';
import { readBytes, readText } from './values.js';

const NAME = 16;
const MOD_COUNT = '\xfc';
const FORMULA_KEYS = { context: 4, tokens: 5 };

/** The keys to read, by their kind. A raw key, which is no number, is given as its bytes. */
export interface Wanted {
  readonly bytes?: readonly (number | string)[];
  readonly formulas?: readonly number[];
  /** Told of each other numbered key, while the tree stands at it. */
  readonly other?: (key: number) => void;
}

export class Entries {
  name = '';
  /** How often the definition was changed. */
  modCount = 0;
  private readonly values = new Map<number | string, Buffer>();
  private readonly formulas = new Map<number, FormulaDefinition>();

  /** The entries lie at `depth`. */
  constructor(tree: Tree, depth: number, { bytes = [], formulas = [], other }: Wanted = {}) {
    while (tree.next(depth)) {
      const key = pathInteger(tree.key) ?? tree.key;
      if (key === NAME) this.name = readText(tree, depth);
      else if (key === MOD_COUNT && !tree.isNode) this.modCount = countedInteger(tree.bytes, tree.start) ?? 0;
      else if (bytes.includes(key)) this.values.set(key, readBytes(tree, depth));
      else if (typeof key !== 'number') continue;
      else if (formulas.includes(key)) this.readFormula(tree, depth, key);
      else other?.(key);
    }
  }

  /** Empty where the key is absent. */
  bytes(key: number | string): Buffer {
    return this.values.get(key) ?? Buffer.alloc(0);
  }

  /** Nothing where the key is absent, or is no text. */
  text(key: number): string | undefined {
    return decodeText(this.bytes(key)) || undefined;
  }

  formula(key: number): FormulaDefinition | undefined {
    return this.formulas.get(key);
  }

  private readFormula(tree: Tree, depth: number, key: number): void {
    if (!tree.isNode) return;
    const node = new Entries(tree, depth + 1, { bytes: Object.values(FORMULA_KEYS) });
    const tokens = node.bytes(FORMULA_KEYS.tokens).toString('base64');
    const context = countedInteger(node.bytes(FORMULA_KEYS.context)) ?? 0;
    if (tokens !== '') this.formulas.set(key, { tokens, context });
  }
}
