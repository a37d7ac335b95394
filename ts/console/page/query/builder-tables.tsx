/** The builder's tables: which they are, how they join, and which of their fields are wanted. */
import { Link2, Table2, X } from 'lucide-preact';
import type { VNode } from 'preact';
import type { RelationshipDescription, SchemaDescription } from '../../../protocol/description.js';
import { canFollow, findTable, readableFields, relationshipsFrom, tablesOf, useDatabase } from '../database.js';
import { Button, Check, type Option, plainOptions, Select } from '../parts/controls.js';
import {
  type BuiltTable,
  type Design,
  type FieldName,
  type JoinTest,
  termKey,
  withoutTable,
} from '../sql/builder-sql.js';
import { OPERATOR_SIGNS } from '../wording.js';

export interface DesignProps {
  readonly design: Design;
  readonly onChange: (design: Design) => void;
}

/** The fields of these tables that can be compared, keyed by `termKey`. */
export function fieldOptions(
  schema: SchemaDescription,
  tables: readonly BuiltTable[],
  isQualified = tables.length > 1,
): Option[] {
  return tables.flatMap(({ name: table }) =>
    readableFields(findTable(schema, table))
      .filter((field) => field.type !== 'container' && field.class !== 'summary')
      .map(({ name: field }): Option => [termKey({ table, field }), isQualified ? `${table} › ${field}` : field]),
  );
}

export const fieldOf = (key: string): FieldName => JSON.parse(key) as FieldName;

function joinBy({ left, right, conditions }: RelationshipDescription): BuiltTable {
  const tests = conditions.filter(({ operator }) => operator !== 'x');
  return {
    name: right,
    on: tests.map((on) => ({ earlier: { table: left, field: on.left }, operator: on.operator, field: on.right })),
  };
}

/** With no relationship to go by, it proposes two fields of the same name, or else the first of each side. */
function joinByGuess(schema: SchemaDescription, tables: readonly BuiltTable[], name: string): BuiltTable {
  const [earlier, own] = [tables, [{ name }]].map((some) => fieldOptions(schema, some).map(([key]) => fieldOf(key)));
  const namesake = earlier!.find(({ field }) => own!.some((each) => each.field === field));
  if (!earlier![0] || !own![0]) return { name, on: [] };
  return { name, on: [{ earlier: namesake ?? earlier![0], operator: '=', field: (namesake ?? own![0]).field }] };
}

function Join({ design, at, onChange }: DesignProps & { at: number }): VNode {
  const { schema } = useDatabase();
  const table = design.tables[at]!;
  const on = table.on ?? [];
  const change = (changes: Partial<BuiltTable>): void =>
    onChange({ ...design, tables: design.tables.with(at, { ...table, ...changes }) });
  const changeTest = (nth: number, changes: Partial<JoinTest>): void =>
    change({ on: on.with(nth, { ...on[nth]!, ...changes }) });
  const own = plainOptions(fieldOptions(schema, [table]).map(([, name]) => name));
  if (on.length === 0) return <p class="join quiet">Every row goes with every other.</p>;
  return (
    <div class="join stack">
      {on.map(({ earlier, operator, field }, nth) => (
        <div class="row">
          <Select
            bare
            label="Field of an earlier table"
            value={termKey(earlier)}
            options={fieldOptions(schema, design.tables.slice(0, at))}
            onChange={(key) => changeTest(nth, { earlier: fieldOf(key) })}
          />
          <span>{OPERATOR_SIGNS[operator as '=']}</span>
          <Select
            bare
            label={`Field of ${table.name}`}
            value={field}
            options={own}
            onChange={(name) => changeTest(nth, { field: name })}
          />
        </div>
      ))}
      <Check
        label="Keep rows that have no match here"
        checked={!!table.keepsUnmatched}
        onChange={(keepsUnmatched) => change({ keepsUnmatched })}
      />
    </div>
  );
}

function TableBlock({ design, at, onChange }: DesignProps & { at: number }): VNode {
  const table = design.tables[at]!.name;
  const fields = readableFields(findTable(useDatabase().schema, table));
  const reads = (field: string, term: Design['columns'][number]): boolean =>
    term !== 'rows' && term.table === table && term.field === field;
  const toggle = (field: string, isWanted: boolean): void =>
    onChange({
      ...design,
      columns: isWanted ? [...design.columns, { table, field }] : design.columns.filter((term) => !reads(field, term)),
    });
  return (
    <div class="built-table" role="group" aria-label={table}>
      <header>
        <Table2 />
        <strong>{table}</strong>
        <Button icon={X} look="quiet" label={`Remove ${table}`} onClick={() => onChange(withoutTable(design, table))} />
      </header>
      {at > 0 && <Join {...{ design, at, onChange }} />}
      <div class="chips">
        {fields.map(({ name }) => (
          <Check
            key={name}
            label={name}
            checked={design.columns.some((term) => reads(name, term))}
            onChange={(isWanted) => toggle(name, isWanted)}
          />
        ))}
      </div>
    </div>
  );
}

export function BuilderTables({ design, onChange }: DesignProps): VNode {
  const { schema } = useDatabase();
  const used = design.tables.map(({ name }) => name);
  const proposed = relationshipsFrom(schema, used).filter(
    (each, at, all) =>
      !used.includes(each.right) &&
      canFollow(schema, each) &&
      all.findIndex(({ right }) => right === each.right) === at,
  );
  const others = tablesOf(schema).flatMap(({ occurrences }) => occurrences.filter((name) => !used.includes(name)));
  const add = (table: BuiltTable): void => onChange({ ...design, tables: [...design.tables, table] });
  const addNamed = (name: string): void => {
    const relationship = proposed.find(({ right }) => right === name);
    add(used.length === 0 ? { name } : relationship ? joinBy(relationship) : joinByGuess(schema, design.tables, name));
  };
  return (
    <section class="stack">
      <h2 class="caption">Tables</h2>
      {used.map((name, at) => (
        <TableBlock key={name} {...{ design, at, onChange }} />
      ))}
      {proposed.length > 0 && (
        <div class="proposals">
          {proposed.map((each) => (
            <Button icon={Link2} onClick={() => add(joinBy(each))}>
              Join {each.right}
            </Button>
          ))}
        </div>
      )}
      {others.length > 0 && (
        <Select
          bare
          key={used.length}
          label={used.length === 0 ? 'Choose a table' : 'Join another table'}
          value=""
          options={[['', used.length === 0 ? 'Choose a table…' : 'Join another table…'], ...plainOptions(others)]}
          onChange={addNamed}
        />
      )}
      {used.length === 0 && (
        <p class="quiet">Then tick its fields, join related tables, and add totals. The SQL is written for you.</p>
      )}
    </section>
  );
}
