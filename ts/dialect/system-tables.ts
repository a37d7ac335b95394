/** The FileMaker_ tables, which describe the schema, and fmsql's own table of formulas. */
import {
  type BaseTable,
  type Field,
  findNamed,
  nameKey,
  type Occurrence,
  quoteName,
  type Schema,
} from '../model/schema.js';
import { type FormulaDefinition, type ListItems, partOf, type ValueList } from '../model/solution.js';

type Row = (string | number | null)[];

/** What only the formula engine can tell of a FileMaker file's definitions. */
export interface Definitions {
  formulaText(part: number, formula: FormulaDefinition): string;
  /** Gives nothing where the items depend on a record, or are not known. */
  listItems(part: number, list: ValueList): readonly string[] | undefined;
}

export interface SystemTable extends Occurrence {
  readonly table: BaseTable;
  /** Whether `rows` asks for the definitions. */
  readonly calculates: boolean;
  rows(schema: Schema, definitions: () => Definitions): Row[];
}

const NUMBER_COLUMN = /(Id|Count|Reps)$/;
const LONG_COLUMNS = ['FirstValues', 'Formula'];

function systemTable(name: string, id: number, columns: string, rows: SystemTable['rows']): SystemTable {
  const fields = columns.split(' ').map((column, at): Field => {
    const type: Field['type'] = NUMBER_COLUMN.test(column)
      ? { kind: 'number', range: 'native' }
      : { kind: 'text', length: LONG_COLUMNS.includes(column) ? undefined : 255 };
    return { id: at + 1, name: column, type, repetitions: 1, class: 'normal' };
  });
  const table = { id, name, modCount: 0, fields, indexes: [], nextFieldId: 0, nextIndexId: 0 };
  return { id, name, rows, table, calculates: fields.some((field) => LONG_COLUMNS.includes(field.name)) };
}

const FIELD_COLUMNS = 'FieldName FieldType FieldId FieldClass FieldReps ModCount';
const TYPE_NAMES = {
  text: 'varchar',
  number: 'decimal',
  date: 'date',
  time: 'time',
  timestamp: 'timestamp',
  container: 'binary',
};
const CLASS_NAMES = { normal: 'Normal', calculation: 'Calculated', summary: 'Summary' };

function fieldRows(name: string, table: BaseTable | undefined): Row[] {
  return (table?.fields ?? []).map((field) => {
    const { global, type, repetitions } = field;
    const typeName = `${global ? 'global ' : ''}${TYPE_NAMES[type.kind]}${repetitions > 1 ? `[${repetitions}]` : ''}`;
    return [name, field.name, typeName, field.id, CLASS_NAMES[field.class], repetitions, field.modCount ?? 0];
  });
}

/** Another FileMaker file's tables are that file's, until a conversion has made them the database's own. */
function homeOf({ solution }: Schema, { id }: BaseTable): number | undefined {
  return solution?.[0]?.file ? partOf(id) : undefined;
}

const ownTables = (schema: Schema): BaseTable[] =>
  schema.tables.filter((table) => [undefined, schema.part ?? 0].includes(homeOf(schema, table)));

function fileNameOf(schema: Schema, table: BaseTable): string {
  const home = homeOf(schema, table);
  return home === undefined || home === (schema.part ?? 0) ? schema.name : schema.solution![home]!.name;
}

const byName = ({ name: one }: Occurrence, { name: other }: Occurrence): number =>
  Number(nameKey(one) > nameKey(other)) - Number(nameKey(one) < nameKey(other));

const valueLists = ({ solution, part = 0 }: Schema): readonly ValueList[] => solution?.[part]?.valueLists ?? [];

function listKind({ solution }: Schema, given: ListItems): string | null {
  const items =
    given.kind === 'borrowed' ? solution![given.part]!.valueLists.find(({ id }) => id === given.list)!.items : given;
  if (items.kind === 'field') return items.relatedTo === undefined ? 'Field' : 'Related';
  return items.kind === 'custom' ? 'Custom' : null;
}

export function formulaRows(schema: Schema, table: BaseTable, definitions: () => Definitions): Row[] {
  const nameOf = (id: number): string => quoteName(table.fields.find((field) => field.id === id)?.name ?? '?');
  return table.fields.flatMap(({ name, formula, summary, calculation, entry, validation }) => {
    const text = (stored?: FormulaDefinition): string | undefined =>
      stored && definitions().formulaText(partOf(table.id), stored);
    // A field is hidden with all that its calculation names, but its other formulas may name anything.
    const showsAll = !schema.view?.hidesNames;
    const texts = {
      Calculation: text(calculation),
      SQL: formula?.map((part) => (typeof part === 'number' ? nameOf(part) : part)).join(''),
      Summary: summary && `${summary.running ? 'RUNNING ' : ''}${summary.aggregate}(${nameOf(summary.field)})`,
      'Auto-enter': showsAll ? text(entry?.formula) : undefined,
      Validation: showsAll ? text(validation?.formula) : undefined,
    };
    return Object.entries(texts).flatMap(([kind, each]) =>
      each === undefined ? [] : [[table.name, name, kind, each || null]],
    );
  });
}

export const SYSTEM_TABLES: readonly SystemTable[] = [
  systemTable('FileMaker_Tables', -1, 'TableName TableId BaseTableName BaseFileName ModCount', (schema) =>
    schema.occurrences
      .toSorted(byName)
      .map(({ name, id, table }) => [
        name,
        id,
        table?.name ?? null,
        table ? fileNameOf(schema, table) : null,
        table?.modCount ?? 0,
      ]),
  ),
  systemTable('FileMaker_Fields', -2, `TableName ${FIELD_COLUMNS}`, (schema) =>
    schema.occurrences.flatMap(({ name, table }) => fieldRows(name, table)),
  ),
  systemTable('FileMaker_BaseTables', -3, 'BaseTableName BaseTableId Source ModCount', (schema) =>
    ownTables(schema).map(({ name, id, modCount }) => [name, id, '<Internal>', modCount]),
  ),
  systemTable('FileMaker_BaseTableFields', -4, `BaseTableName ${FIELD_COLUMNS}`, (schema) =>
    ownTables(schema).flatMap((table) => fieldRows(table.name, table)),
  ),
  systemTable('FileMaker_ValueLists', -5, 'ValueListName ValueListId Source ModCount', (schema) =>
    valueLists(schema).map(({ name, id, items, modCount }) => [name, id, listKind(schema, items), modCount]),
  ),
  systemTable('fmsql_Formulas', -7, 'BaseTableName FieldName Kind Formula', (schema, definitions) =>
    schema.tables.flatMap((table) => formulaRows(schema, table, definitions)),
  ),
];

const LIST_PREFIX = /^filemaker_valuelist_/i;

export function findSystemTable(name: string): SystemTable | undefined {
  if (!LIST_PREFIX.test(name)) return findNamed(SYSTEM_TABLES, name);
  return systemTable(name, -6, 'FirstValues', (schema, definitions) => {
    const list = findNamed(valueLists(schema), name.replace(LIST_PREFIX, ''));
    const items = list ? definitions().listItems(schema.part ?? 0, list) : ['<Value List Missing>'];
    return (items ?? ['<Valuelist Unsupported>']).map((item) => [item]);
  });
}
