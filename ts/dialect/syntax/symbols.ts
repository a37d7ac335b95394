/** The characters that stand for tokens in what Ohm reads. Each class of tokens is one range of them. */
import { CLAUSE_WORDS, STRUCTURAL_WORDS } from './keywords.js';

export interface CompiledGrammar {
  /** The words that the grammar names. */
  readonly keywords: readonly string[];
  readonly recipe: unknown;
}

const FIRST_CODE = 0x100;
const OPERATORS = ['+', '-', '*', '/', '%', '^', '**', '||'];
const COMPARATORS = ['=', '<>', '!=', '<', '<=', '>', '>='];
const CONSTANTS = ['<number>', '<text>', '<other constant>'];
const OTHERS = ['(', ')', '[', ']', '{', '}', ',', '.', ';', '<parameter>', '<list>'];

export class Alphabet {
  private readonly symbols: readonly string[];
  private readonly characters: ReadonlyMap<string, string>;
  private readonly classes: Readonly<Record<string, readonly string[]>>;

  constructor(keywords: readonly string[]) {
    const plainKeywords = keywords.filter((word) => !CLAUSE_WORDS.has(word) && !STRUCTURAL_WORDS.has(word));
    const aliases = ['<other name>', ...plainKeywords];
    const names = [...aliases, ...CLAUSE_WORDS];
    const words = [...names, ...STRUCTURAL_WORDS];
    this.symbols = [...OPERATORS, ...COMPARATORS, ...CONSTANTS, ...OTHERS, ...words];
    this.characters = new Map(this.symbols.map((symbol, at) => [symbol, String.fromCharCode(FIRST_CODE + at)]));
    this.classes = {
      '<operator>': OPERATORS,
      '<comparator>': COMPARATORS,
      '<constant>': CONSTANTS,
      '<alias>': aliases,
      '<name>': names,
      '<word>': words,
    };
  }

  /** Any word that the grammar does not name is just a name. */
  character(symbol: string): string {
    return this.characters.get(symbol) ?? this.characters.get('<other name>')!;
  }

  symbol(character: string): string {
    return this.symbols[character.charCodeAt(0) - FIRST_CODE] ?? '';
  }

  /** The Ohm expression for one of the grammar's terminals. */
  pattern(terminal: string): string {
    const members = this.classes[terminal];
    if (members) return `("${this.character(members[0]!)}".."${this.character(members.at(-1)!)}")`;
    if (!this.characters.has(terminal)) throw new Error(`The grammar has the unknown terminal ${terminal}`);
    return `"${this.character(terminal)}"`;
  }
}
