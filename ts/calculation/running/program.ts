/** A compiled formula: instructions for a machine with a stack of its own, so that no formula rests on JavaScript's. */
import type { FieldReference } from '../environment.js';
import type { FunctionDefinition, Implementation } from '../functions/definition.js';
import type { Formula, Name } from '../syntax/tree.js';
import type { Operation } from '../values/arithmetic.js';
import type { Value } from '../values/value.js';

/** Every instruction has the same three members, which keeps the machine's loop fast. */
interface Step<Code extends string, Subject = undefined> {
  readonly code: Code;
  readonly subject: Subject;
  /** A count of arguments, a slot, or the target of a jump. */
  number: number;
}

export type Instruction =
  | Step<'constant', Value>
  /** The first pushes the field's value, and the second the field as such. */
  | Step<'field' | 'fieldOperand', FieldReference>
  /** A name in text that is a custom function or a field. */
  | Step<'name', Name>
  /** Turns a field on top of the stack into its value. */
  | Step<'value'>
  | Step<'load' | 'store' | 'drop'>
  /** `$x` and `$$x`. `number` is 1 if a repetition is on the stack. */
  | Step<'variable' | 'assign', string>
  | Step<'operate', Operation>
  | Step<'call', Implementation>
  | Step<'callOnField', NonNullable<FunctionDefinition['onField']>>
  /** Reverses the arguments of a function that evaluates them from last to first. */
  | Step<'reverse'>
  | Step<'custom' | 'tailCustom', number | string>
  | Step<'evaluate' | 'return'>
  | Step<'jump' | 'jumpIf' | 'jumpUnless'>
  /** Jumps by the index on the stack, or to `number` with the result where there is no such choice. */
  | Step<'choose', number[]>
  | Step<'startLoop' | 'turnLoop' | 'endLoop'>
  | Step<'watchErrors' | 'errorCode' | 'validity'>
  | Step<'setPlaces' | 'restorePlaces' | 'setLimit' | 'restoreLimit'>
  /** Makes the formula count even if all of its fields are empty. */
  | Step<'inspect'>
  | Step<'need', string>;

export interface Program {
  readonly instructions: readonly Instruction[];
  /** Room for its parameters, and then for the variables of `Let` and `While`. */
  readonly slots: number;
  /** The nodes that name something outside the formula, with bare built-in names as calls. */
  readonly mentions: readonly Formula[];
  /** Whether it came from text with names that only a record or the environment can tell. */
  readonly hasOpenNames: boolean;
}
