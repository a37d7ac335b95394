/** How much a formula may ask for. docs/formulas.md lists these. */
export const FORMULA_LIMITS = {
  /** For one value, with those of all the calculations that it reads. */
  steps: 100_000_000,
  /** Custom functions and `Evaluate`s that wait for one another. */
  depth: 200_000,
  /** Operands, parameters and variables that are held at once. */
  heldValues: 4_000_000,
  /** The characters of those values, together. A container counts by its bytes. */
  heldCharacters: 128_000_000,
  textCharacters: 16_000_000,
  /** Of the `$$` variables of one file, which last as long as the connection. */
  globalCharacters: 20_000_000,
  /** FileMaker bounds products and powers far below this, but not sums. */
  numberDigits: 10_000,
  /** In a list of values or a JSON document that a function takes apart. */
  elements: 1_000_000,
  /** Of a formula that is given as text. */
  textTokens: 20_000,
  storedTokens: 200_000,
} as const;

/** A formula has no answer here, though it might in FileMaker. FileMaker's own errors are the value `?` instead. */
export class FormulaError extends Error {
  constructor(
    readonly reason: 'need' | 'limit' | 'memory',
    message: string,
  ) {
    super(message);
  }
}

/** `need` ends the sentence "it needs ...". */
export function unmetNeed(need: string): FormulaError {
  return new FormulaError('need', `The formula needs ${need}.`);
}

const EXCESSES: Record<keyof typeof FORMULA_LIMITS, string> = {
  steps: 'takes more than # steps',
  depth: 'nests more than # calls',
  heldValues: 'holds more than # values at once',
  heldCharacters: 'holds more than # characters at once',
  textCharacters: 'makes a text of more than # characters',
  globalCharacters: 'keeps more than # characters in $$ variables',
  numberDigits: 'makes a number of more than # digits',
  elements: 'takes apart a list or JSON text of more than # elements',
  textTokens: 'has more than # tokens',
  storedTokens: 'has more than # tokens',
};

const OF_MEMORY: readonly string[] = ['heldValues', 'heldCharacters', 'textCharacters', 'globalCharacters'];

export function checkLimit(limit: keyof typeof FORMULA_LIMITS, amount: number): void {
  if (amount <= FORMULA_LIMITS[limit]) return;
  const excess = EXCESSES[limit].replace('#', FORMULA_LIMITS[limit].toLocaleString('en'));
  throw new FormulaError(OF_MEMORY.includes(limit) ? 'memory' : 'limit', `The formula ${excess}, which is the limit.`);
}
