/** Writes a typed tree as SQLite's SQL. */
import { LIMITS } from '../../model/limits.js';
import { REMOTE_WIDTHS } from '../../model/links.js';
import {
  indexName,
  isValueColumn,
  outputColumn,
  ROWID_COLUMN,
  ROWMODID_COLUMN,
  tableName,
  TEXT_COLLATION,
} from '../../model/storage-names.js';
import type { ChangePlan, Columns, ConflictPlan } from '../binding/changes.js';
import {
  contains,
  drawsValues,
  type FramePlan,
  type FromPlan,
  type Infix,
  MIRRORED,
  type QueryPlan,
  type SelectPlan,
  type SortTerm,
  type Term,
  tooComplex,
} from '../binding/terms.js';
import type { Slot, Step } from '../plan.js';
import type { Comparator } from '../syntax/tree.js';

const isField = (term: Term): boolean => term.kind === 'column' && isValueColumn(term.column);

/** Rows that were read through an index on a hidden field would come in that field's order, and so give it away. */
function tableReference({ table, alias, index }: FromPlan & { kind: 'table' }): string {
  const sql = `${tableName(table)} AS ${alias}`;
  if (index !== undefined) return `${sql} ${index ? `INDEXED BY ${indexName(table, index)}` : 'NOT INDEXED'}`;
  const hidden = table.access?.hiddenIndexes ?? [];
  if (hidden.length === 0) return sql;
  if (hidden.some(({ fields }) => table.fields.some(({ id }) => id === fields[0]))) return `${sql} NOT INDEXED`;
  // No statement can search these. SQLite would still scan one that holds every column needed, and none holds this.
  return `(SELECT * FROM ${sql} WHERE ${alias}.${ROWMODID_COLUMN} IS NOT NULL) AS ${alias}`;
}

function frameClause({ unit, bounds, exclusion }: FramePlan): string {
  const written = bounds.map(({ side, distance = 'UNBOUNDED' }) =>
    side === 'CURRENT ROW' ? side : `${distance} ${side}`,
  );
  return `${unit} BETWEEN ${written.join(' AND ')}${exclusion ? ` EXCLUDE ${exclusion}` : ''}`;
}

class Writer {
  private readonly slots: Slot[] = [];
  private readonly variables = new Map<Slot, number>();
  /** Where the addon keeps each shared value. Each place in the SQL has its own, so that none overwrites another's. */
  private readonly registers = new Map<symbol, number>();
  private registerCount = 0;

  /** With `readsSets`, parameters come from the current row of `fm_sets`. */
  constructor(private readonly readsSets = false) {}

  private variable(slot: Slot): string {
    if (!this.variables.has(slot)) this.variables.set(slot, this.slots.push(slot));
    const number = this.variables.get(slot);
    return this.readsSets && slot.kind === 'parameter' ? `fm_set_value(${number})` : `?${number}`;
  }

  finish(sql: string): Step {
    if (sql.length > LIMITS.planCharacters) throw tooComplex();
    return { sql, slots: this.slots };
  }

  private list(terms: readonly Term[]): string {
    return terms.map((term) => this.term(term)).join(', ');
  }

  /** Text is compared as FileMaker compares it, which is also how its indexes are ordered. */
  private collated(term: Term): string {
    return term.type.kind === 'text' ? `${this.term(term)} COLLATE ${TEXT_COLLATION}` : this.term(term);
  }

  /** A bare integer would be taken for a column's position, and so would what SQLite's parser reduces to one. */
  private key(term: Term): string {
    if (term.kind === 'negative' || (term.kind === 'infix' && term.operator !== '->>'))
      return `coalesce(${this.term(term)}, NULL)`;
    return term.kind === 'constant' ? 'NULL' : this.collated(term);
  }

  private order(keys: readonly SortTerm[]): string {
    const written = keys.map(
      ({ term, descending, nulls }) => `${this.key(term)}${descending ? ' DESC' : ''}${nulls ? ` NULLS ${nulls}` : ''}`,
    );
    return written.length > 0 ? `ORDER BY ${written.join(', ')}` : '';
  }

  /**
   * A comparison takes its left side's collation, and a field has the right one. COLLATE is written only where no field
   * can lend it, because SQLite uses no index for an OR that has COLLATE anywhere in it.
   */
  private infix(operator: Infix, left: Term, right: Term): string {
    if (operator in MIRRORED && isField(right) && !isField(left))
      return this.infix(MIRRORED[operator as Comparator], right, left);
    const needsCollation = /^[<>]=?$/.test(operator) && !isField(left);
    return `(${needsCollation ? this.collated(left) : this.term(left)} ${operator} ${this.term(right)})`;
  }

  private aggregate({ name, distinct, window, layout, operands }: Term & { kind: 'aggregate' }): string {
    const { partitionKeys = 0, order = [], frame } = layout ?? {};
    const orderAt = operands.length - order.length;
    const values = operands.slice(0, orderAt - partitionKeys).map((value) => this.collated(value));
    const list = values.length === 0 && name === 'count' ? '*' : `${distinct ? 'DISTINCT ' : ''}${values.join(', ')}`;
    const sorted = this.order(order.map((key, at) => ({ ...key, term: operands[orderAt + at]! })));
    if (!window) return `${name}(${list}${sorted && ` ${sorted}`})`;
    if (window.order) return `${name}(${list}) OVER (${this.order(window.order)} ROWS UNBOUNDED PRECEDING)`;
    const keys = operands.slice(values.length, orderAt).map((key) => this.key(key));
    const clauses = [keys.length > 0 && `PARTITION BY ${keys.join(', ')}`, sorted, frame && frameClause(frame)];
    return `${name}(${list}) OVER (${clauses.filter(Boolean).join(' ')})`;
  }

  private shared(token: symbol, value: Term, body: Term): string {
    const number = this.registerCount++;
    const kept = `fm_keep(${number}, ${this.term(value)})`;
    const outer = this.registers.get(token);
    this.registers.set(token, number);
    const sql = `CASE WHEN ${kept} THEN ${this.term(body)} END`;
    if (outer !== undefined) this.registers.set(token, outer);
    return sql;
  }

  /** What is written binds as tightly as a name, so it can stand anywhere. */
  term(term: Term): string {
    const { operands } = term;
    const first = operands[0]!;
    switch (term.kind) {
      case 'column':
        return `${term.alias}.${term.column}`;
      case 'slot':
        return this.variable(term.slot);
      case 'constant':
        return term.value === null ? 'NULL' : `${term.value}`;
      case 'pending':
        throw new Error('A parameter was left without a type');
      case 'routine':
        return `fm_${term.name}(${this.list(operands)})`;
      case 'builtin':
        if (term.name === '+') return `(+ ${this.term(first)})`;
        return `${term.name === 'row' ? '' : term.name}(${this.list(operands)})`;
      case 'infix':
        return this.infix(term.operator, first, operands[1]!);
      case 'not':
        return `(NOT ${this.term(first)})`;
      case 'negative':
        return `(- ${this.term(first)})`;
      case 'case': {
        const word = (at: number): string => (at % 2 === 1 ? 'THEN' : at === operands.length - 1 ? 'ELSE' : 'WHEN');
        return `CASE ${operands.map((operand, at) => `${word(at)} ${this.term(operand)}`).join(' ')} END`;
      }
      case 'inList':
        return `(${this.term(first)} IN (${this.list(operands.slice(1))}))`;
      case 'shared':
        return this.shared(term.token, first, operands[1]!);
      case 'kept':
        return `fm_kept(${this.registers.get(term.token)})`;
      case 'remembered': {
        const number = this.registerCount++;
        const known = `fm_recall(${number}, ${this.list(operands.slice(1))}) THEN fm_kept(${number})`;
        return `CASE WHEN ${known} ELSE fm_remember(${number}, ${this.term(first)}) END`;
      }
      case 'subquery':
        if (term.use === 'in') return `(${this.term(first)} IN (${this.query(term.query)}))`;
        return `${term.use === 'exists' ? 'EXISTS ' : ''}(${this.query(term.query)})`;
      case 'aggregate':
        return this.aggregate(term);
    }
  }

  from(from: FromPlan): string {
    switch (from.kind) {
      case 'table':
        return tableReference(from);
      case 'common':
        return `${from.name} AS ${from.alias}`;
      case 'derived':
        return `(${this.table(from.query, from.isFenced)}) AS ${from.alias}`;
      case 'hashed':
        return `${from.reader}(${this.list(from.arguments)}) AS ${from.alias}`;
      case 'array':
        return `json_each(${this.term(from.json)}) AS ${from.alias}`;
      case 'remote':
        return this.remote(from);
      case 'join': {
        const left = this.from(from.left);
        const right = from.right.kind === 'join' ? `(${this.from(from.right)})` : this.from(from.right);
        const side = from.isOrdered && from.side === 'INNER' ? 'CROSS' : from.side;
        return `${left} ${side} JOIN ${right}${this.clause('ON', from.on)}`;
      }
    }
  }

  private remote({ alias, request, values, columns, streams }: FromPlan & { kind: 'remote' }): string {
    const width = REMOTE_WIDTHS.find((most) => most >= columns.length);
    if (width === undefined) throw tooComplex();
    const items = columns.map(
      ({ name, isText }, at) => `c${at}${isText ? ` COLLATE ${TEXT_COLLATION}` : ''} AS ${name}`,
    );
    const rows = `SELECT ${items.join(', ')} FROM fm_remote${width}(${this.list([request, values])})`;
    return `(${streams ? rows : `WITH fetched AS MATERIALIZED (${rows}) SELECT * FROM fetched`}) AS ${alias}`;
  }

  clause(word: string, term: Term | undefined): string {
    return term ? ` ${word} ${this.term(term)}` : '';
  }

  private select(select: SelectPlan): string {
    const items = select.items.map((item, at) => `${this.term(item)} AS ${outputColumn(at)}`);
    return [
      `SELECT ${select.distinct ? 'DISTINCT ' : ''}${items.join(', ')}`,
      select.from ? ` FROM ${this.from(select.from)}` : '',
      this.clause('WHERE', select.where),
      select.groupBy ? ` GROUP BY ${select.groupBy.map((key) => this.key(key)).join(', ')}` : '',
      this.clause('HAVING', select.having),
      select.orderBy ? ` ${this.order(select.orderBy)}` : '',
      this.clause('LIMIT', select.limit),
      this.clause('OFFSET', select.offset),
    ].join('');
  }

  /** Without an OFFSET, SQLite would copy an item to each place that reads it, and each would draw its own value. */
  private table(query: QueryPlan, isFenced = false): string {
    return isFenced || drawsValues(query)
      ? `SELECT * FROM (${this.query(query)}) LIMIT -1 OFFSET 0`
      : this.query(query);
  }

  /** SQLite's set operators all group from the left, and take no parentheses. */
  private operand(query: QueryPlan, isLeft: boolean): string {
    const isBare = query.kind === 'select' ? !query.orderBy && !query.limit : isLeft && query.kind === 'compound';
    return isBare ? this.query(query) : `SELECT * FROM (${this.query(query)})`;
  }

  query(query: QueryPlan): string {
    if (query.kind === 'select') return this.select(query);
    if (query.kind === 'compound')
      return `${this.operand(query.left, true)} ${query.operator} ${this.operand(query.right, false)}`;
    const tables = query.tables.map(
      ({ name, query: rows, isMaterialized }) =>
        `${name} AS ${isMaterialized || drawsValues(rows) ? 'MATERIALIZED ' : ''}(${this.query(rows)})`,
    );
    const body = query.body.kind === 'with' ? this.operand(query.body, false) : this.query(query.body);
    return `WITH ${tables.join(', ')} ${body}`;
  }
}

export function writeQuery(query: QueryPlan): Step {
  const writer = new Writer();
  return writer.finish(writer.query(query));
}

/** Counts the rows of a table's sample by which conditions they meet. One more variable takes the sample's runs. */
export function writeSampleQuery(from: FromPlan & { kind: 'table' }, conditions: readonly Term[]): Step {
  const writer = new Writer();
  const outcomes = conditions.map((condition) => `${writer.term(condition)} IS TRUE`).join(', ');
  const rows = `json_each(?) AS runs CROSS JOIN ${tableReference({ ...from, index: null })}`;
  const inRun = `${from.alias}.${ROWID_COLUMN} BETWEEN runs.value ->> 0 AND runs.value ->> 1`;
  const keys = conditions.map((_, at) => at + 1).join(', ');
  return writer.finish(`SELECT ${outcomes}, count(*) FROM ${rows} WHERE ${inRun} GROUP BY ${keys}`);
}

type InsertPlan = ChangePlan & { kind: 'insert' };

const readsRows = ({ columns }: Pick<InsertPlan, 'columns'>): boolean =>
  columns.some(([, value]) => contains(value, ({ kind }) => kind === 'subquery'));

const isParameter = (term: Term): boolean => term.kind === 'slot' && term.slot.kind === 'parameter';

/** A set's value is checked as it is read, and CASE, COALESCE and the like may never read their later operands. */
const maySkipParameter = ({ kind, operands }: Term): boolean =>
  kind !== 'routine' && operands.slice(1).some((operand) => contains(operand, isParameter));

/** Whether one run over all the sets of parameters does just what a run for each would. */
export const canRunOverSets = (change: ChangePlan): change is InsertPlan =>
  change.kind === 'insert' &&
  !change.from &&
  !change.conflict &&
  !change.listsRows &&
  !readsRows(change) &&
  !change.columns.some(([, value]) => contains(value, maySkipParameter));

const settings = (writer: Writer, columns: Columns): string =>
  columns.map(([name, value]) => `${name} = ${writer.term(value)}`).join(', ');

const listing = ({ listsRows }: Pick<ChangePlan, 'listsRows'>): string =>
  listsRows ? ` RETURNING fm_listRow(${ROWID_COLUMN})` : '';

function conflictClause(writer: Writer, { key, columns, where }: ConflictPlan): string {
  const action = columns ? `UPDATE SET ${settings(writer, columns)}${writer.clause('WHERE', where)}` : 'NOTHING';
  return ` ON CONFLICT ${key ? `(${key.join(', ')}) ` : ''}DO ${action}`;
}

function writeInsert({ table, columns, from, conflict, listsRows }: InsertPlan, overSets = false): Step {
  const writer = new Writer(overSets);
  const row = columns.map(([, value]) => writer.term(value)).join(', ');
  const rows = overSets ? 'fm_sets' : from && writer.from(from);
  // Without a WHERE, SQLite would take the ON of ON CONFLICT for a join's.
  const sql = rows ? `SELECT ${row} FROM ${rows}${conflict ? ' WHERE 1' : ''}` : `VALUES (${row})`;
  const names = columns.map(([name]) => name).join(', ');
  const target = `${tableName(table)}${conflict ? ` AS ${conflict.alias}` : ''} (${names})`;
  const ending = `${conflict ? conflictClause(writer, conflict) : ''}${listing({ listsRows })}`;
  return writer.finish(`INSERT INTO ${target} ${sql}${ending}`);
}

/** Inserts a row for each set of parameters. */
export const writeInsertOverSets = (insert: InsertPlan): Step => writeInsert(insert, true);

export function writeChange(change: ChangePlan): Step {
  if (change.kind === 'insert') return writeInsert(change);
  const writer = new Writer();
  const table = tableName(change.table);
  if (change.kind === 'delete')
    return writer.finish(`DELETE FROM ${table} AS ${change.alias}${writer.clause('WHERE', change.where)}`);
  const set = settings(writer, change.columns);
  // With a FROM, SQLite works out every new value before it changes a row, so a subquery sees none of the changes.
  const from = change.from ? ` FROM ${writer.from(change.from)}` : readsRows(change) ? ' FROM (SELECT 1)' : '';
  return writer.finish(
    `UPDATE ${table} AS ${change.alias} SET ${set}${from}${writer.clause('WHERE', change.where)}${listing(change)}`,
  );
}
