/** A table's grid, with its search, filters and totals. */
import { ListFilter, SearchX, SquareTerminal, Table2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useMemo, useRef, useState } from 'preact/hooks';
import { sqlName } from '../../../dialect/syntax/sql-name.js';
import type { Cell } from '../../api.js';
import { useCall, useSettled } from '../calls.js';
import { type Table, useDatabase } from '../database.js';
import { Grid } from '../grid/grid.js';
import { RowDialog } from '../grid/row-dialog.js';
import { newRun, useRows } from '../grid/use-rows.js';
import { Button, SearchBox } from '../parts/controls.js';
import { Empty, Failure, Notes, Working } from '../parts/feedback.js';
import { amend, goTo, linkTo, readJson, useRoute } from '../route.js';
import * as sql from '../sql/table-sql.js';
import { countOf, figure } from '../wording.js';
import { Filters, newFilter } from './filters.js';

const LONGEST_IN_GRID = 300;
const TYPING_MS = 250;

function Totals({ table, selection, run }: { table: Table; selection: sql.Selection; run: string }): VNode {
  const { file } = useDatabase();
  const fields = sql.totalFields(table);
  // A summary covers the rows that are selected, so FETCH FIRST would change it.
  const query = sql.selectSql(
    fields.map((field) => sql.valueSql(field)),
    table,
    selection,
  );
  const { value, problem } = useCall('rows', {
    file,
    lane: 'totals',
    sql: query,
    run,
    from: 0,
    count: 1,
    longest: LONGEST_IN_GRID,
  });
  if (problem) return <span title={problem.message}>The summaries could not be worked out</span>;
  return (
    <dl class="totals" tabIndex={0} aria-label="Summaries">
      {fields.map(({ name }, at) => (
        <div>
          <dt>{name}</dt>
          <dd>{value ? (value.rows[0]?.[at] ?? '–') : '…'}</dd>
        </div>
      ))}
    </dl>
  );
}

export function Records({ table, rowIds }: { table: Table; rowIds?: readonly number[] }): VNode {
  const { file } = useDatabase();
  const { parameters } = useRoute();
  const { search = '', sort: sortField, descending, at } = parameters;
  const filterable = sql.ownFields(table);
  const filters = readJson<sql.Filter[]>(parameters['filters'], []).filter(({ field }) =>
    filterable.some(({ name }) => name === field),
  );
  const selection = { ...useSettled({ search, filters }, TYPING_MS), rowIds };
  const sort = sortField === undefined ? undefined : { field: sortField, descending: !!descending };
  const run = useMemo(newRun, []);
  const [openRow, setOpenRow] = useState<number>();

  const fields = sql.gridFields(table);
  const columns = fields.map(({ name, type, class: role }) => ({
    name,
    type,
    canSort: type !== 'container' && role !== 'summary',
  }));
  const values = [...fields.map((field) => sql.valueSql(field)), ...(sql.hasRecords(table) ? ['ROWID'] : [])];
  const supply = useRows({
    file,
    lane: 'grid',
    sql: sql.selectSql(values, table, selection, sort ?? 'listed'),
    run,
    longest: LONGEST_IN_GRID,
  });
  const { facts } = supply;
  const isNarrowed = sql.isNarrowed(table, selection);
  const counting = {
    file,
    lane: 'totals',
    sql: sql.selectSql(['COUNT(*)'], table, selection),
    run,
    from: 0,
    count: 1,
    longest: 0,
  } as const;
  const counted = useCall('rows', facts && !facts.isWhole ? counting : undefined).value?.rows[0]?.[0];
  const count = facts?.isWhole ? facts.total : counted ? Number(counted) : isNarrowed ? undefined : table.rows;
  const total = Math.max(count ?? 0, facts?.total ?? 0);

  // The rows before stay until the next have come, so that the headings keep the focus and nothing flickers.
  const shown = useRef({ supply, total });
  if (facts) shown.current = { supply, total };

  const setFilters = (next: readonly sql.Filter[]): void =>
    amend({ filters: next.length > 0 ? JSON.stringify(next) : '', at: '' });
  const sortBy = (field: string): void => {
    const isAgain = sort?.field === field;
    amend({
      sort: isAgain && sort.descending ? '' : field,
      descending: isAgain && !sort.descending ? 'yes' : '',
      at: '',
    });
  };
  const open = (cells: readonly Cell[], position: number): void => {
    if (!sql.hasRecords(table)) return setOpenRow(position);
    amend({ at: String(position) });
    goTo('record', { ...parameters, at: String(position), row: cells.at(-1)! });
  };
  const asQuery = sql.selectSql(
    fields.map(({ name }) => sqlName(name)),
    table,
    selection,
    sort ?? 'listed',
  );

  return (
    <>
      <div class="toolbar">
        <SearchBox label="Search" value={search} onChange={(next) => amend({ search: next, at: '' })} />
        <Button
          icon={ListFilter}
          disabled={filterable.length === 0}
          onClick={() => setFilters([...filters, newFilter(filterable[0]!)])}
        >
          Add a filter
        </Button>
        <a class="button quiet end" href={linkTo('query', { sql: asQuery, run: 'yes' })}>
          <SquareTerminal />
          Open as a query
        </a>
      </div>
      {filters.length > 0 && <Filters fields={filterable} filters={filters} onChange={setFilters} />}
      <Failure problem={supply.problem} />
      <Notes tone="warning" notes={facts?.warnings ?? []} />
      <div class={`sheet ${facts ? '' : 'stale'}`}>
        {facts && total === 0 ? (
          <Empty
            icon={isNarrowed ? SearchX : Table2}
            title={isNarrowed ? 'No records match' : 'This table has no records'}
          >
            {isNarrowed && (
              <Button onClick={() => amend({ search: '', filters: '', from: '', fromRow: '' })}>
                Show all records
              </Button>
            )}
          </Empty>
        ) : (
          shown.current.total > 0 &&
          shown.current.supply.facts &&
          (facts ?? !supply.problem) && (
            <Grid
              label={table.title}
              {...shown.current}
              {...{ columns, sort }}
              start={Number(at) || 0}
              onSort={sortBy}
              onOpen={open}
            />
          )
        )}
        <footer>
          {facts && (
            <span role="status">
              {count === undefined ? `Over ${figure(total)} records` : countOf(count, 'record')}
              {isNarrowed && table.rows !== undefined && ` of ${figure(table.rows)}`}
            </span>
          )}
          {supply.isBusy && <Working label="Reading" />}
          {facts && total > 0 && sql.totalFields(table).length > 0 && <Totals {...{ table, selection, run }} />}
        </footer>
      </div>
      {openRow !== undefined && (
        <RowDialog {...{ supply, columns }} position={openRow} onClose={() => setOpenRow(undefined)} />
      )}
    </>
  );
}
