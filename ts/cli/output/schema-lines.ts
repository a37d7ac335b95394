/** A schema's description as lines for a terminal. */
import type { FieldCheck } from '../../engine/calculations/check.js';
import type * as fmsql from '../../index.js';
import { countOf } from '../../model/counts.js';
import { excerpt } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import { alignedLines } from './aligned-lines.js';

const COUNT_HEADINGS = ['Rows', 'Fields', 'Agree', 'Differ'];
const INDEX_WORDS = { primary: 'primary key', unique: 'unique', lookup: 'indexed' };
const MOST_SHOWN_ITEMS = 20;

const figure = (count?: number): string => count?.toLocaleString('en') ?? '';
const indented = (lines: Iterable<string>): string[] => Array.from(lines, (line) => `  ${line}`);

export function listLines(headings: readonly string[], rows: readonly (readonly string[])[]): string[] {
  const columns = headings.map((name) => ({ name, right: COUNT_HEADINGS.includes(name) }));
  return [...alignedLines(columns, rows)];
}

function notesOn(field: fmsql.FieldDescription): string {
  const isUnstored = field.class === 'calculation' && !field.stored && !field.global;
  return [
    field.index && INDEX_WORDS[field.index],
    field.class !== 'normal' && `${isUnstored ? 'unstored ' : ''}${field.class}`,
    field.global && 'global',
    field.serial && 'serial',
    field.required && 'not empty',
    field.maxLength !== undefined && `at most ${field.maxLength} characters`,
    field.default !== undefined && `default ${field.default}`,
    field.unavailable !== undefined && `unavailable: ${field.unavailable}`,
    field.comment !== undefined && `// ${excerpt(field.comment)}`,
  ]
    .filter(Boolean)
    .join(', ');
}

export function fieldLines(fields: readonly fmsql.FieldDescription[]): string[] {
  const typeOf = ({ type, repetitions }: fmsql.FieldDescription): string =>
    repetitions > 1 ? `${type}[${repetitions}]` : type;
  return listLines(
    ['Field', 'Type', 'Notes'],
    fields.map((field) => [field.name, typeOf(field), notesOn(field)]),
  );
}

export function tableLines({ name, tables, views, relationships, valueLists }: fmsql.SchemaDescription): string[] {
  const rows = tables.reduce((sum, table) => sum + (table.rows ?? 0), 0);
  const counts = [countOf(tables.length, 'table'), countOf(rows, 'row')];
  if (relationships.length > 0) counts.push(countOf(relationships.length, 'relationship'));
  if (valueLists.length > 0) counts.push(countOf(valueLists.length, 'value list'));
  const list = tables.map((table) => {
    const where = table.linked ? ' (linked)' : table.file === undefined ? '' : ` (in ${table.file})`;
    return [table.name + where, figure(table.rows), figure(table.fields.length), table.occurrences.join(', ')];
  });
  const summary = `${name}: ${counts.join(', ')}`;
  return [
    summary,
    ...(list.length > 0 ? ['', ...listLines(['Table', 'Rows', 'Fields', 'Occurrences'], list)] : []),
    ...(views.length > 0 ? ['', `Views: ${views.map((view) => view.name).join(', ')}`] : []),
  ];
}

/** Each section gives its lines, or none if it has nothing to show. */
export const SECTIONS = {
  fields: ({ tables, views }) =>
    [...tables, ...views].flatMap(({ name, fields }) => [name, ...indented(fieldLines(fields)), '']).slice(0, -1),

  formulas: ({ tables }) =>
    tables.flatMap((table) =>
      table.fields.flatMap(({ name, formulas = {} }) =>
        Object.entries(formulas).flatMap(([kind, text]) => [
          `${table.name}::${name} (${kind})`,
          ...indented(
            text
              .trim()
              .replaceAll('\t', '  ')
              .split(/\r\n?|\n/),
          ),
        ]),
      ),
    ),

  relationships: ({ relationships }) =>
    relationships.map(({ left, right, conditions, foreignKey }) => {
      const each = conditions.map((on) =>
        on.operator === 'x' ? `${left} x ${right}` : `${left}::${on.left} ${on.operator} ${right}::${on.right}`,
      );
      return (each.join(' and ') || `${left} and ${right}, by unknown fields`) + (foreignKey ? ' (foreign key)' : '');
    }),

  valueLists: ({ valueLists }) =>
    valueLists.map(({ name, items, source }) => {
      if (!items) return source ? `${name}: the values of ${source.occurrence}::${source.field}` : name;
      const more = items.length > MOST_SHOWN_ITEMS ? `, and ${figure(items.length - MOST_SHOWN_ITEMS)} more` : '';
      return `${name}: ${items.slice(0, MOST_SHOWN_ITEMS).join(', ')}${more}`;
    }),

  unavailable: ({ tables, occurrences }) => [
    ...occurrences.flatMap(({ name, unavailable }) => (unavailable ? `${name}: ${unavailable}` : [])),
    ...tables.flatMap((table) =>
      table.fields.flatMap(({ name, unavailable }) => (unavailable ? `${table.name}::${name}: ${unavailable}` : [])),
    ),
  ],
} satisfies Record<string, (schema: fmsql.SchemaDescription) => string[]>;

export function checkLines(checks: readonly FieldCheck[]): string[] {
  const compared = checks.filter(({ skipped }) => skipped === undefined);
  const sum = (count: 'agreeing' | 'differing'): string => figure(compared.reduce((all, each) => all + each[count], 0));
  const rows = checks.map(({ table, field, skipped, agreeing, differing }) =>
    skipped === undefined
      ? [`${table}::${field}`, figure(agreeing), figure(differing), '']
      : [`${table}::${field}`, '', '', `not compared: ${skipped}`],
  );
  const examples = compared.flatMap(({ table, field, examples: each }) =>
    each.map(({ rowId, repetition, stored, computed }) => {
      const place = `${table}::${field}${repetition > 1 ? `[${repetition}]` : ''}, record ${rowId}`;
      return `${place}: the file has ${quoteName(excerpt(stored))}, and fmsql gives ${quoteName(excerpt(computed))}`;
    }),
  );
  if (checks.length === 0) return [];
  return [
    `Worked ${compared.length} of ${countOf(checks.length, 'stored calculation')} out again. ` +
      `Results that agree with the file's: ${sum('agreeing')}. That differ: ${sum('differing')}.`,
    '',
    ...listLines(['Field', 'Agree', 'Differ', 'Notes'], rows),
    ...(examples.length > 0 ? ['', ...examples] : []),
  ];
}
