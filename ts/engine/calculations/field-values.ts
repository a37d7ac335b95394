/** Gives any field's value in any record: stored, global, calculated or summarized. */
import {
  asText,
  EMPTY,
  fromCell,
  fromText,
  inspect,
  isEmpty,
  isError,
  kindOf,
  type Value,
} from '../../calculation/index.js';
import { toCell } from '../../calculation/values/cells.js';
import { formulaTree } from '../../filemaker/formulas.js';
import { type BaseTable, type Field, quoteName, US_LOCALE } from '../../model/schema.js';
import type { FieldIds, FileFormula } from '../../model/solution.js';
import { unpackRepetitions } from '../../model/values/repetitions.js';
import type { Calculator } from './calculator.js';
import { Postponed, Postponements } from './postponement.js';
import { RecordContext } from './record-context.js';
import type { RecordSet } from './record-sets.js';
import type { Row } from './rows.js';
import { summaryValue } from './summaries.js';
import type { Viewpoint } from './viewpoint.js';

/** Calculations that read calculations nest on the JavaScript stack only so deep. */
const MOST_NESTED = 40;
const VALUES_A_GENERATION = 20_000;

/** A formula, with what is needed each time that it runs. */
interface Prepared {
  readonly viewpoint: Viewpoint;
  readonly tree: ReturnType<typeof formulaTree>;
  readonly usesSelf: boolean;
  /** It reads only stored fields of its own record, so it is cheap and cannot come back to itself. */
  readonly isLeaf: boolean;
}

export class FieldValues {
  private readonly prepared = new WeakMap<FileFormula, Prepared>();
  /** Worked-out values, of which the older generation is dropped when the newer is full. */
  private newer = new Map<string, Value>();
  private older = new Map<string, Value>();
  private keptSize = 0;
  private readonly underWay = new Set<string>();
  private readonly postponements = new Postponements(() =>
    this.calculator.refusal('its calculations refer to one another in a circle, or too deeply'),
  );
  private readonly globals = new Map<Field, ReturnType<typeof unpackRepetitions>>();

  constructor(private readonly calculator: Calculator) {}

  forget(): void {
    this.newer.clear();
    this.older.clear();
    this.globals.clear();
  }

  /** Runs work that reads fields. It may be started several times, so it must change nothing. */
  settle<Result>(work: () => Result): Result {
    if (this.underWay.size > 0) return work();
    try {
      return work();
    } catch (error) {
      if (error instanceof Postponed) return this.postponements.finish(work, error);
      throw error;
    }
  }

  of(row: Row, field: Field, repetition: number, found?: RecordSet): Value {
    const { table } = row.rows;
    if (field.global) return this.ofGlobal(table, field, repetition);
    this.calculator.tick();
    if (field.unavailable !== undefined || field.formula) throw this.unreadable(field);
    if (field.summary) return repetition === 1 ? summaryValue(this.calculator, row, field, found) : EMPTY;
    if (field.unstored) return this.calculated(table, row, field, repetition, found);
    const { kind } = field.type;
    const typed = kind === 'text' ? undefined : row.typed(field, repetition);
    const cell = row.cell(field, repetition);
    if (kind === 'container' && cell === null && typed !== undefined)
      throw this.calculator.refusal(`it needs the contents of ${quoteName(field.name)}, which are not in the file`);
    return fromCell(cell, kind, this.calculator.localeOf(table), typed);
  }

  ofGlobal(table: BaseTable, field: Field, repetition: number): Value {
    if (field.unavailable !== undefined) throw this.unreadable(field);
    if (field.unstored) return this.calculated(table, undefined, field, repetition);
    if (!this.globals.has(field)) this.globals.set(field, unpackRepetitions(this.calculator.globalOf(table, field)));
    return fromCell(this.globals.get(field)!.get(repetition) ?? null, field.type.kind, this.calculator.localeOf(table));
  }

  usesSelf(table: BaseTable, formula: FileFormula): boolean {
    return this.prepare(table, formula).usesSelf;
  }

  /** `self` is the field that an auto-enter or validation formula belongs to. */
  run(
    table: BaseTable,
    row: Row | undefined,
    formula: FileFormula,
    repetition: number,
    found?: RecordSet,
    self?: Field,
  ): Value {
    const { viewpoint, tree, usesSelf } = this.prepare(table, formula);
    const record = new RecordContext(this.calculator, viewpoint, row, found);
    const options = { record, repetition, emptyIfFieldsAreEmpty: formula.skipsEmpty };
    if (!usesSelf || !self || !row) return viewpoint.part.evaluate(tree, options);
    const selfField = { occurrence: viewpoint.occurrence, field: self.id };
    return viewpoint.part.evaluate(tree, { ...options, self: this.of(row, self, repetition), selfField });
  }

  /** A result as the field holds it. FileMaker does not clean it, so a number field may have `1 match`. */
  asFieldValue(table: BaseTable, { type: { kind } }: Field, result: Value): Value {
    if (kindOf(result) === kind || isError(result)) return result;
    const locale = this.calculator.localeOf(table);
    const isText = kind === 'text' || isEmpty(result) || kindOf(result) === 'text';
    return isText
      ? fromText(asText(result, locale), kind, locale)
      : fromCell(toCell(result, kind, locale), kind, locale);
  }

  private calculated(
    table: BaseTable,
    row: Row | undefined,
    field: Field,
    repetition: number,
    found?: RecordSet,
  ): Value {
    const formula = field.calculation!;
    if (repetition > field.repetitions) return EMPTY;
    if (this.prepare(table, formula).isLeaf)
      return this.asFieldValue(table, field, this.run(table, row, formula, repetition, found));
    const key = `${table.id} ${field.id} ${row?.id} ${repetition}`;
    const isKept = !formula.usesFoundSet || found === undefined;
    const keptKey = isKept ? key : `${key} ${found.fingerprint}`;
    const known = this.newer.get(keptKey) ?? this.older.get(keptKey) ?? this.postponements.awaited?.get(keptKey);
    if (known !== undefined) return known;
    if (this.underWay.has(key))
      throw this.calculator.refusal(`the calculation ${quoteName(field.name)} needs its own result`);
    if (this.underWay.size >= MOST_NESTED)
      throw new Postponed(keptKey, () => this.calculated(table, row, field, repetition, found));
    this.underWay.add(key);
    try {
      return this.keep(keptKey, this.asFieldValue(table, field, this.run(table, row, formula, repetition, found)));
    } finally {
      this.underWay.delete(key);
    }
  }

  private keep(key: string, value: Value): Value {
    this.keptSize +=
      kindOf(value) === 'text' ? 1 + (asText(value, US_LOCALE).length >> 8) : kindOf(value) === 'container' ? 1000 : 1;
    if (this.keptSize > VALUES_A_GENERATION) {
      this.older = this.newer;
      this.newer = new Map();
      this.keptSize = 0;
    }
    this.newer.set(key, value);
    return value;
  }

  private prepare(table: BaseTable, formula: FileFormula): Prepared {
    const known = this.prepared.get(formula);
    if (known) return known;
    const viewpoint = this.calculator.viewpointOf(table, formula.context);
    const tree = formulaTree(formula);
    const usesSelf = inspect(tree, viewpoint.part.customFunction, viewpoint.part.locale).functions.includes('Self');
    const isOwnStored = ([tableId, id]: FieldIds): boolean =>
      tableId === table.id && table.fields.some((field) => field.id === id && !field.unstored);
    const isLeaf = !formula.readsAnything && !formula.isVolatile && formula.reads.every(isOwnStored);
    const prepared = { viewpoint, tree, usesSelf, isLeaf };
    this.prepared.set(formula, prepared);
    return prepared;
  }

  private unreadable({ name, unavailable }: Field): Error {
    return this.calculator.refusal(
      `it needs ${quoteName(name)}, and ${unavailable ?? 'a formula cannot read what SQL calculates'}`,
    );
  }
}
