/** Builds the trees of INSERT, UPDATE and DELETE. */
import type { Node } from '../../model/ohm-outline.js';
import * as read from './reading.js';
import { at, build, each, extension, isPresent, optional, optionalExtension } from './reading.js';
import type * as tree from './tree.js';

type Rows = readonly (readonly tree.Expression[])[];

function targetAlias(alias: Node): tree.Name | undefined {
  optionalExtension(alias, 'an alias for the table being changed');
  return optional(alias);
}

export const CHANGE_ACTIONS: read.Actions = {
  insert: (word, _into, table, targets, insertion, conflict, returning): tree.Insert => ({
    kind: 'insert',
    at: at(word),
    table: build(table),
    targets: optional(targets),
    insertion: build(insertion),
    conflict: optional(conflict),
    returning: optional(returning),
  }),
  conflict(on, _conflict, key, _do, resolution): tree.Conflict {
    extension(on, 'ON CONFLICT');
    return { at: at(on), key: optional(key), ...build<object>(resolution) };
  },
  resolution_nothing: (_nothing) => ({}),
  resolution_update: (_update, _set, assignments, where) => ({
    assignments: build(assignments),
    where: optional(where),
  }),
  returning(word, items): tree.Returning {
    extension(word, 'RETURNING');
    return { kind: 'returning', at: at(word), items: build(items) };
  },
  targets: (_open, columns, _close) => build(columns),
  insertion_defaults: (word, _values): tree.Insertion => ({ kind: 'defaults', at: at(word) }),
  insertion_values: (word, first, _commas, _values, rest): tree.Insertion => ({
    kind: 'rows',
    at: at(word),
    rows: [build<Rows>(first), ...each<Rows>(rest)].flat(),
  }),
  insertion_query: (query): tree.Insertion => ({ kind: 'query', at: at(query), query: build(query) }),
  rows_constants: (list) => read.pieceOf(list).rows,
  rows_values: (_open, values, _close) => [build(values)],
  stored(value, _as, name): tree.Expression {
    if (!isPresent(name)) return build(value);
    return { kind: 'namedFile', at: at(value), content: build(value), name: build(name.children[0]!) };
  },

  update: (word, table, alias, _set, assignments, from, selector, returning): tree.Update => ({
    kind: 'update',
    at: at(word),
    table: build(table),
    alias: targetAlias(alias),
    assignments: build(assignments),
    from: optionalExtension(from, 'UPDATE with FROM') ? optional(from) : undefined,
    selector: optional(selector),
    returning: optional(returning),
  }),
  assignment: (target, _equals, value): tree.Assignment => ({ target: build(target), value: build(value) }),
  delete: (word, _from, table, alias, selector, returning): tree.Delete => ({
    kind: 'delete',
    at: at(word),
    table: build(table),
    alias: targetAlias(alias),
    selector: optional(selector),
    returning: optional(returning),
  }),
  selector_cursor: (word, _current, _of, name): tree.Selector => ({ kind: 'cursor', at: at(word), name: build(name) }),
  selector_condition: (where): tree.Selector => ({ kind: 'condition', at: at(where), condition: build(where) }),
  truncate: (word, _table, table): tree.Delete => ({ kind: 'delete', at: at(word), table: build(table) }),
};
