/** Sends a select to PostgreSQL with its joins, groups, order and limit. SQLite works out only what would differ. */
import type { Context } from '../../dialect/binding/context.js';
import {
  chain,
  isGrouped,
  type QueryPlan,
  type SelectPlan,
  type Term,
  term as makeTerm,
} from '../../dialect/binding/terms.js';
import { outputColumn } from '../../model/storage-names.js';
import { isBinary } from '../names.js';
import { type Reading, whereClause } from '../requests.js';
import { decline, PostgresWriter } from './postgres.js';
import { remoteFrom, requestFor } from './remote-from.js';
import { argumentKind, columnsIn, conjuncts, isConstant } from './terms.js';

const READ_AS = { number: 'decimal', text: 'text', date: 'date', time: 'duration', timestamp: 'timestamp' } as const;

/** The columns that the source is to give. */
class Outputs {
  readonly sql: string[] = [];
  readonly readings: Reading[] = [];

  constructor(
    private readonly writer: PostgresWriter,
    readonly alias: string,
  ) {}

  /** The term as SQLite is to work it out, from the largest parts that the source can. */
  lift(term: Term): Term {
    if (isConstant(term)) return term;
    const label = term.kind === 'column' ? (term.label ?? '') : 'a result';
    const column = this.writer.column(term);
    if (column && isBinary(column.form)) return this.add(term, column.sql, { label, form: column.form });
    const value = this.writer.attempt(() => this.writer.value(term));
    if (value !== undefined) {
      const form = READ_AS[argumentKind(term)!];
      return this.add(term, form === 'text' ? value : `CAST(${value} AS text)`, {
        label,
        form,
        range: term.type.range,
      });
    }
    if (term.kind === 'column' || term.kind === 'aggregate' || term.kind === 'subquery') decline();
    return { ...term, operands: term.operands.map((operand) => this.lift(operand)) };
  }

  private add({ type }: Term, sql: string, reading: Reading): Term {
    if (!this.sql.includes(sql)) {
      this.sql.push(sql);
      this.readings.push(reading);
    }
    return makeTerm({ kind: 'column', alias: this.alias, column: outputColumn(this.sql.indexOf(sql)) }, type);
  }
}

function push(writer: PostgresWriter, alias: string, select: SelectPlan, streams: boolean): SelectPlan {
  const from = writer.from(select.from);
  if (writer.tables.length === 0) decline();
  const filters: string[] = [];
  const left = conjuncts(select.where).filter((term) => {
    const sql = writer.attempt(() => writer.condition(term, true));
    return sql === undefined || !filters.push(sql);
  });
  // Without a condition that joins two tables, the source would send their whole product.
  const joins = (term: Term): boolean => new Set(columnsIn(term).map((column) => column.alias)).size > 1;
  const gathers = isGrouped(select);
  if (left.some((term) => gathers || joins(term))) decline();

  const mergesRows = select.distinct && !gathers && left.length === 0;
  const distinct = mergesRows ? writer.attempt(() => writer.groupBy(select.items)) : undefined;
  const groups = gathers ? writer.groupBy(select.groupBy ?? []) || ' GROUP BY ()' : (distinct ?? '');
  const { having } = select;
  const havingSql = having && writer.attempt(() => ` HAVING ${writer.condition(having)}`);
  if (having && !havingSql) left.push(having);
  const isDistinctHere = select.distinct && distinct === undefined;
  const ending = left.length > 0 || isDistinctHere ? undefined : writer.attempt(() => writer.ending(select));

  const outputs = new Outputs(writer, alias);
  const local: SelectPlan = {
    kind: 'select',
    distinct: isDistinctHere,
    items: select.items.map((item) => outputs.lift(item)),
    where:
      left.length > 0
        ? chain(
            'AND',
            left.map((term) => outputs.lift(term)),
          )
        : undefined,
    ...(ending === undefined && {
      orderBy: select.orderBy?.map((key) => ({ ...key, term: outputs.lift(key.term) })),
      limit: select.limit,
      offset: select.offset,
    }),
  };
  const readings: Reading[] = outputs.sql.length > 0 ? outputs.readings : [{ label: '', form: 'integer' }];
  const clauses = whereClause(filters) + groups + (havingSql ?? '') + (ending ?? '');
  const items = outputs.sql.map((sql, at) => `${sql} AS ${outputColumn(at)}`);
  const request = {
    ...requestFor(writer.tables),
    select: `SELECT ${items.join(', ') || '1'} FROM ${from}${clauses}`,
    filters: [],
    arguments: writer.arguments.kinds,
    readings,
  };
  return {
    ...local,
    from: remoteFrom(
      alias,
      request,
      writer.arguments.terms,
      readings.map((_, at) => outputColumn(at)),
      streams,
    ),
  };
}

/** Gives nothing unless the select's tables all live in one PostgreSQL source. */
export function pushSelect(
  context: Context,
  commonTables: ReadonlyMap<string, QueryPlan>,
  select: SelectPlan,
  streams: boolean,
): SelectPlan | undefined {
  const writer = new PostgresWriter(commonTables);
  return writer.attempt(() => push(writer, context.newAlias(), select, streams));
}
