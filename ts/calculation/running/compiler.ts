/** From a tree to a program. Each method yields the subtrees that it wants compiled, so that nothing recurses. */
import { nameKey } from '../../model/schema.js';
import type { CustomFunctionFinder } from '../environment.js';
import type { FunctionDefinition } from '../functions/definition.js';
import { BINARY_OPERATIONS, UNARY_OPERATIONS } from '../functions/operators.js';
import { findSelector } from '../functions/selectors.js';
import { findBareFunction, findFunction } from '../functions/table.js';
import { type Binding, type CustomCall, type Formula, type Name, NOTHING } from '../syntax/tree.js';
import { fromDigits, ONE, ZERO } from '../values/decimal.js';
import { EMPTY, Failure } from '../values/value.js';
import type { Instruction, Program } from './program.js';

/** What may be left on the stack: only a value, or a field too. A `tail` is also the last thing that a body does. */
type Position = 'value' | 'operand' | 'tail';
type Work = Generator<[Formula, Position], void, void>;
type Node<Kind extends Formula['kind']> = Extract<Formula, { kind: Kind }>;
type SubjectOf<Code, Step = Instruction> = Step extends Instruction
  ? Code extends Step['code']
    ? Step['subject']
    : never
  : never;

class Compiler {
  private readonly instructions: Instruction[] = [];
  private readonly mentions: Formula[] = [];
  /** For each name, the slots that it has in the scopes around the node at hand, the innermost last. */
  private readonly scope = new Map<string, number[]>();
  private slots = 0;

  constructor(private readonly findCustom: CustomFunctionFinder) {}

  compile(formula: Formula, parameters: readonly string[]): Program {
    for (const parameter of parameters) this.declare(nameKey(parameter));
    for (const pending = [this.node(formula, 'tail')]; pending.length > 0;) {
      const next = pending.at(-1)!.next();
      if (next.done) pending.pop();
      else pending.push(this.node(...next.value));
    }
    this.emit('return');
    const { instructions, slots, mentions } = this;
    const isOpen = (node: Formula): boolean =>
      node.kind === 'name' || (node.kind === 'custom' && typeof node.target === 'string');
    return { instructions, slots, mentions, hasOpenNames: mentions.some(isOpen) };
  }

  private emit<Code extends Instruction['code']>(code: Code, subject?: SubjectOf<Code>, number = 0): Instruction {
    const instruction = { code, subject, number } as Instruction;
    this.instructions.push(instruction);
    return instruction;
  }

  /** Makes the jumps lead to the next instruction. */
  private land(jumps: readonly Instruction[]): void {
    for (const jump of jumps) jump.number = this.instructions.length;
  }

  private settle(position: Position): void {
    if (position === 'value') this.emit('value');
  }

  private *node(node: Formula, position: Position): Work {
    switch (node.kind) {
      case 'text':
      case 'number':
        this.emit('constant', node.kind === 'text' ? node.text : fromDigits(node.digits));
        return;
      case 'unary':
        yield [node.operand, 'value'];
        this.emit('call', UNARY_OPERATIONS[node.operator], 1);
        return;
      case 'binary':
        return yield* this.binary(node);
      case 'name':
      case 'custom':
        return yield* this.named(node, position);
      case 'repetition':
        if (node.of.kind !== 'variable')
          return yield [{ kind: 'call', name: 'GetRepetition', args: [node.of, node.number] }, position];
        yield [node.number, 'value'];
        this.mentions.push(node.of);
        this.emit('variable', nameKey(node.of.name), 1);
        return;
      case 'call':
        return yield* this.call(findFunction(node.name)!, node.args, position);
      case 'let': {
        const names = yield* this.bind(node.bindings);
        yield [node.result, position];
        return this.forget(names);
      }
      case 'while':
        return yield* this.loop(node, position);
      default:
        return this.leaf(node, position);
    }
  }

  private leaf(node: Node<'field' | 'variable' | 'get' | 'unavailable' | 'invalid'>, position: Position): void {
    this.mentions.push(node);
    if (node.kind === 'field') this.emit(position === 'value' ? 'field' : 'fieldOperand', node.reference);
    else if (node.kind === 'variable') this.emit('variable', nameKey(node.name));
    else if (node.kind === 'unavailable') this.emit('need', node.need);
    else if (node.kind === 'invalid') this.emit('call', () => new Failure(node.code));
    else {
      const { answer, need } = findSelector(node.selector)!;
      if (answer) this.emit('call', answer);
      else this.emit('need', need);
    }
  }

  private *binary({ operator, left, right }: Node<'binary'>): Work {
    if (operator !== 'and' && operator !== 'or') {
      yield [left, 'value'];
      yield [right, 'value'];
      this.emit('operate', BINARY_OPERATIONS[operator]);
      return;
    }
    const decided: Instruction[] = [];
    for (const side of [left, right]) {
      yield [side, 'value'];
      decided.push(this.emit(operator === 'or' ? 'jumpIf' : 'jumpUnless'));
    }
    this.emit('constant', operator === 'or' ? ZERO : ONE);
    const end = this.emit('jump');
    this.land(decided);
    this.emit('constant', operator === 'or' ? ONE : ZERO);
    this.land([end]);
  }

  private keyOf(node: Name | CustomCall): string {
    if (node.kind === 'name')
      return nameKey(node.occurrence === undefined ? node.name : `${node.occurrence}::${node.name}`);
    return nameKey(
      typeof node.target === 'string' ? node.target : (this.findCustom(node.target)?.name ?? `#${node.target}`),
    );
  }

  /** A variable hides a function or a field of the same name. */
  private *named(node: Name | CustomCall, position: Position): Work {
    const slot = node.kind === 'custom' && node.args.length > 0 ? undefined : this.scope.get(this.keyOf(node))?.at(-1);
    if (slot !== undefined) {
      this.emit('load', undefined, slot);
      return this.settle(position);
    }
    const builtIn = node.kind === 'name' && node.occurrence === undefined ? findBareFunction(node.name) : undefined;
    if (builtIn) return yield* this.call(builtIn, [], position);
    this.mentions.push(node);
    if (node.kind === 'name') this.emit('name', node);
    else {
      yield* this.lastFirst(node.args, 'operand');
      this.emit(position === 'tail' ? 'tailCustom' : 'custom', node.target, node.args.length);
    }
    this.settle(position);
  }

  /** FileMaker evaluates the arguments of a function that takes a varying number of them from last to first. */
  private *lastFirst(args: readonly Formula[], position: Position): Work {
    for (const argument of args.toReversed()) yield [argument, position];
    if (args.length > 1) this.emit('reverse', undefined, args.length);
  }

  private *call(definition: FunctionDefinition, args: readonly Formula[], position: Position): Work {
    const { name, run, onField, need = definition.needWith?.(args) } = definition;
    if (need) return this.leaf({ kind: 'unavailable', need }, position);
    this.mentions.push({ kind: 'call', name, args });
    if (definition.inspectsField) this.emit('inspect');
    if (onField && (!run || args.length === 1)) {
      for (const [at, argument] of args.entries()) yield [argument, at === 0 ? 'operand' : 'value'];
      this.emit('callOnField', onField, args.length);
    } else if (run) {
      if (definition.least !== definition.most || definition.groupSize) yield* this.lastFirst(args, 'value');
      else for (const argument of args) yield [argument, 'value'];
      this.emit('call', run, args.length);
    } else return yield* this.specialForm(name, args, position);
    if (definition.mayGiveField) this.settle(position);
  }

  private *specialForm(name: string, args: readonly Formula[], position: Position): Work {
    const [first = NOTHING, second = NOTHING] = args;
    switch (name) {
      case 'If':
      case 'Case':
        return yield* this.branches(args, position);
      case 'Choose':
        return yield* this.choices(args, position);
      case 'Evaluate':
        yield [first, 'value'];
        for (const trigger of args.slice(1)) {
          yield [trigger, 'value'];
          this.emit('drop');
        }
        this.emit('evaluate');
        return this.settle(position);
      case 'EvaluationError':
      case 'IsValid':
        this.emit('watchErrors');
        yield [first, 'value'];
        if (name === 'IsValid') this.emit('inspect');
        this.emit(name === 'IsValid' ? 'validity' : 'errorCode');
        return;
      case 'SetPrecision':
      case 'SetRecursion':
        yield [second, 'value'];
        this.emit(name === 'SetPrecision' ? 'setPlaces' : 'setLimit');
        yield [first, 'value'];
        this.emit(name === 'SetPrecision' ? 'restorePlaces' : 'restoreLimit');
        return;
      case 'GetSummary':
        // With itself as the break field, a summary covers the whole found set, as it does anyway.
        if (isSameField(first, second)) return yield [first, 'value'];
        return this.leaf({ kind: 'unavailable', need: 'a sorted found set (GetSummary)' }, position);
      default:
        throw new Error(`${name} has no form in the compiler.`);
    }
  }

  private *branches(args: readonly Formula[], position: Position): Work {
    const ends: Instruction[] = [];
    for (let at = 0; at + 1 < args.length; at += 2) {
      yield [args[at]!, 'value'];
      const skip = this.emit('jumpUnless');
      yield [args[at + 1]!, position];
      ends.push(this.emit('jump'));
      this.land([skip]);
    }
    yield [args.length % 2 === 1 ? args.at(-1)! : NOTHING, position];
    this.land(ends);
  }

  private *choices([index, ...results]: readonly Formula[], position: Position): Work {
    const starts: number[] = [];
    yield [index!, 'value'];
    const ends = [this.emit('choose', starts)];
    for (const result of results) {
      starts.push(this.instructions.length);
      yield [result, position];
      ends.push(this.emit('jump'));
    }
    this.land(ends);
  }

  private declare(key: string): number {
    const slots = this.scope.get(key) ?? [];
    this.scope.set(key, slots);
    slots.push(this.slots);
    return this.slots++;
  }

  private forget(names: ReadonlyMap<string, number>): void {
    for (const key of names.keys()) this.scope.get(key)!.pop();
  }

  /** `names` has the slots of the same `Let` or `While` so far. Binding such a name again changes its value. */
  private *bind(
    bindings: readonly Binding[],
    names = new Map<string, number>(),
  ): Generator<[Formula, Position], Map<string, number>, void> {
    for (const { target, repetition, value } of bindings) {
      yield [value, target.kind === 'variable' ? 'value' : 'operand'];
      if (target.kind === 'variable') {
        if (repetition) yield [repetition, 'value'];
        this.mentions.push(target);
        this.emit('assign', nameKey(target.name), repetition ? 1 : 0);
        continue;
      }
      const key = this.keyOf(target);
      if (!names.has(key)) names.set(key, this.declare(key));
      this.emit('store', undefined, names.get(key));
    }
    return names;
  }

  private *loop({ initial, condition, logic, result }: Node<'while'>, position: Position): Work {
    const names = yield* this.bind(initial);
    const initialCount = names.size;
    const toStart = this.emit('jump');
    const test = this.instructions.length;
    yield [condition, 'value'];
    const exit = this.emit('jumpUnless');
    this.emit('turnLoop');
    yield* this.bind(logic, names);
    this.emit('jump', undefined, test);
    // The names that only the logic binds are empty until it has run. They are known only now, so the start is here.
    this.land([toStart]);
    for (const slot of [...names.values()].slice(initialCount)) {
      this.emit('constant', EMPTY);
      this.emit('store', undefined, slot);
    }
    this.emit('startLoop');
    this.emit('jump', undefined, test);
    this.land([exit]);
    this.emit('endLoop');
    yield [result, position];
    this.forget(names);
  }
}

function isSameField(a: Formula, b: Formula): boolean {
  if (a.kind === 'name' && b.kind === 'name') return nameKey(a.name) === nameKey(b.name);
  if (a.kind !== 'field' || b.kind !== 'field') return false;
  return a.reference.occurrence === b.reference.occurrence && a.reference.field === b.reference.field;
}

const NO_PARAMETERS: readonly string[] = [];
const programs = new WeakMap<Formula, { readonly parameters: readonly string[]; readonly program: Program }>();

/** Compiles a tree once. `parameters` are those of the custom function whose body it is. */
export function programOf(
  formula: Formula,
  source: { customFunction: CustomFunctionFinder },
  parameters = NO_PARAMETERS,
): Program {
  const known = programs.get(formula);
  // The same text, and so the same tree, can be the body of several functions.
  if (known && (known.parameters === parameters || known.parameters.join(';') === parameters.join(';')))
    return known.program;
  const program = new Compiler((target) => source.customFunction(target)).compile(formula, parameters);
  programs.set(formula, { parameters, program });
  return program;
}
