/** What the table of functions holds for each, and what a function may ask of the evaluation. */
import type { DesignFunction, Environment, FieldFacts, FieldReference, RecordScope } from '../environment.js';
import type { Formula } from '../syntax/tree.js';
import { asText, type Settings } from '../values/conversions.js';
import { EMPTY, type Value } from '../values/value.js';

/** A field that is passed as such, and not as its value: `Sum` needs all of its records, `GetFieldName` its name. */
export class FieldOperand {
  /** Set once it has been read. */
  value: Value | undefined = undefined;

  constructor(
    readonly reference: FieldReference,
    readonly facts: FieldFacts,
    /** Absent for the repetition that is being calculated. */
    readonly repetition: number | undefined = undefined,
  ) {}
}

export type Operand = Value | FieldOperand;

export interface Context extends Settings {
  readonly environment: Environment;
  readonly record: RecordScope | undefined;
  /** The repetition that is being calculated, or 0 outside a record. */
  readonly repetition: number;
  /** What `Self` stands for. */
  self(): Operand;
  /** Gives `?` for a field that was deleted, or is out of reach. */
  fieldOperand(reference: FieldReference | undefined): Operand;
  valueOf(operand: Operand): Value;
  /** Counts a value as read from a field, for "do not evaluate if all referenced fields are empty". */
  noteRead(value: Value): void;
  isValidExpression(text: string): boolean;
}

export type Implementation = (context: Context, ...args: Value[]) => Operand;

export interface FunctionTraits {
  /** With neither this nor `onField` nor `need`, the compiler gives the function a form of its own. */
  readonly run?: Implementation;
  /** Takes the place of `run` where the only argument is a field, or always where there is no `run`. */
  readonly onField?: (context: Context, field: FieldOperand, ...args: Value[]) => Operand;
  /** Why it cannot be evaluated here, as the end of "it needs ...". */
  readonly need?: string;
  /** As `need`, for a function that lacks only some of its answers. */
  readonly needWith?: (args: readonly Formula[]) => string | undefined;
  /** How many arguments each `[ ]` group has, for a function that takes groups. */
  readonly groupSize?: number | 'any';
  /** Its result can be a field, and so be the argument of an aggregate. */
  readonly mayGiveField?: boolean;
  /** A formula that calls it is evaluated even if all of its fields are empty. */
  readonly inspectsField?: boolean;
  readonly isVolatile?: boolean;
  readonly usesSql?: boolean;
  readonly design?: DesignFunction;
}

export interface FunctionDefinition extends FunctionTraits {
  /** Its token's id, or for a design function the vendor and number: `FMDR4`. */
  readonly id: number | string;
  readonly name: string;
  readonly signature: string;
  readonly least: number;
  readonly most: number;
}

/** In `signature`, a parameter with `?` is optional, and `...` stands for any number more. */
export function define(
  id: number | string,
  signature: string,
  traits: Implementation | FunctionTraits,
): FunctionDefinition {
  const [name = '', list = ''] = signature.split(/[()]/);
  const parameters = list ? list.split('; ') : [];
  const least = parameters.filter((parameter) => !/[?.]$/.test(parameter)).length;
  const most = parameters.includes('...') ? Infinity : parameters.length;
  return { id, name, signature, least, most, ...(typeof traits === 'function' ? { run: traits } : traits) };
}

/** Lifts a function of one text. */
export function onText(compute: (text: string, context: Context) => Value): Implementation {
  return (context, value = EMPTY) => compute(asText(value, context.locale), context);
}
