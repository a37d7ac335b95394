/** What a group of accounts may do. */
import { nameKey, type Right } from '../../model/schema.js';

export const RIGHTS: readonly Right[] = ['view', 'create', 'edit', 'delete'];

/** A rule covers whatever has its id or its name, so that neither renaming nor making anew gets around it. */
export interface Subject {
  readonly id: number;
  readonly name: string;
}

export interface FieldRule extends Subject {
  readonly access: 'hidden' | 'read-only';
}

/** For a base table, under all the names that it has. */
export interface TableRule extends Subject {
  /** Absent: those of the other tables. */
  readonly rights?: readonly Right[];
  readonly fields: readonly FieldRule[];
}

export interface PrivilegeSet {
  readonly name: string;
  /** FileMaker's extended privileges. A login needs `fmxdbc`. */
  readonly extended: readonly string[];
  readonly otherTables: readonly Right[];
  readonly tables: readonly TableRule[];
}

export const SHARING_PRIVILEGE = 'fmxdbc';

const builtIn = (name: string, otherTables: readonly Right[]): PrivilegeSet => ({
  name,
  extended: [],
  otherTables,
  tables: [],
});

export const FULL_ACCESS = builtIn('Full Access', RIGHTS);
export const BUILT_IN_SETS = [FULL_ACCESS, builtIn('Data Entry Only', RIGHTS), builtIn('Read-Only Access', ['view'])];

/** FileMaker shows the built-in names in brackets. */
export const setKey = (name: string): string => nameKey(name.replace(/^\[(.*)\]$/, '$1'));

export const isBuiltIn = (set: PrivilegeSet): boolean => BUILT_IN_SETS.some(({ name }) => name === set.name);

export const isShared = (set: PrivilegeSet): boolean => set.extended.includes(SHARING_PRIVILEGE);

export function withSharing(set: PrivilegeSet, shared: boolean): PrivilegeSet {
  const others = set.extended.filter((keyword) => keyword !== SHARING_PRIVILEGE);
  return { ...set, extended: shared ? [...others, SHARING_PRIVILEGE] : others };
}

export function covers(rule: Subject, subject: Subject): boolean {
  return rule.id === subject.id || nameKey(rule.name) === nameKey(subject.name);
}

/** Where several rules cover a table, the strictest holds. */
export function rightsTo(set: PrivilegeSet, table: Subject): readonly Right[] {
  const given = set.tables.flatMap((rule) => (rule.rights && covers(rule, table) ? [rule.rights] : []));
  return given.length === 0 ? set.otherTables : RIGHTS.filter((right) => given.every((some) => some.includes(right)));
}

export function fieldRules(set: PrivilegeSet, table: Subject): FieldRule[] {
  return set.tables.filter((rule) => covers(rule, table)).flatMap(({ fields }) => fields);
}

export function strictestAccess(rules: readonly FieldRule[], field: Subject): FieldRule['access'] | undefined {
  const given = rules.filter((rule) => covers(rule, field)).map(({ access }) => access);
  return given.includes('hidden') ? 'hidden' : given[0];
}

const writes = (rights: readonly Right[] = []): boolean => rights.some((right) => right !== 'view');

export function mayWrite({ otherTables, tables }: PrivilegeSet): boolean {
  return writes(otherTables) || tables.some(({ rights }) => writes(rights));
}
