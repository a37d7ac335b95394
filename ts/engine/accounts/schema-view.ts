/**
 * The schema as a privilege set sees it. Statements, system tables, catalog calls and the hints in errors all work
 * from this view, so none of them can give away what is not in it.
 */
import type { BaseTable, Field, Index, Occurrence, Right, Schema } from '../../model/schema.js';
import { type FieldIds, idInFile, ORIGINAL_VALUES, partOf } from '../../model/solution.js';
import {
  type FieldRule,
  fieldRules,
  FULL_ACCESS,
  type PrivilegeSet,
  rightsTo,
  strictestAccess,
} from './privilege-sets.js';

export const HIDDEN_NAME = '(a hidden field)';

/** Gives the account's privilege set in another FileMaker file, or nothing if that is not shared with it. */
export type SiblingPrivileges = (file: string) => PrivilegeSet | undefined;

const NO_ACCESS: PrivilegeSet = { name: '', extended: [], otherTables: [], tables: [] };

/** What the account's sets say of one table. */
interface Ruling {
  readonly table: BaseTable;
  readonly rights: readonly Right[];
  readonly rules: readonly FieldRule[];
  readonly hidden: Set<number>;
}

/** `home` is the set in the table's own file, where that is another. Both must allow. */
function ruleOn(table: BaseTable, set: PrivilegeSet, home: PrivilegeSet | undefined): Ruling {
  const atHome = { id: idInFile(table.id), name: table.name };
  const rights = rightsTo(set, table).filter((right) => !home || rightsTo(home, atHome).includes(right));
  const rules = [...fieldRules(set, table), ...(home ? fieldRules(home, atHome) : [])];
  const isHidden = (field: Field): boolean => !rights.includes('view') || strictestAccess(rules, field) === 'hidden';
  return { table, rights, rules, hidden: new Set(table.fields.filter(isHidden).map(({ id }) => id)) };
}

function readsOf(table: BaseTable, field: Field): readonly FieldIds[] {
  const { formula = [], summary, calculation } = field;
  const own = summary ? [summary.field] : formula.filter((part) => typeof part === 'number');
  return calculation?.reads ?? own.map((id) => [table.id, id]);
}

/**
 * A calculation or summary would give away what it reads, so it is hidden with that. One that chooses what to read as
 * it runs is hidden with anything, and so are the values that did not fit their fields.
 */
function hideDependents(rulings: ReadonlyMap<number, Ruling>): void {
  const isHidden = ([table, field]: FieldIds): boolean => rulings.get(table)?.hidden.has(field) ?? false;
  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (const { table, hidden } of rulings.values()) {
      for (const field of table.fields) {
        const readsAnything = field.calculation?.readsAnything ?? table.name === ORIGINAL_VALUES;
        if (hidden.has(field.id) || !(readsAnything || readsOf(table, field).some(isHidden))) continue;
        hidden.add(field.id);
        hasGrown = true;
      }
    }
  }
}

function tableView({ table, rights, rules, hidden }: Ruling): BaseTable | undefined {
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

export function schemaView(whole: Schema, set: PrivilegeSet, siblingPrivileges?: SiblingPrivileges): Schema {
  const homes = (whole.solution ?? []).map(({ file }, part) =>
    part > 0 && file && siblingPrivileges ? (siblingPrivileges(file.path) ?? NO_ACCESS) : undefined,
  );
  if ([set, ...homes].every((each) => each === undefined || each.name === FULL_ACCESS.name)) return whole;
  const rulings = new Map(whole.tables.map((table) => [table.id, ruleOn(table, set, homes[partOf(table.id)])]));
  const hidesAny = [...rulings.values()].some(({ rights, hidden }) => !rights.includes('view') || hidden.size > 0);
  if (hidesAny) hideDependents(rulings);
  const tables = [...rulings.values()].flatMap((ruling) => tableView(ruling) ?? []);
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
    hidesAny ||
    !set.otherTables.includes('view') ||
    set.tables.some(({ rights, fields }) => rights?.length === 0 || fields.some(({ access }) => access === 'hidden'));
  return { ...whole, tables, occurrences, relationships, view: { privilegeSet: set.name, hidesNames } };
}
