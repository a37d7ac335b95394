/** Binds INSERT, UPDATE and DELETE. */
import {
  allFields,
  type BaseTable,
  cascades,
  type Field,
  findNamed,
  hasEntryRules,
  isStored,
  nameKey,
  quoteName,
} from '../../model/schema.js';
import { repetitionsColumn, ROWID_COLUMN, ROWMODID_COLUMN, TYPED_COLUMN } from '../../model/storage-names.js';
import type { ChangeRules } from '../plan.js';
import type { Change, Column, Delete, Expression, Insert, Selector, Update } from '../syntax/tree.js';
import { coerceForField, storedColumns, validated, withRepetitions } from './assignments.js';
import { isChanged } from './changed-rows.js';
import { constantRepetition, findRelation, noSuchColumn, systemColumnNamed } from './columns.js';
import { bindConflict } from './conflicts.js';
import { computed, outputTerms, type Scope, type TableRelation } from './context.js';
import { bindCondition } from './expressions.js';
import { bindKept, globalRepetitions, storedColumn, systemColumn, unavailableDetail } from './fields.js';
import { bindWanted } from './open-sums.js';
import { checkRight, checkUnlocked } from './permissions.js';
import { bindQuery } from './queries.js';
import { bindFrom, tableRelation } from './tables.js';
import * as terms from './terms.js';
import { constant, infix, type Term } from './terms.js';
import { expect } from './types.js';

export type Columns = readonly (readonly [name: string, value: Term])[];

/** ON CONFLICT. `key` has the columns of a unique index, and without `columns` nothing is done. */
export interface ConflictPlan {
  readonly alias: string;
  readonly key?: readonly string[];
  readonly columns?: Columns;
  readonly where?: Term;
}

interface Aftermath {
  readonly rules?: ChangeRules;
  /** The ids of the rows that it changes are gathered, for the queries of changed-rows.ts. */
  readonly listsRows?: boolean;
  /** For DELETE with RETURNING: lists the rows beforehand, while they can still be read. */
  readonly choosing?: terms.SelectPlan;
}

export type ChangePlan = Aftermath &
  (
    | {
        readonly kind: 'insert';
        readonly table: BaseTable;
        readonly columns: Columns;
        readonly from?: terms.FromPlan;
        readonly conflict?: ConflictPlan;
      }
    | {
        readonly kind: 'update';
        readonly table: BaseTable;
        readonly alias: string;
        readonly columns: Columns;
        readonly from?: terms.FromPlan;
        readonly where?: Term;
      }
    | { readonly kind: 'delete'; readonly table: BaseTable; readonly alias: string; readonly where?: Term }
  );

interface Target {
  readonly field: Field | 'ROWID' | 'ROWMODID';
  readonly repetition: number;
}

function checkWritable(scope: Scope, field: Field, at: number): void {
  checkUnlocked(scope, field, at);
  if (field.class === 'normal' && field.unavailable === undefined) return;
  if (scope.context.options.loading && isStored(field)) return;
  if (field.class === 'normal') throw scope.error('fieldUnavailable', at, unavailableDetail(scope, field)!);
  throw scope.error('fieldReadOnly', at, `${quoteName(field.name)} is a ${field.class} field, which cannot be set.`);
}

function bindTarget(scope: Scope, relation: TableRelation, { table, name, repetition: index, at }: Column): Target {
  if (table) findRelation(scope.with({ relations: [relation] }), table);
  const system = systemColumnNamed(relation, name);
  if (system && !scope.context.options.loading)
    throw scope.error('fieldReadOnly', at, `${system} is kept by the database, and cannot be set.`);
  if (system) return { field: system, repetition: 1 };
  const field = findNamed(relation.table.fields, name.text);
  if (!field) throw noSuchColumn(scope, [relation], name, table?.text);
  checkWritable(scope, field, at);
  const repetition = index ? constantRepetition(scope, index) : 1;
  if (repetition === undefined)
    throw scope.error('repetitionNotConstant', index!.at, 'The repetition to set must be a plain number.');
  if (repetition <= field.repetitions) return { field, repetition };
  throw scope.error(
    'badRepetition',
    index!.at,
    `${quoteName(field.name)} has no repetition past ${field.repetitions}.`,
  );
}

function bindTargets(scope: Scope, relation: TableRelation, columns: readonly Column[]): Target[] {
  const seen = new Set<string>();
  return columns.map((column) => {
    const target = bindTarget(scope, relation, column);
    const key = `${typeof target.field === 'string' ? target.field : target.field.id} ${target.repetition}`;
    if (seen.size === seen.add(key).size)
      throw scope.error('badStatement', column.at, `${quoteName(column.name.text)} is set twice.`);
    return target;
  });
}

/** Gathers the values that one row is given, and lays them out as its columns. */
class NewValues {
  private readonly fields = new Map<Field, Map<number, Term>>();
  private readonly system = new Map<'ROWID' | 'ROWMODID', Term>();

  constructor(
    private readonly scope: Scope,
    private readonly table: BaseTable,
  ) {}

  set({ field, repetition }: Target, value: Term, at: number): void {
    if (typeof field === 'string') {
      this.system.set(field, expect(this.scope, value, 'number', 'assignmentType', at, field));
      return;
    }
    const coerced = coerceForField(this.scope, value, field, at, 'assignmentType');
    const values = this.fields.get(field) ?? new Map<number, Term>();
    this.fields.set(field, values.set(repetition, validated(this.scope, coerced, this.table, field, repetition)));
  }

  setExpression(target: Target, expression: Expression): void {
    const { field, repetition } = target;
    const text = typeof field === 'object' && repetition === 1 ? field.default : undefined;
    const byDefault = (): Term => (text === undefined ? terms.NULL : bindKept(this.scope, text, field as Field));
    const wanted = typeof field === 'object' ? field.type.kind : 'number';
    const value = expression.kind === 'default' ? byDefault() : bindWanted(this.scope, expression, wanted);
    this.set(target, value, expression.at);
  }

  /** Fills in the fields that the statement leaves out. */
  complete(option: 'default' | 'onUpdate', at: number): void {
    for (const field of allFields(this.table)) {
      if (!isStored(field) || this.fields.get(field)?.has(1)) continue;
      const text = field[option];
      // A link's source may have a default of its own.
      const isRequired = (field.required && !this.table.link) || field.requiredOnEntry;
      const needsValue = option === 'default' && (field.serial || isRequired);
      if (text !== undefined) this.set({ field, repetition: 1 }, bindKept(this.scope, text, field), at);
      else if (needsValue) this.set({ field, repetition: 1 }, terms.NULL, at);
    }
  }

  /** The stored values that it sets. */
  get targets(): ChangeRules['targets'] {
    const stored = [...this.fields].filter(([field]) => isStored(field));
    return stored.flatMap(([{ id }, values]) => [...values.keys()].map((repetition) => [id, repetition] as const));
  }

  get changesRow(): boolean {
    return [...this.fields.keys()].some(isStored);
  }

  /** A global lives in the connection, so it is set as an effect of working out the row's ROWMODID. */
  columns(modId: Term, previous: (field: Field) => Term): Columns {
    const { scope, table } = this;
    let withEffects = this.system.has('ROWMODID')
      ? terms.builtin('coalesce', terms.INTEGER, this.system.get('ROWMODID')!, modId)
      : modId;
    for (const [field, values] of this.fields) {
      if (!field.global) continue;
      const packed = withRepetitions(globalRepetitions(scope, table, field), [...values]);
      const effect = terms.routine('setGlobal', terms.INTEGER, constant(table.id), constant(field.id), packed);
      withEffects = infix('+', terms.INTEGER, withEffects, effect);
    }
    const rowId = this.system.get('ROWID');
    const stored = [...this.fields].flatMap(([field, values]) => storedColumns(field, values, previous(field)));
    return [...(rowId ? [[ROWID_COLUMN, rowId] as const] : []), [ROWMODID_COLUMN, withEffects], ...stored];
  }
}

/** Without a list, the values are for all the fields, or for all that can be set. */
function insertTargets(scope: Scope, relation: TableRelation, insert: Insert, count: number): Target[] {
  if (insert.targets) return bindTargets(scope, relation, insert.targets);
  const { fields } = relation.table;
  const chosen =
    count === fields.length
      ? fields
      : fields.filter((field) => field.class === 'normal' && !field.unavailable && !field.locked);
  for (const field of chosen) checkWritable(scope, field, insert.insertion.at);
  return chosen.map((field) => ({ field, repetition: 1 }));
}

/** SQLite does not know which tables a formula reads, so it must be told to read all the rows before it adds one. */
function readFirst({ context }: Scope, query: terms.BoundQuery): terms.BoundQuery {
  if (!context.calculates) return query;
  const [name, alias] = [context.newAlias(), context.newAlias()];
  const body = {
    kind: 'select',
    items: outputTerms(alias, query.columns),
    from: { kind: 'common', name, alias },
  } as const;
  return { ...query, plan: { kind: 'with', tables: [{ name, query: query.plan, isMaterialized: true }], body } };
}

/** Has the row noted for FileMaker's rules, as an effect of working out its ROWMODID. */
function noted(relation: TableRelation, modId: Term, only?: Term): Term {
  const note = terms.routine('noteRow', terms.INTEGER, systemColumn(relation, 'ROWID'));
  return infix('+', terms.INTEGER, modId, only ? terms.caseOf(terms.INTEGER, only, note, constant(0)) : note);
}

/** Yields the rows one by one, so that the terms of a long list need not all be held at once. */
function* bindInsert(scope: Scope, insert: Insert): Generator<ChangePlan, void, void> {
  const { insertion } = insert;
  const relation = tableRelation(scope, insert.table);
  checkRight(scope, relation, 'create', insert.table.at);
  const { table } = relation;
  const conflict = insert.conflict && bindConflict(scope, relation, insert.conflict);
  const rowOf = (fill: (values: NewValues) => void, from?: terms.FromPlan): ChangePlan => {
    const values = new NewValues(scope.with({ clause: 'VALUES' }), table);
    fill(values);
    values.complete('default', insertion.at);
    const rules =
      hasEntryRules(table) && !table.link ? ({ event: 'insert', targets: values.targets } as const) : undefined;
    return { kind: 'insert', table, columns: values.columns(constant(0), () => terms.NULL), from, rules, conflict };
  };
  if (insertion.kind === 'defaults') return yield rowOf(() => undefined);
  if (insertion.kind === 'query') {
    const { from, terms: given } = scope.context.derive(readFirst(scope, bindQuery(scope, insertion.query, 'result')));
    const targets = insertTargets(scope, relation, insert, given.length);
    const counts = `The query gives ${given.length} columns for ${targets.length} fields.`;
    if (given.length !== targets.length) throw scope.error('selectCount', insertion.at, counts);
    return yield rowOf((values) => targets.forEach((target, at) => values.set(target, given[at]!, insertion.at)), from);
  }

  const targets = insertTargets(scope, relation, insert, insertion.rows[0]!.length);
  for (const row of insertion.rows) {
    if (row.length !== targets.length)
      throw scope.error('valuesCount', row[0]!.at, `There are ${row.length} values for ${targets.length} fields.`);
    yield rowOf((values) => targets.forEach((target, at) => values.setExpression(target, row[at]!)));
  }
  // The rows go in one by one, so a later one would see the earlier ones.
  const readsTarget = [...scope.context.tables].some(
    ([alias, read]) => alias !== relation.alias && read.table === table,
  );
  const detail = `A subquery in these VALUES cannot read ${quoteName(relation.name)}. Use INSERT with SELECT.`;
  if (readsTarget && (insertion.rows.length > 1 || scope.sqlText.strict))
    throw scope.error('readsInsertTarget', insertion.at, detail);
}

function bindSelector(scope: Scope, relation: TableRelation, selector: Selector | undefined): Term | undefined {
  if (selector?.kind !== 'cursor')
    return selector && bindCondition(scope.with({ clause: 'WHERE' }), selector.condition);
  const cursor = { name: selector.name.text, at: selector.name.at };
  const current = computed('current row', terms.INTEGER, (inputs) => inputs.currentRow(relation.table, cursor));
  return infix('=', terms.TRUTH, systemColumn(relation, 'ROWID'), current);
}

/** The SET of an UPDATE, or of an upsert. */
export function bindAssignments(
  outer: Scope,
  relation: TableRelation,
  update: Pick<Update, 'assignments' | 'at'>,
): { columns: Columns; rules?: ChangeRules } {
  const { table } = relation;
  const scope = outer.with({ clause: 'SET' });
  const values = new NewValues(scope, table);
  const targets = bindTargets(
    scope,
    relation,
    update.assignments.map(({ target }) => target),
  );
  update.assignments.forEach(({ value }, at) => values.setExpression(targets[at]!, value));
  const { changesRow } = values;
  if (changesRow) values.complete('onUpdate', update.at);
  const modId = infix('+', terms.INTEGER, systemColumn(relation, 'ROWMODID'), constant(Number(changesRow)));
  const hasRules = hasEntryRules(table);
  const isRuled = changesRow && !table.link && (hasRules || table.keepsTypedText);
  const hasTypedText = terms.isNotNull(storedColumn(relation, TYPED_COLUMN, terms.TEXT, ''));
  const rules = isRuled ? ({ event: 'update', targets: values.targets } as const) : undefined;
  const columns = values.columns(
    isRuled ? noted(relation, modId, hasRules ? undefined : hasTypedText) : modId,
    (field) => storedColumn(relation, repetitionsColumn(field), terms.BYTES, field.name),
  );
  return { columns, rules };
}

function bindUpdate(outer: Scope, update: Update): ChangePlan {
  const relation = tableRelation(outer, update.table, update.alias);
  checkRight(outer, relation, 'edit', update.table.at);
  const { table, alias } = relation;
  const { plan: from, relations = [] } = update.from ? bindFrom(outer, update.from) : {};
  if (from && table.link)
    throw outer.error('unsupported', update.from!.at, 'An UPDATE of a linked table takes no FROM. Use subqueries.');
  if (relations.some(({ name }) => nameKey(name ?? '') === nameKey(relation.name)))
    throw outer.error(
      'aliasRepeated',
      update.from!.at,
      `${quoteName(relation.name)} is the table being changed. Leave it out of FROM, or give it an alias there.`,
    );
  const scope = outer.with({ relations: [relation, ...relations] });
  const { columns, rules } = bindAssignments(scope, relation, update);
  return { kind: 'update', table, alias, columns, rules, from, where: bindSelector(scope, relation, update.selector) };
}

function bindDelete(scope: Scope, { table: name, alias, selector, returning }: Delete): ChangePlan {
  const relation = tableRelation(scope, name, alias);
  checkRight(scope, relation, 'delete', name.at);
  const { table } = relation;
  const chosen = bindSelector(scope.with({ relations: [relation] }), relation, selector);
  const choosing =
    returning &&
    ({
      kind: 'select',
      items: [terms.routine('listRow', terms.INTEGER, systemColumn(relation, 'ROWID'))],
      from: { kind: 'table', alias: relation.alias, table },
      where: chosen,
    } as const);
  const where = returning ? isChanged(scope, relation, 'all') : chosen;
  if (table.link || !cascades(scope.context.schema, table))
    return { kind: 'delete', table, alias: relation.alias, where, choosing };
  // The rows are only noted, and the rules then delete them with their related records.
  const columns = [[ROWMODID_COLUMN, noted(relation, systemColumn(relation, 'ROWMODID'))]] as const;
  return {
    kind: 'update',
    table,
    alias: relation.alias,
    columns,
    where,
    choosing,
    rules: { event: 'delete', targets: [] },
  };
}

/** An INSERT with several rows is one change for each. */
export function bindChange(scope: Scope, change: Change): Iterable<ChangePlan> {
  if (change.kind === 'insert') return bindInsert(scope, change);
  return [change.kind === 'update' ? bindUpdate(scope, change) : bindDelete(scope, change)];
}
