/** The builder's tables: which they are, how they join, and which of their fields are wanted. */
import { Link2, Table2, X } from 'lucide-preact';
import type { VNode } from 'preact';
import { nameKey } from '../../../model/schema.js';
import type { RelationshipDescription, SchemaDescription } from '../../../protocol/description.js';
import { canFollow, readableFields, relationshipsFrom, tablesOf, useDatabase } from '../database.js';
import { Button, Check, type Option, plainOptions, Select } from '../parts/controls.js';
import {
  type BuiltTable,
  type Design,
  type FieldName,
  type JoinTest,
  joinedThroughOuter,
  tableNamed,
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
    readableFields(tableNamed(schema, tables, table))
      .filter((field) => field.type !== 'container' && field.class !== 'summary')
      .map(({ name: field }): Option => [termKey({ table, field }), isQualified ? `${table} › ${field}` : field]),
  );
}

export const fieldOf = (key: string): FieldName => JSON.parse(key) as FieldName;

function testsOf({ left, conditions }: RelationshipDescription): JoinTest[] {
  return conditions
    .filter(({ operator }) => operator !== 'x')
    .map((on) => ({ earlier: { table: left, field: on.left }, operator: on.operator, field: on.right }));
}

/** With no relationship to go by, it proposes two fields of the same name, or else the first of each side. */
function guessedTests(schema: SchemaDescription, tables: readonly BuiltTable[], name: string): JoinTest[] {
  const [earlier, own] = [tables, [{ name }]].map((some) => fieldOptions(schema, some).map(([key]) => fieldOf(key)));
  const namesake = earlier!.find(({ field }) => own!.some((each) => each.field === field));
  if (!earlier![0] || !own![0]) return [];
  return [{ earlier: namesake ?? earlier![0], operator: '=', field: (namesake ?? own![0]).field }];
}

/** A table that the query already has gets an alias, such as `Staff 2`, which is no table's name. */
function namesFor(schema: SchemaDescription, tables: readonly BuiltTable[], name: string): BuiltTable {
  if (!tables.some((table) => table.name === name)) return { name };
  const taken = new Set([...tables, ...schema.occurrences, ...schema.views].map((each) => nameKey(each.name)));
  for (let nth = 2; ; nth++) {
    const alias = `${name.slice(0, 90)} ${nth}`;
    if (!taken.has(nameKey(alias))) return { name: alias, aliasOf: name };
  }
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
  const isThroughOuter = joinedThroughOuter(design).has(table.name);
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
        checked={!!table.keepsUnmatched || isThroughOuter}
        disabled={isThroughOuter}
        onChange={(keepsUnmatched) => change({ keepsUnmatched })}
      />
    </div>
  );
}

function TableBlock({ design, at, onChange }: DesignProps & { at: number }): VNode {
  const table = design.tables[at]!.name;
  const fields = readableFields(tableNamed(useDatabase().schema, design.tables, table));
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
  // A relationship between two of the query's tables is most likely in use already.
  const unused = relationshipsFrom(schema, used).filter(
    (each) => canFollow(schema, each) && (each.left === each.right || !used.includes(each.right)),
  );
  const proposed = unused.filter(
    (each, at) => !used.includes(each.right) && unused.findIndex(({ right }) => right === each.right) === at,
  );
  const all = tablesOf(schema).flatMap(({ occurrences }) =>
    occurrences.map((name): Option => [name, used.includes(name) ? `${name}, again` : name]),
  );
  const add = (name: string): void => {
    const { tables } = design;
    const relationship = unused.find(({ right }) => right === name);
    const on = relationship ? testsOf(relationship) : guessedTests(schema, tables, name);
    onChange({
      ...design,
      tables: [...tables, used.length === 0 ? { name } : { ...namesFor(schema, tables, name), on }],
    });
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
            <Button icon={Link2} onClick={() => add(each.right)}>
              Join {each.right}
            </Button>
          ))}
        </div>
      )}
      {all.length > 0 && (
        <Select
          bare
          key={used.length}
          label={used.length === 0 ? 'Choose a table' : 'Join another table'}
          value=""
          options={[['', used.length === 0 ? 'Choose a table…' : 'Join another table…'], ...all]}
          onChange={add}
        />
      )}
      {used.length === 0 && (
        <p class="quiet">Then tick its fields, join related tables, and add totals. The SQL is written for you.</p>
      )}
    </section>
  );
}
