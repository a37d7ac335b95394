/** From a statement's tree to its plan. */
import { isTemporary, type Schema } from '../model/schema.js';
import { bindReturning, checkQuery } from './binding/changed-rows.js';
import { bindChange, type ChangePlan } from './binding/changes.js';
import { withDeferredKeys } from './binding/conflicts.js';
import { computed, Context, Scope } from './binding/context.js';
import { systemColumn } from './binding/fields.js';
import { bindQuery } from './binding/queries.js';
import { findTable } from './binding/tables.js';
import * as terms from './binding/terms.js';
import { valueType } from './binding/types.js';
import { define } from './definitions/index.js';
import * as sqlite from './generation/sqlite.js';
import { optimizeChange, optimizeQuery } from './optimizing/index.js';
import type { Action, ChangeAction, ChangeRules, Inputs, Plan, PlanOptions, ResultColumn, Step } from './plan.js';
import type { Parsed } from './syntax/parser.js';
import type { Change, Definition, Selection, Statement } from './syntax/tree.js';

function writeQuery({ context }: Scope, query: terms.QueryPlan): Step {
  return context.hasLinks
    ? context.options.links!().writeQuery(context, query)
    : sqlite.writeQuery(optimizeQuery(context, query));
}

function writeChange({ context }: Scope, change: ChangePlan): Step {
  return context.hasLinks
    ? context.options.links!().writeChange(context, change)
    : sqlite.writeChange(optimizeChange(context, change));
}

/** A client is given a container's main stream. */
function unpacked(scope: Scope, query: terms.BoundQuery): terms.QueryPlan {
  if (!query.columns.some(({ type }) => type.kind === 'container')) return query.plan;
  const unpack = (item: terms.Term): terms.Term =>
    item.type.kind === 'container' ? terms.routine('readStream', terms.BYTES, item) : item;
  if (query.plan.kind === 'select') return { ...query.plan, items: query.plan.items.map(unpack) };
  const { from, terms: items } = scope.context.derive(query);
  return { kind: 'select', items: items.map(unpack), from };
}

const resultColumns = ({ columns }: terms.BoundQuery): ResultColumn[] =>
  columns.map((column) => ({ ...column, type: valueType(column.type) }));

function planSelection(scope: Scope, { query, forUpdate }: Selection, wantsKeys: boolean): Action & { kind: 'query' } {
  const bound = bindQuery(scope, query, 'result');
  const columns = resultColumns(bound);
  const plan = unpacked(scope, bound);
  const { target } = bound;
  if (!(wantsKeys || forUpdate) || !target || plan.kind !== 'select')
    return { kind: 'query', step: writeQuery(scope, plan), columns, forUpdate };
  const rowId = systemColumn(target, 'ROWID');
  const items = [...plan.items, rowId];
  const where = terms.infix(
    '=',
    terms.TRUTH,
    rowId,
    computed('current row', terms.INTEGER, (inputs) => inputs.currentRow(target.table)),
  );
  const keying = {
    occurrence: target.occurrence,
    refresh: writeQuery(scope, { kind: 'select', items, from: plan.from, where }),
  };
  return { kind: 'query', step: writeQuery(scope, { ...plan, items }), columns, keying, forUpdate };
}

function formOverSets(row: ChangePlan): (() => Step) | undefined {
  let step: Step | undefined;
  return sqlite.canRunOverSets(row) ? () => (step ??= sqlite.writeInsertOverSets(row)) : undefined;
}

function planChange(scope: Scope, change: Change): ChangeAction {
  // The rows of one INSERT mostly have the same SQL, and need not each keep a copy.
  const texts = new Map<string, string>();
  let overSets: (() => Step) | undefined;
  let rules: ChangeRules | undefined;
  scope.context.isChanging = true;
  let deferringKeys: Step | undefined;
  let choosing: Step | undefined;
  const { table } = findTable(scope, change.table);
  const check = change.kind === 'delete' ? undefined : checkQuery(scope, table, 'changed');
  if (check && table.link)
    throw scope.error(
      'unsupported',
      change.at,
      'The checks of a linked table cannot be applied here. Make them at the source, and drop them.',
    );
  const listsRows = change.kind !== 'delete' && Boolean(check ?? change.returning);
  const steps = Array.from(bindChange(scope, change), (bound, position) => {
    const row = listsRows ? { ...bound, listsRows } : bound;
    ({ rules } = row);
    // FileMaker checks uniqueness row by row.
    const deferred = scope.sqlText.strict ? undefined : withDeferredKeys(row);
    deferringKeys = deferred && writeChange(scope, deferred);
    choosing = row.choosing && writeQuery(scope, row.choosing);
    overSets = position === 0 && !scope.context.hasLinks && !rules ? formOverSets(row) : undefined;
    const { sql, slots, remote } = writeChange(scope, row);
    if (!texts.has(sql)) texts.set(sql, sql);
    return { sql: texts.get(sql)!, slots, remote };
  });
  const result = change.returning && bindReturning(scope, change, change.returning);
  const returning = result && {
    step: writeQuery(scope, unpacked(scope, result)),
    columns: resultColumns(result),
    choosing,
  };
  const onlyAdds = change.kind === 'insert' && !change.conflict;
  return {
    kind: 'change',
    steps,
    table,
    overSets,
    rules,
    check: check && sqlite.writeQuery(check),
    deferringKeys,
    returning,
    onlyAdds,
  };
}

function planDefinition(scope: Scope, definition: Definition): Action {
  const { inputs, options, parameters } = scope.context;
  const { schema, isTemporary, rowWork } = define(scope, definition);
  const planWork = (inner: Scope): Action => {
    if (typeof rowWork !== 'function') return planChange(inner, rowWork!);
    const { table, change, test } = rowWork(inner);
    const check = test && sqlite.writeQuery(test);
    return change
      ? { kind: 'change', table, steps: [sqlite.writeChange(change)], check }
      : { kind: 'change', table, steps: [check!] };
  };
  const planRows = (saved: Schema): Plan =>
    planIn(new Context(saved, inputs, options, parameters.length), '', planWork);
  return { kind: 'definition', schema, isTemporary, planRows: rowWork && planRows };
}

function planAction(scope: Scope, statement: Statement, wantsKeys: boolean): Action {
  switch (statement.kind) {
    case 'selection':
      return planSelection(scope, statement, wantsKeys);
    case 'insert':
    case 'update':
    case 'delete':
      return planChange(scope, statement);
    case 'transaction':
      return { kind: 'transaction', action: statement.action };
    case 'analyze':
      return { kind: 'analyze', table: statement.table && findTable(scope, statement.table).table };
    case 'explain': {
      const inner = statement.statement;
      const step =
        inner.kind === 'selection' ? planSelection(scope, inner, false).step : planChange(scope, inner).steps[0]!;
      const { tables, notes, remarks } = scope.context;
      return { kind: 'explain', step, tables, notes, remarks };
    }
    default:
      return planDefinition(scope, statement);
  }
}

const COMMANDS: Record<Statement['kind'], string> = {
  selection: 'SELECT CURSOR',
  explain: 'SELECT CURSOR',
  insert: 'INSERT',
  update: 'UPDATE WHERE',
  delete: 'DELETE WHERE',
  createTable: 'CREATE TABLE',
  createTableAs: 'CREATE TABLE',
  createView: 'CREATE VIEW',
  dropView: 'DROP VIEW',
  alterTable: 'ALTER TABLE',
  dropTable: 'DROP TABLE',
  createIndex: 'CREATE INDEX',
  dropFieldIndex: 'DROP INDEX',
  dropNamedIndex: 'DROP INDEX',
  analyze: '',
  transaction: '',
};

function commandOf(statement: Statement): string {
  if ('returning' in statement && statement.returning) return COMMANDS.selection;
  const isPositioned =
    (statement.kind === 'update' || statement.kind === 'delete') && statement.selector?.kind === 'cursor';
  return isPositioned ? `DYNAMIC ${statement.kind.toUpperCase()} CURSOR` : COMMANDS[statement.kind];
}

export function planStatement(
  parsed: Parsed<Statement>,
  schema: Schema,
  inputs: Inputs,
  options: PlanOptions,
  wantsKeys: boolean,
): Plan {
  const context = new Context(schema, inputs, options, parsed.parameterCount);
  return planIn(context, commandOf(parsed.tree), (scope) => planAction(scope, parsed.tree, wantsKeys));
}

function planIn(context: Context, command: string, plan: (scope: Scope) => Action): Plan {
  const action = plan(Scope.of(context));
  return {
    action,
    command,
    parameters: context.parameters.map((type) => type ?? terms.TEXT),
    warnings: context.warnings,
    caveats: Array.from(context.caveats, (message) => ({ state: '01000', code: 0, message })),
    tables: Array.from(context.tables.values()).flatMap(({ table }) => table ?? []),
    calculates: context.calculates || (action.kind === 'change' && action.rules !== undefined),
    guardsSchema:
      !context.hasLinks &&
      ((action.kind === 'change' && !isTemporary(action.table)) ||
        (action.kind === 'query' && context.tables.size > 0 && !context.readsCatalog)),
    assumptions: context.assumptions,
  };
}
