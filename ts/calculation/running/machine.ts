/** Runs programs. */
import { CHARACTERS_A_STEP, spend, supervise } from '../budget.js';
import type { Environment } from '../environment.js';
import { FieldOperand, type Implementation, type Operand } from '../functions/definition.js';
import { checkLimit, unmetNeed } from '../limits.js';
import type { Formula } from '../syntax/tree.js';
import { asInteger, asText, isTrue } from '../values/conversions.js';
import { Decimal, DEFAULT_GUARD, DEFAULT_PLACES, round, withPlaces } from '../values/decimal.js';
import { EMPTY, ERROR, Failure, FAILURES, sizeOf, truthValue, type Value } from '../values/value.js';
import { programOf } from './compiler.js';
import { Evaluation, type EvaluationOptions } from './evaluation.js';
import { compacted, localVariables, stack } from './memory.js';
import type { Instruction, Program } from './program.js';

/** FileMaker's own limits. Passing one makes the whole formula `?`. */
const MOST_TURNS = 50_000;
const MOST_CALLS = 49_999;
const MOST_USER_PLACES = 400;

/** In characters. A result that was cut from more must not keep it all in memory. */
const LARGE_ARGUMENTS = 256;

interface Allowance {
  /** For each `While`. */
  readonly turns: number;
  /** Of custom functions, in all. */
  calls: number;
}

/** Where a custom function or an `Evaluate` returns to. */
interface Frame {
  readonly instructions: readonly Instruction[];
  readonly next: number;
  readonly base: number;
  /** The caller's, for an `Evaluate`, whose text has one of its own. */
  readonly allowance: Allowance | undefined;
}

const popValue = (): Value => stack.pop() as Value;

class Machine extends Evaluation {
  private instructions: readonly Instruction[] = [];
  private next = 0;
  /** Where the running program's slots start on the stack. */
  private base = 0;
  private allowance: Allowance = { turns: MOST_TURNS, calls: MOST_CALLS };
  private readonly frames: Frame[] = [];
  /** What the loops, watchers and `SetPrecision`s under way have put aside. */
  private readonly saved: number[] = [];
  private readonly savedAllowances: Allowance[] = [];

  run(program: Program): Value {
    this.start(program, stack.length);
    for (;;) {
      const instruction = this.instructions[this.next++]!;
      spend(1);
      switch (instruction.code) {
        case 'constant':
          stack.push(instruction.subject);
          break;
        case 'field':
          stack.push(this.noted(this.valueOf(this.fieldOperand(instruction.subject))));
          break;
        case 'operate': {
          const right = popValue();
          stack.push(this.noted(instruction.subject(this, popValue(), right)));
          break;
        }
        case 'call':
          this.pushResult(this.call(instruction.subject, instruction.number));
          break;
        case 'load':
          stack.push(stack[this.base + instruction.number]!);
          break;
        case 'value':
          stack.push(this.valueOf(stack.pop()!));
          break;
        case 'store':
          // A variable that is bound to a field has the value of that moment.
          this.valueOf((stack[this.base + instruction.number] = stack.pop()!));
          break;
        case 'jumpUnless':
          if (!isTrue(popValue())) this.next = instruction.number;
          break;
        case 'jumpIf':
          if (isTrue(popValue())) this.next = instruction.number;
          break;
        case 'jump':
          this.next = instruction.number;
          break;
        case 'return':
          if (this.frames.length === 0) return this.valueOf(stack.pop()!);
          this.leave();
          break;
        default:
          if (!this.stepOn(instruction)) return ERROR;
      }
    }
  }

  /** The rarer instructions. Gives false where one of FileMaker's own limits ends the formula. */
  private stepOn(instruction: Instruction): boolean {
    const { saved } = this;
    switch (instruction.code) {
      case 'fieldOperand':
        stack.push(this.noted(this.fieldOperand(instruction.subject)));
        break;
      case 'name': {
        const reference = this.findField(instruction.subject);
        if (!reference) return this.callCustom(instruction.subject.name, 0, false);
        stack.push(this.noted(this.fieldOperand(reference)));
        break;
      }
      case 'callOnField': {
        const [field, ...args] = stack.splice(stack.length - instruction.number);
        const isField = field instanceof FieldOperand;
        this.pushResult(isField ? instruction.subject(this, field, ...(args as Value[])) : FAILURES.missingField);
        break;
      }
      case 'reverse':
        stack.push(...stack.splice(stack.length - instruction.number).reverse());
        break;
      case 'custom':
      case 'tailCustom':
        return this.callCustom(instruction.subject, instruction.number, instruction.code === 'tailCustom');
      case 'evaluate':
        this.evaluateText(popValue());
        break;
      case 'variable':
        stack.push(this.variable(instruction.subject, instruction.number ? popValue() : undefined));
        break;
      case 'assign':
        this.assign(instruction.subject, instruction.number ? popValue() : undefined, popValue());
        break;
      case 'choose': {
        const index = popValue();
        const start = index instanceof Failure ? undefined : instruction.subject[asInteger(index, this.locale)];
        if (start === undefined) stack.push(index instanceof Failure ? index : EMPTY);
        this.next = start ?? instruction.number;
        break;
      }
      case 'startLoop':
        saved.push(this.allowance.turns);
        break;
      case 'turnLoop':
        return saved[saved.length - 1]!-- > 0;
      case 'endLoop':
        saved.pop();
        break;
      case 'drop':
        stack.pop();
        break;
      case 'inspect':
        if (this.depth === 0) this.ownFields = 'telling';
        break;
      case 'need':
        throw unmetNeed(instruction.subject);
      default:
        this.changeScope(instruction.code);
    }
    return true;
  }

  /** The instructions that stand around the argument of `IsValid`, `SetPrecision` and their kin. */
  private changeScope(code: Instruction['code']): void {
    const { saved } = this;
    if (code === 'watchErrors') {
      saved.push(this.error, Number(this.sawInvalidField));
      this.error = 0;
      this.sawInvalidField = false;
      this.watchers++;
      return;
    }
    const value = popValue();
    if (code === 'errorCode' || code === 'validity') {
      stack.push(code === 'errorCode' ? new Decimal(this.error) : truthValue(!this.error && !this.sawInvalidField));
      this.sawInvalidField = saved.pop() === 1;
      this.error = saved.pop()!;
      this.watchers--;
    } else if (code === 'setPlaces') {
      saved.push(this.places);
      this.places = Math.min(Math.max(asInteger(value, this.locale), DEFAULT_PLACES), MOST_USER_PLACES);
    } else if (code === 'restorePlaces') {
      const { places } = this;
      stack.push(
        value instanceof Decimal
          ? withPlaces(round(value, places), Math.min(value.places, places), DEFAULT_GUARD)
          : value,
      );
      this.places = saved.pop()!;
    } else if (code === 'setLimit') {
      const limit = asInteger(value, this.locale);
      this.savedAllowances.push(this.allowance);
      this.allowance = { turns: limit, calls: limit };
    } else {
      stack.push(value);
      this.allowance = this.savedAllowances.pop()!;
    }
  }

  /** A call costs steps by the size of its arguments. */
  private call(run: Implementation, count: number): Operand {
    let size = 0;
    for (let at = stack.length - count; at < stack.length; at++) size += sizeOf(stack[at] as Value);
    if (size === 0) return this.invoke(run, count);
    spend(size / CHARACTERS_A_STEP);
    const result = this.invoke(run, count);
    return typeof result === 'string' && size > LARGE_ARGUMENTS ? compacted(result) : result;
  }

  private invoke(run: Implementation, count: number): Operand {
    if (count === 1) return run(this, popValue());
    if (count !== 2) return run(this, ...(stack.splice(stack.length - count) as Value[]));
    const second = popValue();
    return run(this, popValue(), second);
  }

  private pushResult(result: Operand): void {
    stack.push(this.noted(result));
    if (result instanceof Decimal || result instanceof FieldOperand) return;
    if (typeof result === 'string') checkLimit('textCharacters', result.length);
    spend(sizeOf(result) / CHARACTERS_A_STEP);
  }

  /** The program's arguments are on the stack from `base`. */
  private start({ instructions, slots }: Program, base: number): void {
    this.instructions = instructions;
    this.next = 0;
    this.base = base;
    if (slots === 0) return;
    spend(slots / 8);
    checkLimit('heldValues', base + slots);
    while (stack.length < base + slots) stack.push(EMPTY);
  }

  private enter(program: Program, base: number, allowance?: Allowance): void {
    checkLimit('heldValues', stack.length);
    this.depth = this.frames.push({ instructions: this.instructions, next: this.next, base: this.base, allowance });
    checkLimit('depth', this.depth);
    this.start(program, base);
  }

  private leave(): void {
    const result = stack.pop()!;
    // A field in the result is the callee's read, and not the caller's.
    this.valueOf(result);
    stack.length = this.base;
    stack.push(result);
    const frame = this.frames.pop()!;
    this.depth = this.frames.length;
    this.instructions = frame.instructions;
    this.next = frame.next;
    this.base = frame.base;
    this.allowance = frame.allowance ?? this.allowance;
  }

  private callCustom(target: number | string, count: number, isTail: boolean): boolean {
    const custom = this.environment.customFunction(target);
    const from = stack.length - count;
    if (custom?.parameters.length !== count) {
      stack.length = from;
      stack.push(this.noted(custom ? FAILURES.tooFewArguments : FAILURES.unknownFunction));
      return true;
    }
    if (this.allowance.calls-- <= 0) return false;
    for (let at = from; at < stack.length; at++) this.valueOf(stack[at]!);
    const program = programOf(custom.body, this.environment, custom.parameters);
    if (isTail && this.depth > 0) {
      // The caller has nothing left to do, so the callee takes its frame.
      stack.splice(this.base, from - this.base);
      this.start(program, this.base);
    } else this.enter(program, from);
    return true;
  }

  private evaluateText(value: Value): void {
    const program = value instanceof Failure ? value : this.programOfText(asText(value, this.locale));
    if (program instanceof Failure) return this.pushResult(program);
    this.enter(program, stack.length, this.allowance);
    this.allowance = { turns: MOST_TURNS, calls: MOST_CALLS };
  }
}

const NO_OPTIONS: EvaluationOptions = {};

/**
 * FileMaker's own errors give the value `?`. A need that cannot be met and a passed limit throw a FormulaError, and
 * whatever the environment throws passes through. The environment may call this again, on the same budget of steps.
 */
export function evaluate(formula: Formula, environment: Environment, options = NO_OPTIONS): Value {
  const program = programOf(formula, environment);
  const machine = new Machine(environment, options);
  const height = stack.length;
  const outer = supervise(machine);
  try {
    if (program.hasOpenNames && machine.faultIn(program)) return ERROR;
    const value = machine.run(program);
    return options.emptyIfFieldsAreEmpty && machine.ownFields === 'allEmpty' ? EMPTY : value;
  } finally {
    while (stack.length > height) stack.pop();
    supervise(outer);
    if (!outer && localVariables.size > 0) localVariables.clear();
  }
}
