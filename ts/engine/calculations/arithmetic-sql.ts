/**
 * Writes the plainest formulas as SQLite's SQL: sums, differences, products and `Round` of number fields, and `Sum`
 * over one relationship. FileMaker's arithmetic and SQL's are both exact while no value is empty and none has over 16
 * decimals. The SQL gives NULL for any other record, and the formula then runs as usual.
 */
import type { Formula } from '../../calculation/index.js';
import { formulaTree } from '../../filemaker/formulas.js';
import { type BaseTable, type Field, isStored } from '../../model/schema.js';
import { tableName, valueColumn } from '../../model/storage-names.js';
import type { Cell } from '../../model/values/cells.js';
import { parseNumber } from '../../model/values/numbers.js';
import type { Calculator } from './calculator.js';
import type { Target, Viewpoint } from './viewpoint.js';

/** Three fields may then be multiplied. */
const PLACES_A_FIELD = 5;
const MOST_PLACES = 16;
/** With operands of 15 digits, this keeps every result within what FileMaker multiplies. It also ends a circle. */
const MOST_NODES = 40;
const SHORT_NUMBER = /^\d{0,15}(?:\.(\d{1,9}))?$/;
const ROUTINES: Partial<Record<string, string>> = { '+': 'fm_add', '-': 'fm_subtract', '*': 'fm_multiply' };

/** The alias of the table whose field it is. */
export const OWN = 'own';

interface Operand {
  readonly sql: string;
  /** The most decimals that it can have. */
  readonly places: number;
}

/** The record that a part of the formula reads, and the columns that it reads there. */
interface Reading {
  readonly alias: string;
  readonly columns: Set<string>;
}

function guarded({ sql }: Operand, { columns }: Reading): string {
  const tests = [...columns].map(
    (column) =>
      `${column} BETWEEN -1e15 AND 1e15 AND round(${column} * 1e${PLACES_A_FIELD}) / 1e${PLACES_A_FIELD} = ${column}`,
  );
  return tests.length === 0 ? sql : `CASE WHEN ${tests.join(' AND ')} THEN ${sql} END`;
}

class Writer {
  readonly constants: Cell[] = [];
  private nodes = 0;

  constructor(private readonly calculator: Calculator) {}

  field(table: BaseTable, field: Field, reading: Reading): Operand | undefined {
    const { type, global, repetitions, unavailable, unstored, calculation } = field;
    if (type.kind !== 'number' || global || repetitions > 1 || unavailable !== undefined) return undefined;
    if (unstored && calculation)
      return this.node(formulaTree(calculation), this.calculator.viewpointOf(table, calculation.context), reading);
    if (!isStored(field)) return undefined;
    const sql = `${reading.alias}.${valueColumn(field)}`;
    reading.columns.add(sql);
    return { sql, places: PLACES_A_FIELD };
  }

  private node(node: Formula, viewpoint: Viewpoint, reading: Reading): Operand | undefined {
    if (++this.nodes > MOST_NODES) return undefined;
    if (node.kind === 'number') return this.constant(node.digits);
    if (node.kind === 'field') {
      const target = viewpoint.resolve(node.reference);
      return target?.isRelated === false ? this.field(target.table, target.definition, reading) : undefined;
    }
    if (node.kind === 'binary') {
      const routine = ROUTINES[node.operator];
      const left = routine ? this.node(node.left, viewpoint, reading) : undefined;
      const right = left && this.node(node.right, viewpoint, reading);
      if (!left || !right) return undefined;
      const places = node.operator === '*' ? left.places + right.places : Math.max(left.places, right.places);
      return places > MOST_PLACES ? undefined : { sql: `${routine}(${left.sql}, ${right.sql})`, places };
    }
    if (node.kind !== 'call') return undefined;
    const [first, second] = node.args;
    if (node.name === 'Sum' && first?.kind === 'field' && !second && reading.alias === OWN)
      return this.sum(viewpoint.resolve(first.reference), viewpoint);
    if (node.name !== 'Round' || second?.kind !== 'number' || !/^\d$/.test(second.digits)) return undefined;
    const rounded = this.node(first!, viewpoint, reading);
    return rounded && { sql: `fm_round(${rounded.sql}, ${second.digits})`, places: Number(second.digits) };
  }

  private constant(digits: string): Operand | undefined {
    const match = SHORT_NUMBER.exec(digits);
    const cell = match && parseNumber(digits);
    return match && cell !== undefined
      ? { sql: `?${this.constants.push(cell)}`, places: match[1]?.length ?? 0 }
      : undefined;
  }

  private sum(target: Target | undefined, { part }: Viewpoint): Operand | undefined {
    if (typeof target?.route !== 'object' || target.route.length !== 1) return undefined;
    const reading = { alias: 'far', columns: new Set<string>() };
    const term = this.field(target.table, target.definition, reading);
    const clauses = term && part.matcher(target.route[0]!).plainMatchesOf(OWN);
    if (!term || !clauses) return undefined;
    // OFFSET keeps SQLite from merging the two selects, and so from working each term out twice.
    const terms = `SELECT ${guarded(term, reading)} AS term
      FROM ${tableName(target.table)} far ${clauses} LIMIT -1 OFFSET 0`;
    const sql = `(SELECT CASE WHEN count(*) = count(term) THEN fm_sum(term) END FROM (${terms}))`;
    return { sql, places: term.places };
  }
}

/** The constants are the first parameters. Gives nothing for a formula that is not of this kind. */
export function arithmeticSql(
  calculator: Calculator,
  table: BaseTable,
  field: Field,
): { readonly sql: string; readonly constants: readonly Cell[] } | undefined {
  const writer = new Writer(calculator);
  const reading = { alias: OWN, columns: new Set<string>() };
  const result = writer.field(table, field, reading);
  return result && { sql: guarded(result, reading), constants: writer.constants };
}
