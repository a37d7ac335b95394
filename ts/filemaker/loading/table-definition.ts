/** Completes a table's definition once its values are known. A rule is promised only if every row obeys it. */
import { excerpt } from '../../model/errors.js';
import { type BaseTable, type Field, type Index, isStored, quoteName, type ValueType } from '../../model/schema.js';
import { ORIGINAL_VALUES } from '../../model/solution.js';
import { packRepetitions } from '../../model/values/repetitions.js';
import { FIRST_UNVERIFIED_ID } from '../format/integers.js';
import { automaticEntry } from './automatic-entries.js';
import type { Column } from './column.js';
import type { Report } from './report.js';
import type { SchemaDraft } from './schema-draft.js';
import type { TableLoader } from './table-loader.js';
import type { TextReaders } from './typed-text.js';

/** FileMaker indexes long text by its words, which SQL cannot use. */
const LONGEST_INDEXED_TEXT = 255;

/** Real files index thousands of fields, and SQLite reads every index's definition at each connection. */
export const FEWEST_INDEXED_ROWS = 1000;

export interface Surroundings {
  readonly draft: SchemaDraft;
  readonly report: Report;
  readonly readers: TextReaders;
}

export const isIndexable = (field: Field): boolean => isStored(field) && field.type.kind !== 'container';

function typeOf(draft: SchemaDraft, { field, numbers, longest, mostBytes }: Column): ValueType {
  const { kind } = field.type;
  if (kind === 'number') return numbers.type;
  return kind === 'text' ? draft.textType(longest, mostBytes) : { kind };
}

/** What is worked out at each reading may be of any size. */
export function openType({ kind }: ValueType): ValueType {
  if (kind === 'time') return { kind, isDuration: true };
  return kind === 'number' ? { kind, range: 'wide' } : { kind };
}

function describeDoubts({ doubts, firstDoubt }: Column): string | undefined {
  if (!firstDoubt) return undefined;
  const example = `'${excerpt(firstDoubt.text)}' (${firstDoubt.reason.replace(/^./, (first) => first.toLowerCase())})`;
  const values = doubts === 1 ? `1 value, ${example},` : `${doubts.toLocaleString('en')} values, such as ${example},`;
  return `${values} could not be read as ${doubts === 1 ? 'it stands' : 'they stand'}. See ${ORIGINAL_VALUES}.`;
}

function defineField(around: Surroundings, { table, rows }: TableLoader, column: Column): Field {
  const { draft, report } = around;
  const { field, original, filled, globals, longest } = column;
  const name = `${quoteName(table.name)}.${quoteName(field.name)}`;
  const doubts = describeDoubts(column);
  if (doubts) report.note(`${name}: ${doubts}`);

  const mustBeFilled = original.notEmpty && isStored(field);
  const defined: Field = {
    ...field,
    type: field.unstored ? openType(field.type) : typeOf(draft, column),
    initial: globals.size > 0 ? packRepetitions(globals).toString('base64') : undefined,
    required: (mustBeFilled && filled === rows) || undefined,
    requiredOnEntry: (mustBeFilled && filled < rows) || undefined,
  };
  const { maxLength } = original;
  // In the cached copy a maximum is only shown. The type's length, which clients go by, is that of the data.
  if (!draft.isWritable) return { ...defined, maxLength, caveat: doubts && `In ${name}, ${doubts}` };

  let automatic: Partial<Field> = {};
  for (const entry of original.entries) {
    const carried = automaticEntry(around, table, field, entry);
    if (typeof carried === 'string') report.list('automatic', `${name}: ${carried}`);
    else automatic = { ...automatic, ...carried };
  }
  if (field.global && original.entryFormula) report.list('automatic', `${name}: a formula for a global field`);
  const isLimited = maxLength && field.type.kind === 'text' && longest <= maxLength;
  if (maxLength && !isLimited) report.list('broken', `${name}: the data has longer values than its maximum`);
  return { ...defined, ...automatic, ...(isLimited && { maxLength, type: { kind: 'text', length: maxLength } }) };
}

function defineIndexes({ draft, report }: Surroundings, loader: TableLoader, fields: readonly Field[]): Index[] {
  const indexes: Index[] = [];
  const needsLookups = draft.isWritable || loader.rows >= FEWEST_INDEXED_ROWS;
  for (const [position, { original, longest }] of loader.columns.entries()) {
    const field = fields[position]!;
    if (!isIndexable(field)) continue;
    const isUnique = original.unique && draft.isDistinct(loader.table, [field.id]);
    if (original.unique && !isUnique)
      report.list('broken', `${quoteName(loader.table.name)}.${quoteName(field.name)}: its values are not unique`);
    const isKey = isUnique && field.required && !indexes.some(({ role }) => role === 'primary');
    const role = isKey ? 'primary' : isUnique ? 'unique' : 'lookup';
    if (isUnique || (needsLookups && original.indexed && longest <= LONGEST_INDEXED_TEXT))
      indexes.push({ id: indexes.length + 1, fields: [field.id], role });
  }
  return indexes;
}

function caveatOf({ table, rows, totals }: TableLoader): string | undefined {
  const name = quoteName(table.name);
  if (totals.listedRecords > 0 && totals.listedRecords !== rows) {
    const [found, listed] = [rows, totals.listedRecords].map((count) => count.toLocaleString('en'));
    return `The file lists ${listed} records for ${name}, but holds ${found}. It may be damaged.`;
  }
  if (totals.lastRecordId < FIRST_UNVERIFIED_ID) return undefined;
  const first = FIRST_UNVERIFIED_ID.toLocaleString('en');
  return `ROWIDs from ${first} up in ${name} are unique and in order, but may not equal FileMaker's record ids.`;
}

export function defineTable(around: Surroundings, loader: TableLoader): BaseTable {
  const fields = loader.columns.map((column) => defineField(around, loader, column));
  const indexes = defineIndexes(around, loader, fields);
  const caveat = caveatOf(loader);
  if (caveat) around.report.note(caveat);
  const table = { ...loader.table, fields, indexes, nextIndexId: indexes.length + 1 };
  return around.draft.isWritable ? table : { ...table, caveat };
}
