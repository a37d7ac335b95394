/** One record, with its pictures, its repetitions and its related records. */
import { ChevronLeft, Download, SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { sqlName } from '../../../dialect/syntax/sql-name.js';
import type { FieldDescription } from '../../../protocol/description.js';
import { type Cell, CONSOLE_LIMITS } from '../../api.js';
import { useCall } from '../calls.js';
import { findTable, type Table, useDatabase } from '../database.js';
import { newRun } from '../grid/use-rows.js';
import { Empty, Notes, Outcome } from '../parts/feedback.js';
import { KindIcon, Page } from '../parts/layout.js';
import { linkTo, useRoute } from '../route.js';
import { ownFields, valueSql } from '../sql/table-sql.js';
import { figure, withLineFeeds } from '../wording.js';
import { labelFields, RelatedRecords } from './related-records.js';
import { MissingTable } from './table-page.js';

const MOST_REPETITIONS = 100;

interface Place {
  readonly table: string;
  readonly row: string;
}

function Container({
  place,
  field,
  repetition,
  name,
}: {
  place: Place;
  field: string;
  repetition: number;
  name: string;
}): VNode {
  const query = new URLSearchParams({ file: useDatabase().file, ...place, field, repetition: String(repetition) });
  const [isPicture, setPicture] = useState(true);
  return (
    <div class="container-value">
      {isPicture && <img src={`picture?${query}`} alt={field} onError={() => setPicture(false)} />}
      <a href={`container?${query}`} download>
        <Download />
        {name === '?' ? 'Download' : name}
      </a>
    </div>
  );
}

function Value({ place, field, cells }: { place: Place; field: FieldDescription; cells: readonly Cell[] }): VNode {
  const shown = (cell: string, at: number): VNode | string =>
    field.type === 'container' ? (
      <Container place={place} field={field.name} repetition={at + 1} name={cell} />
    ) : (
      withLineFeeds(cell)
    );
  const left = field.repetitions > MOST_REPETITIONS && (
    <small>
      The first {MOST_REPETITIONS} of {figure(field.repetitions)} repetitions are shown. An export has them all.
    </small>
  );
  if (cells.every((cell) => cell === null)) return <dd class="quiet">–{left}</dd>;
  if (field.repetitions === 1) return <dd>{shown(cells[0]!, 0)}</dd>;
  return (
    <dd>
      <ul class="repetitions">
        {cells.map(
          (cell, at) =>
            cell !== null && (
              <li>
                <small>{at + 1}</small>
                {shown(cell, at)}
              </li>
            ),
        )}
      </ul>
      {left}
    </dd>
  );
}

function Record({ table, row }: { table: Table; row: string }): VNode {
  const { file } = useDatabase();
  // The address keeps the grid's search, sort and place, for the way back.
  const { parameters } = useRoute();
  const run = useMemo(newRun, []);
  const fields = ownFields(table);
  const columns = fields.map((field) =>
    Array.from({ length: Math.min(field.repetitions, MOST_REPETITIONS) }, (_, at) => valueSql(field, at + 1)),
  );
  const sql = `SELECT ${[...columns.flat(), 'ROWID'].join(', ')} FROM ${sqlName(table.name)} WHERE ROWID = ${row}`;
  const loaded = useCall('rows', {
    file,
    lane: 'record',
    sql,
    run,
    from: 0,
    count: 1,
    longest: CONSOLE_LIMITS.charactersInCell,
  });
  const rest = loaded.value?.rows[0]?.slice();
  const values = rest && new Map(fields.map(({ name }, at) => [name, rest.splice(0, columns[at]!.length)]));
  const label = values?.get(labelFields(table)[0]?.name ?? '')?.[0]?.split(/[\r\n]/)[0];
  const back = (
    <a class="back" href={linkTo('table', { ...parameters, row: '' })}>
      <ChevronLeft />
      {table.title}
    </a>
  );
  return (
    <Page title={label && label.length < 100 ? label : `Record ${row}`} above={back}>
      <Outcome of={loaded} label="Reading" />
      <Notes tone="warning" notes={loaded.value?.warnings ?? []} />
      {loaded.value && !values && (
        <Empty icon={SearchX} title="There is no such record">
          <p>It may have been deleted.</p>
        </Empty>
      )}
      {values && (
        <div class="record">
          <dl class="card values">
            {fields.map((field) => (
              <div>
                <dt title={field.formulas?.['Calculation']}>
                  <KindIcon kind={field.type} />
                  <span>
                    {field.name}
                    {field.class === 'calculation' && <small>calculated</small>}
                  </span>
                </dt>
                <Value place={{ table: table.name, row }} field={field} cells={values.get(field.name)!} />
              </div>
            ))}
          </dl>
          <RelatedRecords table={table} rowId={Number(row)} values={values} run={run} />
        </div>
      )}
    </Page>
  );
}

export function RecordPage(): VNode {
  const { table: name = '', row = '' } = useRoute().parameters;
  const table = findTable(useDatabase().schema, name);
  return table ? <Record table={table} row={/^\d+$/.test(row) ? row : '0'} /> : <MissingTable name={name} />;
}
