/** One evaluation's view of its record and its variables, and the state that functions and the machine share. */
import type { Locale } from '../../model/schema.js';
import { spend, type Supervisor } from '../budget.js';
import type { Environment, FieldReference, RecordScope } from '../environment.js';
import { type Context, FieldOperand, type Operand } from '../functions/definition.js';
import { parseText } from '../syntax/text-parser.js';
import type { Name } from '../syntax/tree.js';
import { asNumber } from '../values/conversions.js';
import { DEFAULT_PLACES, plainText, truncated } from '../values/decimal.js';
import { BLANKS, EMPTY, ERROR, Failure, FAILURES, isEmpty, type Value } from '../values/value.js';
import { programOf } from './compiler.js';
import { checkMemory, localVariables, setGlobal } from './memory.js';
import type { Program } from './program.js';

export interface EvaluationOptions {
  readonly record?: RecordScope;
  /** The repetition to calculate, from 1. */
  readonly repetition?: number;
  /** The value of `Self`. */
  readonly self?: Value;
  /** The field that `Self` is, for `GetFieldName(Self)`. */
  readonly selfField?: FieldReference;
  /**
   * Applies "do not evaluate if all referenced fields are empty" as FileMaker is recorded to: the result is empty if
   * the formula itself read fields, all were empty, and it ran no `IsEmpty`, `IsValid`, `GetAsBoolean` or
   * `GetFieldName`. Branches that were not taken do not count, and neither do custom functions and `Evaluate`.
   */
  readonly emptyIfFieldsAreEmpty?: boolean;
}

const STEPS_A_NAME = 10;

export class Evaluation implements Context, Supervisor {
  readonly locale: Locale;
  readonly record: RecordScope | undefined;
  readonly repetition: number;
  places = DEFAULT_PLACES;
  /** FileMaker's code for the first error so far, or 0. */
  error = 0;
  /** How many `IsValid`s and `EvaluationError`s wait for their argument. */
  watchers = 0;
  /** Whether a field was read that has no related record, or holds what its type does not allow. */
  sawInvalidField = false;
  /** How many custom functions and `Evaluate`s are running. */
  depth = 0;
  ownFields: 'unread' | 'allEmpty' | 'telling' = 'unread';

  constructor(
    readonly environment: Environment,
    private readonly options: EvaluationOptions,
  ) {
    this.locale = environment.locale;
    this.record = options.record;
    this.repetition = options.repetition ?? (options.record ? 1 : 0);
  }

  checkProgress(): void {
    this.environment.checkProgress();
  }

  checkMemory(): void {
    checkMemory(this.environment.globalVariables);
  }

  /** Notes the code of an error, and gives the plain `?` for it. */
  noted<Result extends Operand>(result: Result): Result | Failure {
    if (!(result instanceof Failure)) return result;
    this.error ||= result.code;
    return ERROR;
  }

  noteRead(value: Value): void {
    if (this.depth === 0 && this.ownFields !== 'telling') this.ownFields = isEmpty(value) ? 'allEmpty' : 'telling';
  }

  self(): Operand {
    const { self, selfField } = this.options;
    if (self === undefined) return FAILURES.noSelf;
    this.noteRead(self);
    const facts = selfField && this.record?.describe(selfField);
    if (!facts) return self;
    const field = new FieldOperand(selfField, facts, this.repetition);
    field.value = self;
    return field;
  }

  fieldOperand(reference: FieldReference | undefined): Operand {
    const facts = reference && this.record?.describe(reference);
    return facts ? new FieldOperand(reference, facts) : FAILURES.missingField;
  }

  valueOf(operand: Operand): Value {
    return operand instanceof FieldOperand ? (operand.value ??= this.read(operand)) : operand;
  }

  private read({ reference, facts, repetition = this.repetition }: FieldOperand): Value {
    const record = this.record!;
    const value = repetition > facts.repetitions ? BLANKS[facts.kind] : record.field(reference, repetition);
    this.noteRead(value);
    if (this.watchers > 0) {
      const isMistyped = typeof value === 'string' && value !== '' && !['text', 'container'].includes(facts.kind);
      this.sawInvalidField ||= isMistyped || (facts.isRelated && isEmpty(value) && record.recordCount(reference) === 0);
    }
    return value;
  }

  /** The key of `name[repetition]`. The first repetition is the variable itself. */
  private variableKey(name: string, repetition: Value | undefined): string | undefined {
    if (repetition === undefined || isEmpty(repetition)) return name;
    const number = asNumber(repetition, this);
    if (number instanceof Failure) return undefined;
    const digits = plainText(truncated(number));
    return digits === '1' ? name : `${name}[${digits}]`;
  }

  private variablesOf(name: string): Map<string, Value> {
    return name.startsWith('$$') ? this.environment.globalVariables : localVariables;
  }

  variable(name: string, repetition: Value | undefined): Value {
    const value = this.variablesOf(name).get(this.variableKey(name, repetition) ?? '');
    return value ?? (repetition === undefined ? EMPTY : BLANKS.number);
  }

  assign(name: string, repetition: Value | undefined, value: Value): void {
    const key = this.variableKey(name, repetition);
    if (key === undefined) return;
    spend(STEPS_A_NAME + key.length / 16);
    if (name.startsWith('$$')) setGlobal(this.environment.globalVariables, key, isEmpty(value) ? undefined : value);
    else if (isEmpty(value)) localVariables.delete(key);
    else localVariables.set(key, value);
  }

  findField({ occurrence, name }: Name): FieldReference | undefined {
    spend(STEPS_A_NAME);
    return this.record?.findField(occurrence, name);
  }

  /** The error for the first bad name in a text. FileMaker looks up all names before it evaluates anything. */
  faultIn({ mentions }: Program): Failure | undefined {
    for (const node of mentions) {
      if (node.kind === 'invalid') return new Failure(node.code);
      if (node.kind !== 'name' && node.kind !== 'custom') continue;
      if (node.kind === 'name' && this.findField(node)) continue;
      const target = node.kind === 'custom' ? node.target : node.occurrence === undefined ? node.name : undefined;
      const count = target === undefined ? undefined : this.environment.customFunction(target)?.parameters.length;
      if (node.kind === 'name' && count !== 0) return this.record ? FAILURES.missingField : FAILURES.missingTable;
      if (node.kind === 'name' || count === node.args.length) continue;
      if (count === undefined) return FAILURES.unknownFunction;
      return count > node.args.length ? FAILURES.tooFewArguments : FAILURES.tooManyArguments;
    }
    return undefined;
  }

  programOfText(text: string): Program | Failure {
    spend(STEPS_A_NAME + text.length / 16);
    const program = programOf(parseText(text, this.locale), this.environment);
    const namesSelf = program.mentions.some((node) => node.kind === 'call' && node.name === 'Self');
    spend(program.mentions.length);
    return this.faultIn(program) ?? (namesSelf ? FAILURES.noSelf : program);
  }

  isValidExpression(text: string): boolean {
    return !(this.programOfText(text) instanceof Failure);
  }
}
