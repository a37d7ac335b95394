/** From a definition to the schema as it is to be, and to the work on rows that goes with that. */
import { type BaseTable, findNamed, NO_TEMPORARIES, type Schema } from '../../model/schema.js';
import { checkQuery } from '../binding/changed-rows.js';
import type { ChangePlan } from '../binding/changes.js';
import type { Scope } from '../binding/context.js';
import { checkMayDefine } from '../binding/permissions.js';
import { findTable, tableRelation } from '../binding/tables.js';
import type { QueryPlan } from '../binding/terms.js';
import type { Definition, DefinitionOf, Insert } from '../syntax/tree.js';
import { conversionOf, emptinessCheck } from './column-changes.js';
import { hasName } from './indexes.js';
import { checkLinks } from './links.js';
import { findField } from './names.js';
import { applyDefinition } from './tables.js';
import { insertForQuery } from './tables-from-queries.js';
import { settleViews } from './views.js';

/** Binds, in the new schema, a change to a table's rows and a query that fails if these do not suit it. */
type RowWork = (scope: Scope) => { table: BaseTable; change?: ChangePlan; test?: QueryPlan };

export interface Defined {
  readonly schema: Schema;
  /** Whether `schema` is that of the connection's own tables and views. */
  readonly isTemporary: boolean;
  readonly rowWork?: Insert | RowWork;
}

function concernsTemporary({ occurrences, views = [], tables }: Schema, definition: Definition): boolean {
  if ('isTemporary' in definition) return definition.isTemporary;
  const { table } = definition;
  if (table) return Boolean(findNamed(occurrences, table.text) ?? findNamed(views, table.text));
  return (
    definition.kind === 'dropNamedIndex' &&
    tables.some(({ indexes }) => indexes.some((index) => hasName(index, definition.name)))
  );
}

function alterationWork(
  outer: Scope,
  after: Schema,
  { table: name, alteration }: DefinitionOf<'alterTable'>,
): RowWork | undefined {
  const { table: before } = findTable(outer, name);
  const old = alteration.kind === 'setType' ? findField(outer, before, alteration.name) : undefined;
  const gainsCheck =
    (after.tables.find(({ id }) => id === before.id)!.checks?.length ?? 0) > (before.checks?.length ?? 0);
  const isRequired = alteration.kind === 'setRequired' && alteration.isRequired;
  if (!old && !gainsCheck && !isRequired) return undefined;
  return (scope) => {
    const relation = tableRelation(scope, name);
    const { table } = relation;
    if (isRequired) return { table, test: emptinessCheck(scope, relation, alteration) };
    const change = alteration.kind === 'setType' ? conversionOf(scope, relation, old!, alteration) : undefined;
    return { table, change, test: checkQuery(scope, table, 'all') };
  };
}

export function define(scope: Scope, definition: Definition): Defined {
  const { temporary = NO_TEMPORARIES } = scope.context.schema;
  const isTemporary = concernsTemporary(temporary, definition);
  const before = isTemporary ? temporary : scope.context.schema;
  if (!isTemporary) checkMayDefine(scope);
  const changed = applyDefinition(scope, before, definition);
  if (changed === before) return { schema: before, isTemporary };
  const mayBreakViews = /^(drop(Table|View)|alterTable|createView)$/.test(definition.kind);
  const drops = 'dropsViews' in definition && definition.dropsViews;
  const schema = checkLinks(scope, mayBreakViews ? settleViews(scope, changed, isTemporary, drops) : changed);
  if (definition.kind === 'alterTable')
    return { schema, isTemporary, rowWork: alterationWork(scope, schema, definition) };
  const isFilled = definition.kind === 'createTableAs' && definition.hasRows;
  return { schema, isTemporary, rowWork: isFilled ? insertForQuery(definition) : undefined };
}
