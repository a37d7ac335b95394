/**
 * From a file's tokens to a tree. It follows grammar.ohm by hand, so that opening a file with hundreds of formulas
 * need not load Ohm. It also accepts two arguments with no `;` between them, which real files have.
 */
import { findSelector } from '../functions/selectors.js';
import { functionWithId } from '../functions/table.js';
import { FORMULA_LIMITS } from '../limits.js';
import { type Argument, buildBinding, buildCall, buildExpression, buildOperand } from './builder.js';
import { namePiece, parseInsideOut, type Piece, signPiece } from './pieces.js';
import { BadSyntax } from './syntax-errors.js';
import { hexId, SIGNS, type Token, TYPED_LINE_BREAK } from './tokens.js';
import { type Binding, type Formula, NOTHING } from './tree.js';

class FlatReader {
  private at = 0;

  constructor(private readonly pieces: readonly Piece[]) {}

  read(rule: 'formula' | 'primary'): Formula {
    const formula = rule === 'primary' ? this.primary() : this.pieces.length > 0 ? this.expression() : NOTHING;
    if (this.at < this.pieces.length) throw new BadSyntax('operatorExpected');
    return formula;
  }

  private primary(): Formula {
    if (this.take('(')) return this.before(')', this.expression());
    const { symbol, formula } = this.expect('nLW');
    if (this.take('[')) return { kind: 'repetition', of: formula!, number: this.before(']', this.expression()) };
    this.expect('(');
    if (symbol === 'n')
      return buildCall(
        formula!,
        this.list(')', () => this.argument()),
      );
    const bindings = this.before(';', this.bindings());
    if (symbol === 'L') return { kind: 'let', bindings, result: this.lastArgument() };
    const condition = this.before(';', this.expression());
    const logic = this.before(';', this.bindings());
    return { kind: 'while', initial: bindings, condition, logic, result: this.lastArgument() };
  }

  private lastArgument(): Formula {
    const formula = this.expression();
    this.take(';');
    return this.before(')', formula);
  }

  private argument(): Argument {
    return this.take('[') ? this.list(']', () => this.expression()) : this.expression();
  }

  private bindings(): Binding[] {
    const binding = (): Binding => buildBinding(this.before('=', this.expect('vn').formula!), this.expression());
    return this.take('[') ? this.list(']', binding) : [binding()];
  }

  private list<Item>(closing: string, item: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.take(closing)) {
      items.push(item());
      this.take(';');
    }
    return items;
  }

  private expression(): Formula {
    const operands = [this.operand()];
    const operators: Piece[] = [];
    for (let operator; (operator = this.take('*-='));) {
      operators.push(operator);
      operands.push(this.operand());
    }
    return buildExpression(operands, operators);
  }

  private operand(): Formula {
    const prefixes: Piece[] = [];
    for (let prefix; (prefix = this.take('-!'));) prefixes.push(prefix);
    return buildOperand(prefixes, this.expect('vn').formula!);
  }

  private take(symbols: string): Piece | undefined {
    const piece = this.pieces[this.at];
    return piece && symbols.includes(piece.symbol) ? this.pieces[this.at++] : undefined;
  }

  private expect(symbols: string): Piece {
    const piece = this.take(symbols);
    if (!piece) throw new BadSyntax('operandExpected');
    return piece;
  }

  private before<Item>(symbol: string, item: Item): Item {
    this.expect(symbol);
    return item;
  }
}

const unavailable = (need: string): Formula => ({ kind: 'unavailable', need });

function named(name: string | undefined, need: string): Piece {
  return namePiece(name === undefined ? unavailable(need) : { kind: 'name', name });
}

function pieceOf(token: Token): Piece | undefined {
  switch (token.kind) {
    case 'builtIn': {
      const sign = SIGNS.get(token.id);
      if (sign) return signPiece(sign);
      return named(functionWithId(token.id)?.name, `an unknown function (id ${hexId(token.id)})`);
    }
    case 'plugIn':
      return named(functionWithId(`${token.vendor}${token.id}`)?.name, `a plug-in (${token.vendor})`);
    case 'selector':
      return named(findSelector(token.id)?.name, `an unknown selector of Get (number ${token.id})`);
    case 'number':
      return { symbol: 'v', formula: { kind: 'number', digits: token.digits } };
    case 'text':
      return { symbol: 'v', formula: { kind: 'text', text: token.text.replaceAll(TYPED_LINE_BREAK, ' ') } };
    case 'name':
    case 'variable':
      return namePiece({ kind: token.kind, name: token.name });
    case 'field':
      return namePiece({ kind: 'field', reference: { occurrence: token.occurrence, field: token.field } });
    case 'customFunction':
      return namePiece({ kind: 'custom', target: token.id, args: [] });
    default:
      return undefined;
  }
}

/** Never throws: what cannot be read gives a formula that is unavailable, and says why. */
export function parseTokens(tokens: readonly Token[]): Formula {
  if (tokens.length > FORMULA_LIMITS.storedTokens)
    return unavailable(`more than the limit of ${FORMULA_LIMITS.storedTokens.toLocaleString('en')} tokens`);
  const unreadable = tokens.find((token) => token.kind === 'unreadable');
  if (unreadable) return unavailable(`an unknown or damaged token (first byte ${hexId(unreadable.byte)})`);
  try {
    const pieces = tokens.map(pieceOf).filter((piece) => piece !== undefined);
    return parseInsideOut(pieces, (flat, rule) => new FlatReader(flat).read(rule));
  } catch (error) {
    if (!(error instanceof BadSyntax)) throw error;
    return unavailable(`a syntax that is not known (error ${error.code})`);
  }
}
