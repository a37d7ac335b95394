/** The query builder: tables, columns and totals, conditions, and order. */
import { ArrowUp, Plus, X } from 'lucide-preact';
import type { ComponentChildren, VNode } from 'preact';
import { useDatabase } from '../database.js';
import { Button, type Option, Select } from '../parts/controls.js';
import { Notes } from '../parts/feedback.js';
import { firstTest, TestEditor } from '../parts/test-editor.js';
import {
  type Design,
  fieldTitle,
  hasTotals,
  inflatedTotals,
  kindOf,
  type Term,
  termKey,
  termTitle,
  TREATMENTS,
} from '../sql/builder-sql.js';
import { BuilderTables, type DesignProps, fieldOf, fieldOptions } from './builder-tables.js';

function Part({
  title,
  adds,
  onAdd,
  children,
}: {
  title: string;
  adds: string;
  onAdd?: () => void;
  children: ComponentChildren;
}): VNode {
  return (
    <section class="stack">
      <header>
        <h2 class="caption">{title}</h2>
        <Button icon={Plus} look="quiet" disabled={!onAdd} onClick={onAdd}>
          {adds}
        </Button>
      </header>
      {children}
    </section>
  );
}

function Columns({ design, onChange }: DesignProps): VNode {
  const { schema } = useDatabase();
  const { columns } = design;
  const set = (next: readonly Term[]): void => onChange({ ...design, columns: next });
  const treatmentsOf = (term: Exclude<Term, 'rows'>): Option[] => [
    ['', hasTotals(design) ? 'Group by' : 'As it is'],
    ...Object.entries(TREATMENTS).flatMap(([key, { title, kinds }]): Option[] =>
      kinds.includes(kindOf(schema, design, term)) ? [[key, title]] : [],
    ),
  ];
  const unusedTreatment = (term: Exclude<Term, 'rows'>): Exclude<Term, 'rows'>['treatment'] =>
    (Object.keys(TREATMENTS) as (keyof typeof TREATMENTS)[]).find(
      (treatment) =>
        TREATMENTS[treatment].kinds.includes(kindOf(schema, design, term)) &&
        !columns.some((each) => termKey(each) === termKey({ ...term, treatment })),
    );
  return (
    <Part
      title="Columns and totals"
      adds="Count"
      onAdd={columns.includes('rows') ? undefined : () => set([...columns, 'rows'])}
    >
      {columns.length === 0 && <p class="quiet">All fields, until you tick some.</p>}
      {columns.map((term, at) => {
        const name = term === 'rows' ? termTitle(design, term) : fieldTitle(design, term);
        const treat = (key: string): void =>
          set(columns.with(at, { ...(term as object), treatment: key || undefined } as Term));
        return (
          <div class="row column">
            <span class="name" title={term === 'rows' ? name : `${term.table} › ${name}`}>
              {name}
            </span>
            {term !== 'rows' && (
              <Select
                bare
                label={`Total of ${name}`}
                value={term.treatment ?? ''}
                options={treatmentsOf(term)}
                onChange={treat}
              />
            )}
            {term !== 'rows' && (
              <Button
                icon={Plus}
                look="quiet"
                label={`Use ${name} again`}
                onClick={() => set(columns.toSpliced(at + 1, 0, { ...term, treatment: unusedTreatment(term) }))}
              />
            )}
            <Button
              icon={ArrowUp}
              look="quiet"
              label={`Move ${name} up`}
              disabled={at === 0}
              onClick={() => set(columns.toSpliced(at - 1, 2, term, columns[at - 1]!))}
            />
            <Button
              icon={X}
              look="quiet"
              label={`Remove the column ${name}`}
              onClick={() => set(columns.toSpliced(at, 1))}
            />
          </div>
        );
      })}
      <Notes
        tone="warning"
        notes={inflatedTotals(schema, design).map(
          (term) =>
            `“${termTitle(design, term)}” counts a record once for each row that it is joined to, which may be many.`,
        )}
      />
    </Part>
  );
}

function Conditions({ design, onChange }: DesignProps): VNode {
  const { schema } = useDatabase();
  const { conditions } = design;
  const fields = fieldOptions(schema, design.tables);
  const set = (next: Design['conditions']): void => onChange({ ...design, conditions: next });
  const onField = (key: string): Design['conditions'][number] => ({
    ...fieldOf(key),
    ...firstTest(kindOf(schema, design, fieldOf(key))),
  });
  const ways = [
    ['all', 'Rows that meet all of these'],
    ['any', 'Rows that meet any of these'],
  ] as const;
  return (
    <Part title="Filter" adds="Condition" onAdd={fields[0] && (() => set([...conditions, onField(fields[0]![0])]))}>
      {conditions.length > 1 && (
        <Select
          bare
          label="Which conditions"
          value={design.meetsAny ? 'any' : 'all'}
          options={ways}
          onChange={(way) => onChange({ ...design, meetsAny: way === 'any' })}
        />
      )}
      {conditions.map((condition, at) => (
        <div class="condition" role="group" aria-label={`Condition ${at + 1}`}>
          <div class="row">
            <Select
              bare
              label="Field"
              value={termKey(condition)}
              options={fields}
              onChange={(key) => set(conditions.with(at, onField(key)))}
            />
            <Button
              icon={X}
              look="quiet"
              label="Remove this condition"
              onClick={() => set(conditions.toSpliced(at, 1))}
            />
          </div>
          <TestEditor
            kind={kindOf(schema, design, condition)}
            test={condition}
            onChange={(test) => set(conditions.with(at, { ...condition, ...test }))}
          />
        </div>
      ))}
    </Part>
  );
}

function Order({ design, onChange }: DesignProps): VNode {
  const { schema } = useDatabase();
  const { order } = design;
  const columns = design.columns.map((term): Option => [termKey(term), termTitle(design, term)]);
  const others = hasTotals(design) ? [] : fieldOptions(schema, design.tables);
  const keys = [...columns, ...others].filter(([key], at, all) => all.findIndex(([other]) => other === key) === at);
  const set = (next: Design['order']): void => onChange({ ...design, order: next });
  const unused = keys.find(([key]) => !order.some(({ term }) => termKey(term) === key));
  const directions = [
    ['up', 'Ascending'],
    ['down', 'Descending'],
  ] as const;
  return (
    <Part
      title="Sort"
      adds="Sort key"
      onAdd={unused && (() => set([...order, { term: fieldOf(unused[0]), descending: false }]))}
    >
      {order.map(({ term, descending }, at) => (
        <div class="row">
          <Select
            bare
            label="Sort by"
            value={termKey(term)}
            options={keys}
            onChange={(key) => set(order.with(at, { term: fieldOf(key), descending }))}
          />
          <Select
            bare
            label="Direction"
            value={descending ? 'down' : 'up'}
            options={directions}
            onChange={(way) => set(order.with(at, { term, descending: way === 'down' }))}
          />
          <Button icon={X} look="quiet" label="Remove this sort key" onClick={() => set(order.toSpliced(at, 1))} />
        </div>
      ))}
    </Part>
  );
}

export function Builder(props: DesignProps): VNode {
  return (
    <>
      <BuilderTables {...props} />
      {props.design.tables.length > 0 && [Columns, Conditions, Order].map((Shown) => <Shown {...props} />)}
    </>
  );
}
