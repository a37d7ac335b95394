/** All that the evaluations under way hold. They share one stack, so that one count covers them. */
import { countKept, requireMemory } from '../../model/workload.js';
import { spend } from '../budget.js';
import { FieldOperand, type Operand } from '../functions/definition.js';
import { checkLimit } from '../limits.js';
import { sizeOf, type Value } from '../values/value.js';

export const stack: Operand[] = [];

/** `$` variables. They last until the outermost evaluation ends, so that no row's value rests on the row before. */
export const localVariables = new Map<string, Value>();

/** A text or container of this size is counted once, however many hold it. */
const LARGE = 256;
const SIZE_OF_A_VARIABLE = 256;

/**
 * V8 keeps a part of a text as a pointer into the whole, and a joined text as a tree of its parts. Either can take far
 * more memory than its length tells, whereas this copy takes no more.
 */
export function compacted(text: string): string {
  return ` ${text}`.slice(1);
}

const globalCharacters = new WeakMap<Map<string, Value>, number>();

/** `$$` variables outlast the statement and its budget, so each change of them is counted. `undefined` clears one. */
export function setGlobal(variables: Map<string, Value>, name: string, value: Value | undefined): void {
  const sizeWith = (held: Value | undefined): number =>
    held === undefined ? 0 : SIZE_OF_A_VARIABLE / 2 + name.length + sizeOf(held);
  const growth = sizeWith(value) - sizeWith(variables.get(name));
  const total = (globalCharacters.get(variables) ?? 0) + growth;
  checkLimit('globalCharacters', total);
  countKept(growth);
  globalCharacters.set(variables, total);
  if (value === undefined) variables.delete(name);
  else variables.set(name, value);
}

export function checkMemory(globalVariables: Map<string, Value>): void {
  const seen = new Map<number, Value>();
  let total = 0;
  /** Gives the equal value that has been counted, if there is one, to be held in place of this. */
  function count(value: Value): Value {
    const size = sizeOf(value);
    const earlier = size < LARGE ? undefined : seen.get(size);
    if (earlier === value) return earlier;
    if (size >= LARGE) seen.set(size, value);
    total += size;
    checkLimit('heldCharacters', total);
    // Reading a character makes V8 join the parts of a text, each of which took 32 bytes.
    if (typeof value === 'string') value.charCodeAt(0);
    return value;
  }
  stack.forEach((operand, at) => {
    if (operand instanceof FieldOperand) count(operand.value ?? '');
    else stack[at] = count(operand);
  });
  for (const variables of [localVariables, globalVariables]) {
    for (const [name, value] of variables) {
      total += SIZE_OF_A_VARIABLE + name.length;
      if (sizeOf(value) < LARGE) total += sizeOf(value);
      else variables.set(name, count(value));
    }
  }
  checkLimit('heldCharacters', total);
  requireMemory(2 * total);
  spend(stack.length / 32 + (localVariables.size + globalVariables.size) / 4);
}
