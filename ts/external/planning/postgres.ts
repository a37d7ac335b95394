/** Writes the typed tree as PostgreSQL's SQL, wherever that means exactly the same. */
import { isSame } from '../../dialect/binding/grouping.js';
import {
  type FromPlan,
  isGrouped,
  type QueryPlan,
  type SelectPlan,
  type SortTerm,
  type Term,
} from '../../dialect/binding/terms.js';
import { isCorrelated } from '../../dialect/optimizing/trees.js';
import type { LinkedColumn } from '../../model/links.js';
import { outputColumn } from '../../model/storage-names.js';
import { postgresValue, postgresZoned, quoted, quotedPath } from '../names.js';
import { type ArgumentKind, whereClause } from '../requests.js';
import { POSTGRES_TYPES } from '../running/sending.js';
import { AGGREGATES, numeric, ROUTINES, textKey, textOfKey } from './postgres-operations.js';
import {
  argumentKind,
  conjuncts,
  FORM_KINDS,
  isCondition,
  isConstant,
  isLinked,
  isLiteral,
  type LinkedTable,
  outputsOf,
  RequestArguments,
} from './terms.js';

/** Thrown where PostgreSQL might give another answer. */
class Declined extends Error {}
const DECLINED = new Declined();

export function decline(): never {
  throw DECLINED;
}

/** PostgreSQL's driver takes 32,767 parameters, and join keys need their share. */
const MOST_ARGUMENTS = 20_000;

export class PostgresWriter {
  readonly arguments = new RequestArguments();
  readonly tables: LinkedTable[] = [];
  private readonly relations = new Map<string, LinkedTable | readonly Term[]>();
  /** Set in the clauses that follow GROUP BY. PostgreSQL knows a key there only by its very text. */
  private groupKeys: readonly (readonly [Term, string])[] | undefined;
  /** Within CASE and COALESCE, where a constant that fails must do so only if it is reached. */
  private isLazy = false;
  private expanding: readonly string[] = [];

  constructor(private readonly commonTables: ReadonlyMap<string, QueryPlan>) {}

  /** Gives nothing if `write` declines. */
  attempt<Written>(write: () => Written): Written | undefined {
    const { groupKeys, isLazy, expanding } = this;
    const [count, tables] = [this.arguments.terms.length, this.tables.length];
    try {
      return write();
    } catch (error) {
      if (error !== DECLINED) throw error;
      [this.groupKeys, this.isLazy, this.expanding, this.tables.length] = [groupKeys, isLazy, expanding, tables];
      this.arguments.terms.length = this.arguments.kinds.length = count;
      return undefined;
    }
  }

  /** The source's column that a term reads as it is. */
  column(term: Term): (LinkedColumn & { sql: string }) | undefined {
    const table = term.kind === 'column' ? this.relations.get(term.alias) : undefined;
    if (term.kind !== 'column' || !table || !('link' in table)) return undefined;
    const column = table.link.columns[term.column];
    return column && { ...column, sql: `${term.alias}.${quoted(table.link, column.name)}` };
  }

  value(term: Term): string {
    const key = this.groupKey(term);
    if (key) return key;
    const kind = argumentKind(term);
    if (term.kind === 'constant' && term.value === null) return kind ? `CAST(NULL AS ${POSTGRES_TYPES[kind]})` : 'NULL';
    if (term.kind === 'constant' && kind === 'number') return `(${term.value})`;
    if (!kind) decline();
    if (isConstant(term)) {
      if ((this.isLazy && term.operands.length > 0) || this.arguments.terms.length >= MOST_ARGUMENTS) decline();
      return this.arguments.add(term, kind);
    }
    return isCondition(term) ? `CAST(${this.condition(term)} AS integer)` : this.operation(term, kind);
  }

  /** `isFilter` says that unknown and false come to the same, which lets a text column stand bare, for its index. */
  condition(given: Term, isFilter = false): string {
    const term = given.plain ?? given;
    if (!isCondition(term) || isConstant(term) || this.groupKey(given)) return `(${this.value(given)} <> 0)`;
    const [first, second, third] = term.operands as [Term, Term, Term?];
    switch (term.kind) {
      case 'not':
        return `(NOT ${this.condition(first)})`;
      case 'inList':
        return this.inList(first, term.operands.slice(1), isFilter);
      case 'routine':
        // An empty text matches '%' there, so the column cannot stand bare.
        return third ? decline() : `(${this.value(first)} LIKE ${this.value(second)} ESCAPE '')`;
      case 'subquery':
        return term.use === 'in'
          ? `(${this.value(first)} IN ${this.subquery(term)})`
          : `(EXISTS ${this.subquery(term)})`;
      case 'infix':
        return this.infix(term.operator, first, second, isFilter);
      default:
        return decline();
    }
  }

  from(from: FromPlan | undefined): string {
    switch (from?.kind) {
      case 'table': {
        const { table, alias } = from;
        if (!isLinked(table) || table.link.product !== 'postgresql') decline();
        if (this.tables.some(({ link }) => link.source !== table.link.source)) decline();
        this.tables.push(table);
        this.relations.set(alias, table);
        return `${quotedPath(table.link, table.link.path)} AS ${alias}`;
      }
      case 'common': {
        const { expanding } = this;
        if (expanding.includes(from.name)) decline();
        this.expanding = [...expanding, from.name];
        const sql = this.from({
          kind: 'derived',
          alias: from.alias,
          query: this.commonTables.get(from.name) ?? decline(),
        });
        this.expanding = expanding;
        return sql;
      }
      case 'derived':
        this.relations.set(from.alias, outputsOf(from.query));
        return `(${this.query(from.query)}) AS ${from.alias}`;
      case 'join': {
        // PostgreSQL refuses a FULL JOIN on anything but equality.
        if (from.side === 'FULL') decline();
        const [left, right] = [this.from(from.left), this.from(from.right)];
        const on = from.on ? this.condition(from.on, true) : 'TRUE';
        return `${left} ${from.side} JOIN ${from.right.kind === 'join' ? `(${right})` : right} ON ${on}`;
      }
      default:
        return decline();
    }
  }

  /** From here on, the keys stand for their terms. */
  groupBy(keys: readonly Term[]): string {
    const count = this.arguments.terms.length;
    const written = keys.map((key) => [key, isConstant(key) ? decline() : this.value(key)] as const);
    // Each parameter is another expression to PostgreSQL, whatever its value.
    if (this.arguments.terms.length > count) decline();
    this.groupKeys = written;
    return keys.length > 0 ? ` GROUP BY ${written.map(([, sql]) => sql).join(', ')}` : '';
  }

  /** ORDER BY, LIMIT and OFFSET. */
  ending({ from, orderBy = [], limit, offset }: SelectPlan): string {
    const sorted = ({ term, descending, nulls }: SortTerm): string => {
      const value = term.kind === 'routine' && term.name === 'orderKey' ? term.operands[0]! : term;
      const column = this.column(value);
      // An index gives NULL last, so asking for it first would rule the index out.
      const isNeverNull = from?.kind === 'table' && column?.notNull && FORM_KINDS[column.form] !== 'text';
      const place = isNeverNull ? '' : ` NULLS ${nulls ?? (descending ? 'LAST' : 'FIRST')}`;
      return `${this.bare(value, 'zonedTimestamp') ?? this.ordered(value)}${descending ? ' DESC' : ''}${place}`;
    };
    const keys = orderBy.filter(({ term }) => !isConstant(term)).map(sorted);
    const isEndless = !limit || (limit.kind === 'constant' && limit.value === -1);
    return [
      keys.length > 0 ? ` ORDER BY ${keys.join(', ')}` : '',
      isEndless ? '' : ` LIMIT ${this.value(limit)}`,
      offset ? ` OFFSET ${this.value(offset)}` : '',
    ].join('');
  }

  private groupKey(term: Term): string | undefined {
    return this.groupKeys?.find(([key]) => isSame(key, term) && argumentKind(key) === argumentKind(term))?.[1];
  }

  /** A column of this form without the conversion that `value` gives it, which would rule out its index. */
  private bare(term: Term, form: 'text' | 'zonedTimestamp'): string | undefined {
    const column = this.groupKeys ? undefined : this.column(term);
    return column?.form === form && FORM_KINDS[form] === argumentKind(term) ? column.sql : undefined;
  }

  private ordered(term: Term): string {
    return term.type.kind === 'text' ? textKey(this.value(term)) : this.value(term);
  }

  private inList(sought: Term, members: readonly Term[], isFilter: boolean): string {
    const areConstant = members.every(isConstant);
    const zoned = areConstant && this.bare(sought, 'zonedTimestamp');
    const column = zoned || (isFilter && areConstant && this.bare(sought, 'text')) || this.value(sought);
    const values = this.alike(sought, members).map((sql) => (zoned && sql !== 'NULL' ? postgresZoned(sql) : sql));
    return `(${column} IN (${values.join(', ')}))`;
  }

  /** Compares a `timestamptz` column as it is stored, with another or a constant. Gives nothing for other terms. */
  private zonedComparison(operator: string, sides: readonly [Term, Term]): string | undefined {
    const columns = sides.map((side) => this.bare(side, 'zonedTimestamp'));
    if (!columns.some(Boolean) || !sides.every((side, at) => columns[at] ?? isConstant(side))) return undefined;
    return `(${sides.map((side, at) => columns[at] ?? postgresZoned(this.value(side))).join(` ${operator} `)})`;
  }

  /** The binder may give a term another kind without converting it, as a date is its day number in SQLite. */
  private alike(model: Term, terms: readonly Term[]): string[] {
    const isAlike = (term: Term): boolean => term.type.kind === 'null' || argumentKind(term) === argumentKind(model);
    return terms.map((term) => (isAlike(term) ? this.value(term) : decline()));
  }

  private infix(operator: string, left: Term, right: Term, isFilter: boolean): string {
    if (operator === 'AND' || operator === 'OR')
      return `(${this.condition(left, isFilter)} ${operator} ${this.condition(right, isFilter)})`;
    if (operator.startsWith('IS') && right.kind === 'constant' && right.value === null)
      return `(${this.bare(left, 'zonedTimestamp') ?? this.value(left)} ${operator} NULL)`;
    if (argumentKind(left) !== argumentKind(right)) decline();
    if (operator.startsWith('IS'))
      return `(${this.value(left)} IS ${operator === 'IS' ? 'NOT ' : ''}DISTINCT FROM ${this.value(right)})`;
    const zoned = this.zonedComparison(operator, [left, right]);
    if (zoned) return zoned;
    if (operator !== '=' && operator !== '<>') return `(${this.ordered(left)} ${operator} ${this.ordered(right)})`;
    const [first, second] = [left, right].map((side) =>
      isFilter && operator === '=' ? this.bare(side, 'text') : undefined,
    );
    if (first && second) return `(${first} = ${second} AND ${first} <> '')`;
    return `(${first ?? this.value(left)} ${operator} ${second ?? this.value(right)})`;
  }

  private operation(term: Term, kind: ArgumentKind): string {
    const { operands } = term;
    switch (term.kind) {
      case 'column': {
        const column = this.column(term);
        if (column) return FORM_KINDS[column.form] === kind ? postgresValue(column.sql, column.form) : decline();
        const outputs = this.relations.get(term.alias);
        const output = outputs && !('link' in outputs) ? outputs[Number(term.column.slice(1))] : undefined;
        return output && argumentKind(output) === kind ? `${term.alias}.${term.column}` : decline();
      }
      case 'negative':
        return `(- ${numeric(this.alike(term, operands)[0]!)})`;
      case 'routine': {
        const write = kind === 'number' ? ROUTINES[term.name] : undefined;
        const takes = /^(year|month|dayOfMonth)$/.test(term.name) ? 'date' : 'number';
        if (!write || operands.some((operand) => argumentKind(operand) !== takes)) decline();
        // A NULL count of places would pass through greatest and least.
        if (/^(round|truncate)$/.test(term.name) && !isLiteral(operands[1]!)) decline();
        return write(...operands.map((operand) => this.value(operand)));
      }
      case 'builtin':
        return term.name !== 'coalesce' && term.name !== 'nullif'
          ? decline()
          : this.lazily(() => `${term.name}(${this.alike(term, operands).join(', ')})`);
      case 'case': {
        const part = (operand: Term, at: number): string =>
          at % 2 === 0 && at < operands.length - 1
            ? `WHEN ${this.condition(operand)}`
            : `${at % 2 === 1 ? 'THEN' : 'ELSE'} ${this.alike(term, [operand])[0]}`;
        return this.lazily(() => `CASE ${operands.map(part).join(' ')} END`);
      }
      case 'subquery':
        return argumentKind(outputsOf(term.query)[0]!) === kind ? this.subquery(term) : decline();
      case 'aggregate':
        return this.aggregate(term, kind);
      default:
        return decline();
    }
  }

  private lazily(write: () => string): string {
    const { isLazy } = this;
    this.isLazy = true;
    const sql = write();
    this.isLazy = isLazy;
    return sql;
  }

  private aggregate(term: Term & { kind: 'aggregate' }, kind: ArgumentKind): string {
    const name = AGGREGATES[term.name];
    if (!name || term.window || term.layout) decline();
    const [operand] = term.operands;
    if (!operand) return 'count(*)';
    if (name !== 'count' && argumentKind(operand) !== kind) decline();
    const column = this.column(operand);
    if (column?.form === 'zonedTimestamp' && kind === 'timestamp')
      return postgresValue(`${name}(${column.sql})`, column.form);
    const value = this.value(operand);
    return kind === 'text'
      ? textOfKey(`${name}(${textKey(value)})`)
      : `${name}(${term.distinct ? 'DISTINCT ' : ''}${value})`;
  }

  private subquery(term: Term & { kind: 'subquery' }): string {
    if (this.groupKeys && isCorrelated(term.query)) decline();
    if (term.use === 'in' && argumentKind(outputsOf(term.query)[0]!) !== argumentKind(term.operands[0]!)) decline();
    return `(${this.query(term.query)})`;
  }

  private query(query: QueryPlan): string {
    if (query.kind === 'with') decline();
    if (query.kind === 'compound') return `(${this.query(query.left)}) ${query.operator} (${this.query(query.right)})`;
    const outer = this.groupKeys;
    this.groupKeys = undefined;
    const from = query.from ? ` FROM ${this.from(query.from)}` : '';
    const where = whereClause(conjuncts(query.where).map((term) => this.condition(term, true)));
    if (query.distinct && isGrouped(query)) decline();
    const groups =
      query.distinct || isGrouped(query) ? this.groupBy(query.distinct ? query.items : (query.groupBy ?? [])) : '';
    const having = query.having ? ` HAVING ${this.condition(query.having)}` : '';
    const items = query.items.map(
      (item, at) => `${argumentKind(item) ? this.value(item) : decline()} AS ${outputColumn(at)}`,
    );
    const sql = `SELECT ${items.join(', ')}${from}${where}${groups}${having}${this.ending(query)}`;
    this.groupKeys = outer;
    return sql;
  }
}
