/** What a statement gave: its rows as a grid or a chart, or the question whether it may change the database. */
import { CircleStop, Download, Lock, SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { splitStatements } from '../../../dialect/syntax/script.js';
import { useAction, useChange } from '../calls.js';
import { useDatabase } from '../database.js';
import { Grid } from '../grid/grid.js';
import { RowDialog } from '../grid/row-dialog.js';
import { type RowSupply, useRows } from '../grid/use-rows.js';
import { Button, Choices } from '../parts/controls.js';
import { Empty, Failure, Notes, Notice, Outcome, Working } from '../parts/feedback.js';
import { amend, useRoute } from '../route.js';
import { call, download } from '../server.js';
import { countOf, figure } from '../wording.js';
import { Chart } from './chart.js';

export interface Run {
  readonly sql: string;
  readonly run: string;
}

/** The statement gives no rows, or the connection cannot write. */
const CHANGE_STATES = ['07005', '25006'];
const ROWS_COUNTED = 5000;
const LONGEST_IN_GRID = 300;

const VIEWS = [
  ['', 'Table'],
  ['bar', 'Bar chart'],
  ['line', 'Line chart'],
] as const;

const FORMATS = [
  ['xlsx', 'Excel'],
  ['csv', 'CSV'],
  ['json', 'JSON'],
] as const;

function Change({ sql }: { sql: string }): VNode {
  const { file, name, isFileMaker, refresh } = useDatabase();
  const action = useChange();
  const [outcome, setOutcome] = useState<{ affected: number; warnings: readonly string[] }>();
  const count = splitStatements(sql).length;
  if (isFileMaker) {
    return (
      <Empty icon={Lock} title={count > 1 ? 'Run one query at a time' : 'A FileMaker file is never changed'}>
        <p>Only queries run here. To change its data, make a writable copy on the Overview page.</p>
      </Empty>
    );
  }
  const change = (): void =>
    action.run(async (following) => {
      setOutcome(await call('change', { file, sql }, following));
      amend({ run: '' });
      refresh();
    });
  return (
    <div class="padded stack">
      {outcome ? (
        <Notice tone="good">
          Done{outcome.affected > 0 && `, with ${countOf(outcome.affected, 'row')} affected`}.
        </Notice>
      ) : (
        <Notice tone="warning">
          <p>
            {count > 1
              ? `These ${count} statements run together, show no rows, and may change`
              : 'This statement changes'}{' '}
            <strong>{name}</strong>. That cannot be undone.
          </p>
          <Button look="danger" disabled={action.isBusy} onClick={change}>
            Change the database
          </Button>
        </Notice>
      )}
      <Notes notes={outcome?.warnings ?? []} />
      <Outcome of={action} label="Running" onCancel={action.cancel} />
    </div>
  );
}

function Answer({ supply }: { supply: RowSupply }): VNode {
  const { file, sql } = supply.query;
  const { columns, total, isWhole, warnings } = supply.facts!;
  const { view = '' } = useRoute().parameters;
  const saving = useAction();
  const [notes, setNotes] = useState<readonly string[]>([]);
  const [openRow, setOpenRow] = useState<number>();
  const save = (format: (typeof FORMATS)[number][0]): void =>
    saving.run(async (following) => {
      const saved = await call('saveQuery', { file, sql, format }, following);
      setNotes(saved.notes);
      download(saved.download);
    });
  return (
    <>
      <header>
        <Choices label="Show as" value={view} options={VIEWS} onChange={(next) => amend({ view: next })} />
        <div class="row">
          {FORMATS.map(([format, title]) => (
            <Button
              icon={Download}
              look="quiet"
              label={`Download as ${title}`}
              disabled={saving.isBusy}
              onClick={() => save(format)}
            >
              {title}
            </Button>
          ))}
        </div>
      </header>
      <Failure problem={supply.problem ?? saving.problem} />
      <Notes tone="warning" notes={[...new Set([...warnings, ...notes])]} />
      {total === 0 ? (
        <Empty icon={SearchX} title="No rows match" />
      ) : view === 'bar' || view === 'line' ? (
        <Chart kind={view} supply={supply} />
      ) : (
        <Grid label="Result" {...{ supply, columns, total }} onOpen={(_, position) => setOpenRow(position)} />
      )}
      <footer>
        <span role="status">{isWhole ? countOf(total, 'row') : `Over ${figure(total)} rows`}</span>
        <span>{(supply.elapsedMs / 1000).toFixed(2)} s</span>
        {supply.isBusy && <Working label="Reading" onCancel={() => supply.cancel()} />}
        {supply.isCancelled && <span>Cancelled. Run it again to read on.</span>}
        {saving.isBusy && <Working label="Saving" progress={saving.progress} onCancel={saving.cancel} />}
      </footer>
      {openRow !== undefined && (
        <RowDialog {...{ supply, columns }} position={openRow} onClose={() => setOpenRow(undefined)} />
      )}
    </>
  );
}

function QueryResult({ sql, run }: Run): VNode {
  const supply = useRows({
    file: useDatabase().file,
    lane: 'query',
    sql,
    run,
    reach: ROWS_COUNTED,
    longest: LONGEST_IN_GRID,
  });
  if (supply.facts) return <Answer supply={supply} />;
  if (CHANGE_STATES.includes(supply.problem?.state ?? '')) return <Change sql={sql} />;
  if (supply.isCancelled) return <Empty icon={CircleStop} title="The query was cancelled" />;
  if (supply.problem) return <Failure problem={supply.problem} />;
  return (
    <div class="empty">
      <Working label="Running" onCancel={() => supply.cancel()} />
    </div>
  );
}

export function Result(run: Run): VNode {
  return splitStatements(run.sql).length > 1 ? <Change sql={run.sql} /> : <QueryResult {...run} />;
}
