/** A formula as plain, immutable data. It can be very deep, so no pass over it may recurse. */
import type { FieldReference } from '../environment.js';

export type BinaryOperator =
  '^' | '*' | '/' | '+' | '-' | '&' | '=' | '≠' | '<' | '≤' | '>' | '≥' | 'and' | 'or' | 'xor';

export type UnaryOperator = 'not' | '-' | '+';

/** A variable of `Let` or `While`, a parameter, a constant, a function without arguments, or a field in text. */
export interface Name {
  readonly kind: 'name';
  readonly name: string;
  readonly occurrence?: string;
}

/** `$x` or `$$x`. */
export interface Variable {
  readonly kind: 'variable';
  readonly name: string;
}

/** A call of a custom function, by its id in the file or by the name in a text. */
export interface CustomCall {
  readonly kind: 'custom';
  readonly target: number | string;
  readonly args: readonly Formula[];
}

export interface Binding {
  /** FileMaker writes a variable that is named like a custom function as a call of it. */
  readonly target: Name | Variable | CustomCall;
  readonly repetition?: Formula;
  readonly value: Formula;
}

export type Formula =
  | Name
  | Variable
  | CustomCall
  | { readonly kind: 'text'; readonly text: string }
  | { readonly kind: 'number'; readonly digits: string }
  | { readonly kind: 'field'; readonly reference: FieldReference }
  | { readonly kind: 'repetition'; readonly of: Formula; readonly number: Formula }
  | { readonly kind: 'unary'; readonly operator: UnaryOperator; readonly operand: Formula }
  | { readonly kind: 'binary'; readonly operator: BinaryOperator; readonly left: Formula; readonly right: Formula }
  /** A built-in function by its documented name. The members of `[ ]` groups stand in `args` one after another. */
  | { readonly kind: 'call'; readonly name: string; readonly args: readonly Formula[] }
  | { readonly kind: 'get'; readonly selector: string }
  | { readonly kind: 'let'; readonly bindings: readonly Binding[]; readonly result: Formula }
  | {
      readonly kind: 'while';
      readonly initial: readonly Binding[];
      readonly condition: Formula;
      readonly logic: readonly Binding[];
      readonly result: Formula;
    }
  /** What cannot be evaluated here. `need` ends the sentence "it needs ...". */
  | { readonly kind: 'unavailable'; readonly need: string }
  /** Text that is no formula, with FileMaker's code for why. It evaluates to `?`. */
  | { readonly kind: 'invalid'; readonly code: number };

export const NOTHING: Formula = { kind: 'text', text: '' };
