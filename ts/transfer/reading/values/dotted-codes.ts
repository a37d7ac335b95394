/** Tells codes such as 1998.1 and 1998.10, which would merge as numbers, from amounts such as 1.5 and 1.50. */
import { wordsOf } from '../heading-words.js';
import type { Example } from './spelling.js';

/** Past this many distinct values, two spellings of one fraction count as a merge, so that memory stays flat. */
const MAX_REMEMBERED = 20_000;
const MAX_COUNTER_DIGITS = 4;

const DOTTED = /^(\d+[.,])(\d*[1-9])(0*)$/;
const YEAR = /^(1[5-9]|20)\d\d\D/;

const AMOUNT_WORDS = `amount price cost total sum balance fee tax rate discount salary value qty quantity hours weight
  length width height prix montant precio importe prezzo .*betrag .*preis .*bedrag .*prijs`;
const AMOUNT_WORD = new RegExp(`^(${AMOUNT_WORDS.replace(/\s+/g, '|')})$`);
const CODE_WORD = /^(id|key|code|no|nr|ref|sku|accession|version|ver|release|section|chapter|clause)$/;

/** Remembers one spelling for each key, and gives an earlier one that differs. */
function otherSpelling(spellings: Map<string, string>, key: string, spelling: string): string | undefined {
  const earlier = spellings.get(key);
  if (earlier === undefined && spellings.size < MAX_REMEMBERED) spellings.set(key, spelling);
  return earlier === spelling ? undefined : earlier;
}

export class DottedCodes {
  readonly #values = new Map<string, string>();
  readonly #fractions = new Map<string, string>();
  /** The first value that ends in a zero which a number would lose. */
  #padded: Example | undefined;
  #merged: Example | undefined;
  #mergedFraction: Example | undefined;
  /** A counter that has reached ten, a year before the dot, or more places than money has. */
  #looksCounted = false;
  /** A sign or a currency, which no code has. */
  #hasAmounts = false;

  add(text: string, place: string): void {
    if (this.#hasAmounts) return;
    const [, whole, digits = '', zeros] = DOTTED.exec(text) ?? [];
    if (whole === undefined) {
      this.#hasAmounts = /[^\d.,]/.test(text);
      return;
    }
    const fraction = digits + zeros;
    if (fraction.length > MAX_COUNTER_DIGITS) return;
    if (zeros) this.#padded ??= { place, text };
    const sameValue = otherSpelling(this.#values, whole + digits, fraction);
    const sameFraction = otherSpelling(this.#fractions, digits, fraction);
    if (sameValue) this.#merged ??= { place, text };
    if (sameFraction) this.#mergedFraction ??= { place, text };
    const other = this.#values.size < MAX_REMEMBERED ? sameValue : sameFraction;
    if (other) this.#looksCounted ||= digits === '1' || YEAR.test(text) || Math.max(other.length, fraction.length) > 2;
  }

  /** A value that shows the column of that name to hold codes. */
  evidence(name: string): Example | undefined {
    const words = wordsOf(name);
    if (this.#hasAmounts || AMOUNT_WORD.test(words.at(-1) ?? '')) return undefined;
    if (CODE_WORD.test(words.at(-1) ?? '')) return this.#padded;
    if (!this.#looksCounted || words.some((word) => AMOUNT_WORD.test(word))) return undefined;
    return this.#merged ?? this.#mergedFraction;
  }
}
