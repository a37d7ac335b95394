/** From a formula's text to a tree, through Ohm. */
import { createRequire } from 'node:module';
import type * as ohm from 'ohm-js';
import { type Node, outlineOf } from '../../model/ohm-outline.js';
import { RecentlyUsed } from '../../model/recently-used.js';
import { type Locale, US_LOCALE } from '../../model/schema.js';
import { spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import { type Argument, buildBinding, buildCall, buildExpression, buildOperand } from './builder.js';
import { parseInsideOut, type Piece } from './pieces.js';
import { scan } from './scanner.js';
import { BadSyntax } from './syntax-errors.js';
import { type Binding, type Formula, NOTHING } from './tree.js';

function loadGrammar(): ohm.Grammar {
  const { makeRecipe } = createRequire(import.meta.url)('ohm-js') as { makeRecipe: (recipe: unknown) => ohm.Grammar };
  return makeRecipe(createRequire(import.meta.url)('../grammar.json'));
}

let grammar: ohm.Grammar | undefined;

/** Builds from what Ohm matched. A node's start is also the index of its first piece. */
class Reading {
  constructor(private readonly pieces: readonly Piece[]) {}

  formula({ rule, children }: Node): Formula {
    const [first, second, third, , fifth, , seventh, , ninth] = children as Node[] & Record<0 | 1 | 2, Node>;
    switch (rule) {
      case 'expression':
        return buildExpression(this.formulas([first, ...third.children]), this.piecesOf(second));
      case 'operand':
        return buildOperand(this.piecesOf(first), this.leaf(second));
      case 'parenthesized':
        return this.formula(second);
      case 'repetition':
        return { kind: 'repetition', of: this.leaf(first), number: this.formula(third) };
      case 'call':
        return buildCall(
          this.leaf(first),
          itemsOf(third).map((item) => this.argument(item)),
        );
      case 'letCall':
        return { kind: 'let', bindings: this.bindings(third), result: this.formula(fifth!) };
      case 'whileCall': {
        const [condition, result] = this.formulas([fifth!, ninth!]) as [Formula, Formula];
        return { kind: 'while', initial: this.bindings(third), condition, logic: this.bindings(seventh!), result };
      }
      default:
        return first ? this.formula(first) : NOTHING;
    }
  }

  private formulas(nodes: readonly Node[]): Formula[] {
    return nodes.map((node) => this.formula(node));
  }

  private argument(node: Node): Argument {
    return node.rule === 'group' ? this.formulas(itemsOf(node.children[1]!)) : this.formula(node);
  }

  private bindings(node: Node): Binding[] {
    const bindings = node.rule === 'binding' ? [node] : itemsOf(node.children[1]!);
    return bindings.map(({ children }) => buildBinding(this.leaf(children[0]!), this.formula(children[2]!)));
  }

  private leaf({ start }: Node): Formula {
    return this.pieces[start]!.formula!;
  }

  private piecesOf({ children }: Node): Piece[] {
    return children.map(({ start }) => this.pieces[start]!);
  }
}

function itemsOf({ children: [first, , rest] }: Node): Node[] {
  return first ? [first, ...rest!.children] : [];
}

/** FileMaker's error follows from whether an operand had just ended, and whether a parenthesis is open. */
function faultAt(symbols: string, position: number, rule: string): BadSyntax {
  if (!/[vn\]]/.test(symbols.charAt(position - 1)) || /^[LW]/.test(symbols)) return new BadSyntax('operandExpected');
  return new BadSyntax(rule === 'primary' ? 'unbalanced' : 'operatorExpected');
}

const STEPS_A_SYMBOL = 1000;
const STEPS_A_KNOWN_SYMBOL = 50;
/** Formulas that differ only in their names and literals have the same symbols. The budget is in symbols. */
const outlines = new RecentlyUsed<Node>(40_000);

function parseFlat(pieces: readonly Piece[], rule: string): Formula {
  const symbols = pieces.map(({ symbol }) => symbol).join('');
  spend(STEPS_A_KNOWN_SYMBOL * symbols.length);
  let outline = outlines.get(rule + symbols);
  if (!outline) {
    spend(STEPS_A_SYMBOL * symbols.length);
    const match = (grammar ??= loadGrammar()).match(symbols, rule);
    if (match.failed()) throw faultAt(symbols, match.getRightmostFailurePosition(), rule);
    outline = outlineOf(match, {});
    outlines.set(rule + symbols, outline, symbols.length + 1);
  }
  return new Reading(pieces).formula(outline);
}

/** The budget is in characters. */
const formulas = new RecentlyUsed<Formula>(1_000_000);
const COST_OF_AN_ENTRY = 200;

/**
 * Fields and custom functions stay names, to be found when the formula runs. Text that is no formula gives one that
 * evaluates to `?`. It throws a FormulaError only past the limits on text and tokens.
 */
export function parseText(text: string, { decimalSeparator }: Locale = US_LOCALE): Formula {
  checkLimit('textCharacters', text.length);
  const key = decimalSeparator + text;
  let formula = formulas.get(key);
  if (formula) return formula;
  spend(COST_OF_AN_ENTRY + text.length);
  try {
    formula = parseInsideOut(scan(text, decimalSeparator), parseFlat);
  } catch (error) {
    if (!(error instanceof BadSyntax)) throw error;
    formula = { kind: 'invalid', code: error.code };
  }
  formulas.set(key, formula, COST_OF_AN_ENTRY + text.length);
  return formula;
}
