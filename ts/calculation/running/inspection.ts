/** What a formula reaches, told without running it. */
import type { Locale } from '../../model/schema.js';
import type {
  ConnectionSelector,
  CustomFunctionFinder,
  DesignFunction,
  FieldName,
  FieldReference,
} from '../environment.js';
import { findSelector } from '../functions/selectors.js';
import { findBareFunction, findFunction } from '../functions/table.js';
import { FormulaError } from '../limits.js';
import { readFieldName } from '../syntax/quoting.js';
import { parseText } from '../syntax/text-parser.js';
import type { Formula } from '../syntax/tree.js';
import { programOf } from './compiler.js';

/** Each list has no repeats. All but `ownFields` cover the custom functions that the formula calls, and theirs. */
export interface Reach {
  readonly fields: readonly FieldReference[];
  /** Those written in the formula itself. */
  readonly ownFields: readonly FieldReference[];
  /** The fields of a formula that came as text, and those in constant text for `GetField` and `Evaluate`. */
  readonly fieldNames: readonly FieldName[];
  /** Whether `GetField` or `Evaluate` is given text that only running can tell. It may then reach anything. */
  readonly readsUnknownFields: boolean;
  readonly usesSql: boolean;
  /** The built-in functions that it calls, by their documented names: `Sum`, `Get(UUID)`. */
  readonly functions: readonly string[];
  /** What it asks of `Environment.get`. */
  readonly selectors: readonly ConnectionSelector[];
  readonly designFunctions: readonly DesignFunction[];
  /** Whether it rests on chance, the clock or `$$` variables. */
  readonly isVolatile: boolean;
  /** What it needs and cannot have, each as the end of the sentence "it needs ...". */
  readonly needs: readonly string[];
}

class Inspector {
  readonly fields = new Map<string, FieldReference>();
  readonly fieldNames = new Map<string, FieldName>();
  readonly selectors = new Set<ConnectionSelector>();
  readonly designFunctions = new Set<DesignFunction>();
  readonly needs = new Set<string>();
  readonly functions = new Set<string>();
  readonly flags = { readsUnknownFields: false, usesSql: false, isVolatile: false };
  /** The formulas found so far, each with its parameters. It grows while it is walked. */
  readonly formulas = new Map<Formula, readonly string[] | undefined>();

  constructor(
    readonly customFunction: CustomFunctionFinder,
    private readonly locale: Locale | undefined,
  ) {}

  visit(formula: Formula, parameters?: readonly string[]): void {
    for (const node of programOf(formula, this, parameters).mentions) this.note(node);
  }

  private note(node: Formula): void {
    if (node.kind === 'field') this.fields.set(`${node.reference.occurrence} ${node.reference.field}`, node.reference);
    else if (node.kind === 'unavailable') this.needs.add(node.need);
    else if (node.kind === 'variable') this.flags.isVolatile ||= node.name.startsWith('$$');
    else if (node.kind === 'call') this.noteCall(node.name, node.args[0]);
    else if (node.kind === 'get') this.noteSelector(node.selector);
    else if (node.kind === 'name' && !(node.occurrence === undefined && this.follow(node.name))) this.noteName(node);
    else if (node.kind === 'custom' && !this.follow(node.target) && typeof node.target === 'number')
      this.needs.add(`a custom function that is missing (id ${node.target})`);
  }

  private follow(target: number | string): boolean {
    const custom = this.customFunction(target);
    if (custom) this.formulas.set(custom.body, custom.parameters);
    return custom !== undefined;
  }

  private noteName({ occurrence, name }: Partial<FieldName> & { name: string }): void {
    this.fieldNames.set(`${occurrence ?? ''}::${name}`, { occurrence, name });
  }

  private noteSelector(name: string): void {
    const { need, asks, isVolatile = false } = findSelector(name)!;
    if (need) this.needs.add(need);
    this.functions.add(`Get(${name})`);
    if (asks) this.selectors.add(asks);
    this.flags.isVolatile ||= isVolatile;
  }

  private noteCall(name: string, first: Formula | undefined): void {
    const { design, usesSql = false, isVolatile = false } = findFunction(name) ?? findBareFunction(name)!;
    this.functions.add(name);
    if (design) this.designFunctions.add(design);
    this.flags.usesSql ||= usesSql;
    this.flags.isVolatile ||= isVolatile;
    if (name !== 'GetField' && name !== 'Evaluate') return;
    if (first?.kind !== 'text') this.flags.readsUnknownFields = true;
    else if (name === 'GetField') this.noteName(readFieldName(first.text));
    else this.noteText(first.text);
  }

  private noteText(text: string): void {
    try {
      const formula = parseText(text, this.locale);
      if (!this.formulas.has(formula)) this.formulas.set(formula, undefined);
    } catch (error) {
      if (!(error instanceof FormulaError)) throw error;
      this.needs.add('to evaluate a text that is past the limit on tokens');
    }
  }
}

/** `locale` is the file's, for the numbers in constant text for `Evaluate`. */
export function inspect(formula: Formula, customFunction: CustomFunctionFinder, locale?: Locale): Reach {
  const found = new Inspector(customFunction, locale);
  found.visit(formula);
  const ownFields = [...found.fields.values()];
  for (const [body, parameters] of found.formulas) found.visit(body, parameters);
  return {
    ...found.flags,
    ownFields,
    fields: [...found.fields.values()],
    fieldNames: [...found.fieldNames.values()],
    selectors: [...found.selectors],
    designFunctions: [...found.designFunctions],
    needs: [...found.needs],
    functions: [...found.functions],
  };
}
