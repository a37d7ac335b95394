/** How each kind of field is read. */
import { hasRowIds, keyFields } from '../../model/links.js';
import {
  type BaseTable,
  type Field,
  type Formula,
  quoteName,
  type Summary,
  whyUnavailable,
} from '../../model/schema.js';
import { repetitionsColumn, ROWID_COLUMN, ROWMODID_COLUMN, valueColumn } from '../../model/storage-names.js';
import type { Origin } from '../plan.js';
import { parseExpression } from '../syntax/parser.js';
import { SqlText } from '../syntax/scanner.js';
import type { Expression } from '../syntax/tree.js';
import { type SqlAggregate, summaryOf } from './aggregate-table.js';
import { coerceForField } from './assignments.js';
import { computed, fixed, type Scope, type TableRelation } from './context.js';
import { bindValue } from './expressions.js';
import { calculatedTerm } from './formulas.js';
import * as terms from './terms.js';
import { BYTES, constant, retyped, routine, type Term } from './terms.js';

export function storedColumn(
  relation: TableRelation,
  column: string,
  type: terms.TermType,
  label: string,
  at?: number,
): Term {
  return terms.term({ kind: 'column', alias: relation.alias, column, label, at }, type);
}

export function systemColumn(relation: TableRelation, name: 'ROWID' | 'ROWMODID', at?: number): Term {
  const origin: Origin = { occurrence: relation.occurrence, field: name, repetition: 1, nullable: relation.optional };
  const key = name === 'ROWID' && relation.table.link?.columns[ROWID_COLUMN] && keyFields(relation.table)[0];
  return {
    ...storedColumn(
      relation,
      name === 'ROWID' ? ROWID_COLUMN : ROWMODID_COLUMN,
      key ? key.type : terms.INTEGER,
      name,
      at,
    ),
    origin,
  };
}

/** The order of creation, or for a link the order of its key. */
export function rowOrder(relation: TableRelation): Term[] {
  const { table } = relation;
  if (!table.link || ROWID_COLUMN in table.link.columns) return [systemColumn(relation, 'ROWID')];
  return keyFields(table).map((field) => storedColumn(relation, valueColumn(field), field.type, field.name));
}

export function checkRowIds(scope: Scope, { table, name }: TableRelation, at: number): void {
  if (hasRowIds(table)) return;
  throw scope.error('unsupported', at, `The linked table ${quoteName(name)} has no ROWID: its key is not one integer.`);
}

const MOST_KEPT_EXPRESSIONS = 5000;
const keptExpressions = new Map<string, { sqlText: SqlText; expression: Expression }>();

/** Binds SQL text from the catalog, and gives it the field's kind. It sees no table but the field's own. */
export function bindKept(scope: Scope, text: string, field: Field, relation?: TableRelation): Term {
  let kept = keptExpressions.get(text);
  if (!kept) {
    const sqlText = new SqlText(text, false);
    kept = { sqlText, expression: parseExpression(sqlText) };
    if (keptExpressions.size >= MOST_KEPT_EXPRESSIONS) keptExpressions.clear();
    keptExpressions.set(text, kept);
  }
  const relations = relation ? [relation] : [];
  const inner = scope.with({
    sqlText: kept.sqlText,
    relations,
    parent: undefined,
    aliases: undefined,
    keep: undefined,
  });
  return coerceForField(inner, bindValue(inner, kept.expression), field, 0, 'defaultType');
}

export function formulaText(formula: Formula, table: BaseTable): string {
  const nameOf = (id: number): string => quoteName(table.fields.find((field) => field.id === id)!.name);
  return formula.map((part) => (typeof part === 'number' ? nameOf(part) : part)).join('');
}

/** All the repetitions that a global field has on this connection, packed. */
export function globalRepetitions(scope: Scope, table: BaseTable, field: Field): Term {
  const current = computed(`global ${table.id} ${field.id}`, BYTES, (inputs) => inputs.global(table.id, field.id));
  const stored = fixed(field.initial === undefined ? null : Buffer.from(field.initial, 'base64'), BYTES);
  if (field.default === undefined) return terms.builtin('coalesce', BYTES, current, stored);
  const initial = routine('withRepetitions', BYTES, stored, constant(1), bindKept(scope, field.default, field));
  return terms.builtin('coalesce', BYTES, current, initial);
}

type SqlSummary = Summary & { readonly aggregate: SqlAggregate };

/** In a select list it covers the rows that the query selects; elsewhere, the whole table. */
function summaryTerm(scope: Scope, relation: TableRelation, field: Field, at: number): Term {
  const { aggregate, field: id, running } = field.summary as SqlSummary;
  const summarized = relation.table.fields.find((candidate) => candidate.id === id)!;
  const { block, clause, relations } = scope.parts;
  const plain = scope.with({ block: undefined });
  if (block && clause !== 'HAVING' && relations.includes(relation)) {
    const window = running ? { order: block.order } : {};
    return summaryOf(aggregate, fieldTerm(plain, relation, summarized, at), window);
  }
  if (running) checkRowIds(scope, relation, at);
  const inner = { ...relation, alias: scope.context.newAlias(), optional: false };
  const items = [summaryOf(aggregate, fieldTerm(plain, inner, summarized, at))];
  const soFar = terms.infix('<=', terms.TRUTH, systemColumn(inner, 'ROWID'), systemColumn(relation, 'ROWID'));
  const from = { kind: 'table', alias: inner.alias, table: inner.table } as const;
  return terms.subquery('value', field.type, { kind: 'select', items, from, where: running ? soFar : undefined });
}

function unstoredTerm(
  scope: Scope,
  relation: TableRelation,
  field: Field,
  at: number,
  repetition: Term,
): Term | undefined {
  if (field.unstored) return calculatedTerm(scope, relation, field, at, repetition);
  if (field.global)
    return routine('repetition', field.type, globalRepetitions(scope, relation.table, field), repetition);
  if (!field.formula && !field.summary) return undefined;
  const value = field.formula
    ? bindKept(scope, formulaText(field.formula, relation.table), field, relation)
    : summaryTerm(scope, relation, field, at);
  const isFirst = repetition.kind === 'constant' && repetition.value === 1;
  return isFirst ? value : terms.caseOf(field.type, isFirstRepetition(repetition), value);
}

function isFirstRepetition(repetition: Term): Term {
  return terms.infix('=', terms.TRUTH, routine('truncate', terms.NUMBER, repetition, constant(0)), constant(1));
}

function storedTerm(relation: TableRelation, field: Field, at: number, repetition: Term): Term {
  const first = storedColumn(relation, valueColumn(field), field.type, field.name, at);
  if (repetition.kind === 'constant' && repetition.value === 1) return first;
  const packed =
    field.repetitions > 1 ? storedColumn(relation, repetitionsColumn(field), BYTES, field.name, at) : terms.NULL;
  const later = routine('repetition', field.type, packed, repetition);
  return repetition.kind === 'constant' ? later : terms.caseOf(field.type, isFirstRepetition(repetition), first, later);
}

/** Gives nothing for a field that the connection can read. */
export function unavailableDetail({ context }: Scope, field: Field): string | undefined {
  const reason = whyUnavailable(field, context.options.storedOnly);
  return reason && `The field ${quoteName(field.name)} is unavailable: ${reason}.`;
}

export function fieldTerm(
  scope: Scope,
  relation: TableRelation,
  field: Field,
  at: number,
  repetition = constant(1),
): Term {
  const lack = unavailableDetail(scope, field);
  if (lack) throw scope.error('fieldUnavailable', at, lack);
  if (field.caveat) scope.context.caveats.add(field.caveat);
  const unstored = unstoredTerm(scope, relation, field, at, repetition);
  // On the missing side of an outer join every field is NULL, whatever its formula would give.
  const hasRow = terms.isNotNull(systemColumn(relation, 'ROWID', at));
  const value = unstored && relation.optional ? terms.caseOf(field.type, hasRow, unstored) : unstored;
  const typed = retyped(value ?? storedTerm(relation, field, at, repetition), field.type);
  if (repetition.kind !== 'constant' || repetition.value === null) return typed;
  const nullable = !field.required || repetition.value > 1 || relation.optional || unstored !== undefined;
  return { ...typed, origin: { occurrence: relation.occurrence, field, repetition: repetition.value, nullable } };
}
