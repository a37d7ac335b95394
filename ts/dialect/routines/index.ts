/**
 * The routines that plans call, each as `fm_NAME`. They define what SQL's operators and functions mean. The addon has
 * shortcuts for the common cases of the busiest ones.
 */
import { SqlError } from '../../model/errors.js';
import type { Locale, ValueType } from '../../model/schema.js';
import type { Cell } from '../../model/values/cells.js';
import { holdsNumber, typeOfNumber } from '../../model/values/digits.js';
import { formatNumber, type NumberCell, rangeOf } from '../../model/values/numbers.js';
import { type ConversionRoutine, conversionRoutines } from './conversions.js';
import { CONTAINER_ROUTINES, describeField, type FieldInTable, typeToFit, withRepetitions } from './fields.js';
import { type FormulaRoutine, formulaRoutines, type FormulaRoutines } from './formulas.js';
import { MOMENT_ROUTINES } from './moments.js';
import { NUMBER_ROUTINES } from './numbers.js';
import { ORDERING_ROUTINES } from './ordering.js';
import { JOINING_ROUTINES, TEXT_ROUTINES } from './text.js';

/** What a running change notes of its rows. Lists of ids are JSON. */
export interface ChangedRowLog {
  list(rowId: number): void;
  all(): string;
  /** The rows that were listed since the last call. */
  takeUnchecked(): string;
  deferKey(rowId: number, field: number, value: Cell): void;
}

/** What routines need of the connection that runs them. */
export interface RoutineHost {
  locale(): Locale;
  field(table: number, field: number): FieldInTable;
  /** Gives `given`, or else the field's next serial number. */
  serial(table: number, field: number, given: NumberCell | null): NumberCell;
  setGlobal(table: number, field: number, repetitions: Buffer): void;
  /** The statement stores a value that only this type holds. */
  widen(table: number, field: number, type: ValueType): void;
  formulas(): FormulaRoutines;
  changedRows(): ChangedRowLog;
}

type Body = (...cells: never[]) => Cell;

export interface Routine {
  readonly body: Body;
  /** Otherwise any NULL argument makes the result NULL. */
  readonly takesNull: boolean;
  /** Otherwise it may be run once for all rows, or not at all. */
  readonly hasEffects: boolean;
}

function rowCount(count: NumberCell | null): Cell {
  if (count !== null && typeof count !== 'object' && count >= 0 && rangeOf(count) !== 'native') return count;
  const shown = count === null ? 'NULL' : formatNumber(count);
  throw new SqlError('outOfRange', `A count of rows must be a whole number from 0 up, and ${shown} is not.`);
}

/** For NTILE and NTH_VALUE. */
function rowPlace(place: NumberCell | null): Cell {
  if (typeof place === 'number' && Number.isSafeInteger(place) && place >= 1) return place;
  const shown = place === null ? 'NULL' : formatNumber(place);
  throw new SqlError('outOfRange', `NTILE and NTH_VALUE take a whole number from 1 up, and ${shown} is not.`);
}

const PLAIN_ROUTINES = { ...NUMBER_ROUTINES, ...TEXT_ROUTINES, ...MOMENT_ROUTINES, ...CONTAINER_ROUTINES };
const NULL_TAKING_ROUTINES = { ...JOINING_ROUTINES, ...ORDERING_ROUTINES, withRepetitions, rowCount, rowPlace };

function hostedRoutines(host: RoutineHost) {
  return {
    fitText(text: string, limit: number, table: number, field: number) {
      const type = typeToFit(text, limit, host.field(table, field));
      if (type) host.widen(table, field, type);
      return text;
    },
    fitNumber(number: NumberCell, table: number, field: number) {
      if (!holdsNumber(host.field(table, field).field.type, number)) host.widen(table, field, typeOfNumber(number));
      return number;
    },
  };
}

function effectRoutines(host: RoutineHost) {
  return {
    random: () => Math.random(),
    newUuid: () => crypto.randomUUID().toUpperCase(),
    serial: (table: number, field: number, given: NumberCell | null) => host.serial(table, field, given),
    setGlobal(table: number, field: number, repetitions: Buffer) {
      host.setGlobal(table, field, repetitions);
      return 0;
    },
    refuseEmpty(table: number, field: number): never {
      throw new SqlError('valueRequired', `${describeField(host.field(table, field))} must have a value.`);
    },
    listRow(rowId: number) {
      host.changedRows().list(rowId);
      return 0;
    },
    changedRows: () => host.changedRows().all(),
    uncheckedRows: () => host.changedRows().takeUnchecked(),
    deferKey(rowId: number, field: number, value: Cell) {
      host.changedRows().deferKey(rowId, field, value);
      return null;
    },
    refuseRow(message: string): never {
      throw new SqlError('failsFormula', message);
    },
    refuseSeveralRows(): never {
      throw new SqlError(
        'severalRows',
        'A subquery that stands for one value gave several rows. Narrow it, or use IN.',
      );
    },
  };
}

export type RoutineName =
  | keyof typeof PLAIN_ROUTINES
  | keyof typeof NULL_TAKING_ROUTINES
  | keyof ReturnType<typeof hostedRoutines>
  | keyof ReturnType<typeof effectRoutines>
  | ConversionRoutine
  | FormulaRoutine;

export type RoutineFinder = (name: string) => Routine | undefined;

/** Nothing is made until a routine is asked for, so that connecting stays quick. */
export function routineFinder(host: RoutineHost): RoutineFinder {
  return (name) => {
    const among = (bodies: Record<string, Body>, takesNull = false, hasEffects = false): Routine | undefined =>
      Object.hasOwn(bodies, name) ? { body: bodies[name]!, takesNull, hasEffects } : undefined;
    return (
      among(PLAIN_ROUTINES) ??
      among(NULL_TAKING_ROUTINES, true) ??
      among(hostedRoutines(host)) ??
      among(effectRoutines(host), true, true) ??
      among(conversionRoutines(() => host.locale())) ??
      among(
        formulaRoutines(() => host.formulas()),
        true,
        true,
      )
    );
  };
}

/** Each aggregate folds its values with a routine. */
export const AGGREGATE_ROUTINES: Readonly<Record<string, Body>> = {
  sum: NUMBER_ROUTINES.add,
  minimum: NUMBER_ROUTINES.least,
  maximum: NUMBER_ROUTINES.greatest,
};
