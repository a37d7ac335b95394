/** Builds the trees of the statements that are not queries. */
import type { Node } from '../../model/ohm-outline.js';
import { CHANGE_ACTIONS } from './change-builder.js';
import * as read from './reading.js';
import { at, build, each, extension, isPresent, optional, optionalExtension, sqlText, symbolOf } from './reading.js';
import type * as tree from './tree.js';

type IndexTarget = { table: tree.Name; fields: tree.Name[] };

const kept = (value: Node): tree.Kept => ({ value: build(value), span: read.spanOf(value) });
const quiet = (node: Node): boolean => optionalExtension(node, 'IF EXISTS or IF NOT EXISTS');

function extendedOption(word: Node, kind: 'serial' | 'nullable'): tree.FieldOption {
  extension(word, `${symbolOf(word)} here`);
  return { kind, at: at(word) };
}

const FIELD_ACTIONS: read.Actions = {
  field: (name, type, _open, repetitions, _close, options): tree.FieldDefinition => ({
    kind: 'field',
    at: at(name),
    name: build(name),
    type: build(type),
    repetitions: optional(repetitions),
    options: each(options),
  }),
  option_default: (word, value): tree.FieldOption => ({ kind: 'default', at: at(word), ...kept(value) }),
  option_null: (not, word): tree.FieldOption =>
    isPresent(not) ? { kind: 'required', at: at(word) } : extendedOption(word, 'nullable'),
  option_unique: (word): tree.FieldOption => ({ kind: 'unique', at: at(word) }),
  option_primary: (word, _key): tree.FieldOption => ({ kind: 'primary', at: at(word) }),
  option_global: (word): tree.FieldOption => ({ kind: 'global', at: at(word) }),
  option_external: (word, _folder, _storage): tree.FieldOption => ({ kind: 'external', at: at(word) }),
  option_reference(foreign, _key, reference): tree.FieldOption {
    if (!isPresent(foreign)) extension(reference, 'REFERENCES without FOREIGN KEY');
    return { kind: 'reference', at: at(reference), ...build<tree.Reference>(reference) };
  },
  option_named(word, name): tree.FieldOption {
    extension(word, 'CONSTRAINT here');
    return { kind: 'named', at: at(word), name: build(name) };
  },
  option_check: (check): tree.FieldOption => ({ kind: 'check', at: at(check), ...build<tree.Kept>(check) }),
  rule_check: (check): tree.Constraint => ({ kind: 'check', at: at(check), condition: build(check) }),
  check(word, _open, condition, _close) {
    extension(word, 'CHECK');
    return kept(condition);
  },
  option_serial: (word) => extendedOption(word, 'serial'),
  option_identity: (word, _by, _default, _as, _identity) => extendedOption(word, 'serial'),
  option_onUpdate(word, _update, value): tree.FieldOption {
    extension(word, 'ON UPDATE');
    return { kind: 'onUpdate', at: at(word), ...kept(value) };
  },
  option_formula(_generated, _always, word, _open, value, _close): tree.FieldOption {
    extension(this, 'a calculation field in SQL');
    return { kind: 'formula', at: at(word), ...kept(value) };
  },
  option_summary(word, running, aggregate, _open, field, _close): tree.FieldOption {
    extension(word, 'a summary field in SQL');
    const summary = { running: isPresent(running), field: build<tree.Name>(field) };
    return { kind: 'summary', at: at(word), aggregate: symbolOf(aggregate), ...summary };
  },
  reference(_word, table, fields, actions): tree.Reference {
    if (isPresent(actions)) extension(actions.children[0]!, 'ON DELETE or ON UPDATE in a reference');
    return { table: build(table), fields: optional(fields) };
  },

  constraint(_word, name, rule): tree.Constraint {
    extension(this, 'a constraint on a table');
    return { ...build<tree.Constraint>(rule), name: optional(name) };
  },
  rule_primary: (word, _key, fields): tree.Constraint => ({ kind: 'primary', at: at(word), fields: build(fields) }),
  rule_unique: (word, fields): tree.Constraint => ({ kind: 'unique', at: at(word), fields: build(fields) }),
  rule_foreign: (word, _key, fields, reference): tree.Constraint => ({
    kind: 'foreign',
    at: at(word),
    fields: build(fields),
    reference: build(reference),
  }),
  indexed: (_open, fields, _close) => build(fields),
  indexedField(name, direction) {
    optionalExtension(direction, 'ASC or DESC in an index');
    return build(name);
  },
};

const TABLE_ACTIONS: read.Actions = {
  createView(word, _or, replace, temporary, view, ifNotExists, name, names, _as, query): tree.Definition {
    extension(view, 'a view');
    const options = { replaces: isPresent(replace), isTemporary: isPresent(temporary), quiet: isPresent(ifNotExists) };
    const contents = { names: optional<tree.Name[]>(names), query: build<tree.Query>(query), span: read.spanOf(query) };
    return { kind: 'createView', at: at(word), table: build(name), ...options, ...contents };
  },
  dropView(word, view, ifExists, name, behaviour): tree.Definition {
    extension(view, 'a view');
    const dropsViews = read.optionalSymbol(behaviour) === 'CASCADE';
    return { kind: 'dropView', at: at(word), quiet: isPresent(ifExists), table: build(name), dropsViews };
  },
  createTable: (word, temporary, _table, ifNotExists, table, contents) => ({
    at: at(word),
    isTemporary: optionalExtension(temporary, 'a temporary table'),
    quiet: quiet(ifNotExists),
    table: build(table),
    ...build<object>(contents),
  }),
  contents_elements: (_open, elements, _close) => ({ kind: 'createTable', elements: build(elements) }),
  contents_query(names, as, query, _with, no, _data) {
    extension(as, 'CREATE TABLE AS');
    const hasRows = !no.children.some(isPresent);
    return { kind: 'createTableAs', names: optional(names), query: build(query), hasRows };
  },
  alterTable: (word, _table, table, alteration): tree.Definition => ({
    kind: 'alterTable',
    at: at(word),
    table: build(table),
    alteration: build(alteration),
  }),
  alteration_constraint: (word, constraint): tree.Alteration => ({
    kind: 'addConstraint',
    at: at(word),
    constraint: build(constraint),
  }),
  alteration_add: (word, _column, ifNotExists, field): tree.Alteration => ({
    kind: 'addField',
    at: at(word),
    quiet: quiet(ifNotExists),
    field: build(field),
  }),
  alteration_dropConstraint(word, constraint, ifExists, name): tree.Alteration {
    extension(constraint, 'DROP CONSTRAINT');
    return { kind: 'dropConstraint', at: at(word), quiet: quiet(ifExists), name: build(name) };
  },
  alteration_drop: (word, _column, ifExists, name): tree.Alteration => ({
    kind: 'dropField',
    at: at(word),
    quiet: quiet(ifExists),
    name: build(name),
  }),
  alteration_setDefault: (word, _column, name, _set, _default, value): tree.Alteration => ({
    kind: 'setDefault',
    at: at(word),
    name: build(name),
    default: kept(value),
  }),
  alteration_dropDefault: (word, _column, name, _drop, _default): tree.Alteration => ({
    kind: 'setDefault',
    at: at(word),
    name: build(name),
  }),
  alteration_required(word, _column, name, action, not, _null): tree.Alteration {
    extension(not, 'a change of NOT NULL');
    return { kind: 'setRequired', at: at(word), name: build(name), isRequired: symbolOf(action) === 'SET' };
  },
  alteration_type(word, _column, name, _set, _data, typeWord, type, _using, value): tree.Alteration {
    extension(typeWord, "a change of a column's type");
    return { kind: 'setType', at: at(word), name: build(name), type: build(type), using: optional(value) };
  },
  alteration_rename: (word, _to, to): tree.Alteration => ({ kind: 'rename', at: at(word), to: build(to) }),
  alteration_renameField: (word, _column, name, _to, to): tree.Alteration => ({
    kind: 'renameField',
    at: at(word),
    name: build(name),
    to: build(to),
  }),
  dropTable(word, _table, ifExists, table, behaviour): tree.Definition {
    const definition = { at: at(word), quiet: quiet(ifExists), table: build<tree.Name>(table) };
    optionalExtension(behaviour, 'CASCADE or RESTRICT');
    return { kind: 'dropTable', ...definition, dropsViews: read.optionalSymbol(behaviour) === 'CASCADE' };
  },

  createIndex(word, unique, _index, ifNotExists, name, _lookahead, _on, target): tree.Definition {
    const options = { unique: optionalExtension(unique, 'UNIQUE INDEX'), quiet: quiet(ifNotExists) };
    optionalExtension(name, 'a name for an index');
    return { kind: 'createIndex', at: at(word), ...options, name: optional(name), ...build<IndexTarget>(target) };
  },
  dropIndex_field: (word, _index, ifExists, _on, target): tree.Definition => ({
    kind: 'dropFieldIndex',
    at: at(word),
    quiet: quiet(ifExists),
    ...build<IndexTarget>(target),
  }),
  dropIndex_named(word, _index, ifExists, name, _on, table): tree.Definition {
    extension(name, 'a name for an index');
    return { kind: 'dropNamedIndex', at: at(word), quiet: quiet(ifExists), name: build(name), table: optional(table) };
  },
  indexTarget_dotted: (table, _dot, field): IndexTarget => ({ table: build(table), fields: [build(field)] }),
  indexTarget_listed(table, list): IndexTarget {
    const fields = build<tree.Name[]>(list);
    if (fields[1]) sqlText().extension(fields[1].at, 'an index on several columns');
    return { table: build(table), fields };
  },
};

export const STATEMENT_ACTIONS: read.Actions = {
  statement(command, semicolons, _end) {
    const statement = build(command);
    optionalExtension(semicolons, 'a final semicolon');
    return statement;
  },
  ...CHANGE_ACTIONS,
  ...FIELD_ACTIONS,
  ...TABLE_ACTIONS,
  explain(word, statement): tree.Statement {
    extension(word, 'EXPLAIN');
    return { kind: 'explain', at: at(word), statement: build(statement) };
  },
  analyze(word, table): tree.Statement {
    extension(word, 'ANALYZE');
    return { kind: 'analyze', at: at(word), table: optional(table) };
  },
  transaction(word, _noise): tree.Statement {
    extension(word, `${symbolOf(word)} as a statement`);
    const action = symbolOf(word) === 'COMMIT' ? 'commit' : symbolOf(word) === 'ROLLBACK' ? 'rollback' : 'begin';
    return { kind: 'transaction', at: at(word), action };
  },
  cursorCommand(word, _rest): never {
    const remedy = 'Run the query, and name its cursor through the driver.';
    throw sqlText().error('noCursorStatements', at(word), `There are no cursor statements. ${remedy}`);
  },
};
