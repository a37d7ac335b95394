/**
 * The schema as a privilege set sees it. Statements, system tables, catalog calls and the hints in errors all work
 * from this view, so none of them can give away what is not in it.
 */
import type { BaseTable, Field, Index, Occurrence, Schema } from '../../model/schema.js';
import {
  type FieldRule,
  fieldRules,
  FULL_ACCESS,
  type PrivilegeSet,
  rightsTo,
  strictestAccess,
} from './privilege-sets.js';

const HIDDEN_NAME = '(a hidden field)';

function sourcesOf({ formula = [], summary }: Field): number[] {
  return summary ? [summary.field] : formula.filter((part) => typeof part === 'number');
}

/** A calculation or summary would give away the fields that it reads, so it is hidden with them. */
function hiddenIds(table: BaseTable, rules: readonly FieldRule[]): Set<number> {
  const hidden = new Set(
    table.fields.filter((field) => strictestAccess(rules, field) === 'hidden').map(({ id }) => id),
  );
  // The loop also visits what it adds.
  for (const id of hidden) for (const field of table.fields) if (sourcesOf(field).includes(id)) hidden.add(field.id);
  return hidden;
}

function tableView(table: BaseTable, set: PrivilegeSet): BaseTable | undefined {
  const rights = rightsTo(set, table);
  const rules = fieldRules(set, table);
  const hidden = hiddenIds(table, rules);
  if (!rights.includes('view') || (hidden.size > 0 && hidden.size === table.fields.length)) return undefined;
  const isHidden = (index: Index): boolean => index.fields.some((id) => hidden.has(id));
  return {
    ...table,
    fields: table.fields
      .filter(({ id }) => !hidden.has(id))
      .map((field) => (strictestAccess(rules, field) === 'read-only' ? { ...field, locked: true } : field)),
    indexes: table.indexes.filter((index) => !isHidden(index)),
    access: {
      rights,
      hiddenFields: table.fields.filter(({ id }) => hidden.has(id)).map((field) => ({ ...field, name: HIDDEN_NAME })),
      hiddenIndexes: table.indexes.filter(isHidden),
    },
  };
}

export function schemaView(whole: Schema, set: PrivilegeSet): Schema {
  if (set.name === FULL_ACCESS.name) return whole;
  const tables = whole.tables.flatMap((table) => tableView(table, set) ?? []);
  const byId = new Map(tables.map((table) => [table.id, table]));
  const occurrences = whole.occurrences.flatMap((occurrence): Occurrence | [] => {
    if (!occurrence.table) return set.otherTables.includes('view') ? occurrence : [];
    const table = byId.get(occurrence.table.id);
    return table ? { ...occurrence, table } : [];
  });
  const shows = (occurrenceId: number, fieldIds: readonly number[]): boolean => {
    const fields = occurrences.find(({ id }) => id === occurrenceId)?.table?.fields ?? [];
    return fieldIds.every((id) => fields.some((field) => field.id === id));
  };
  const relationships = whole.relationships.filter(
    ({ child, childFields, parent, parentFields }) => shows(child, childFields) && shows(parent, parentFields),
  );
  const hidesNames =
    !set.otherTables.includes('view') ||
    set.tables.some(({ rights, fields }) => rights?.length === 0 || fields.some(({ access }) => access === 'hidden'));
  return { ...whole, tables, occurrences, relationships, view: { privilegeSet: set.name, hidesNames } };
}
