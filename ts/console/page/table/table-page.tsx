import { SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { CONSOLE_LIMITS } from '../../api.js';
import { useCall } from '../calls.js';
import { findTable, type Table, useDatabase } from '../database.js';
import { Choices } from '../parts/controls.js';
import { Empty, Notice, Outcome } from '../parts/feedback.js';
import { Page } from '../parts/layout.js';
import { amend, linkTo, useRoute } from '../route.js';
import { figure } from '../wording.js';
import { Fields } from './fields.js';
import { Records } from './records.js';

export function MissingTable({ name }: { name: string }): VNode {
  return (
    <Page title={name || 'Table'}>
      <Empty icon={SearchX} title="There is no such table">
        <p>It may have been renamed or removed. Choose one at the left.</p>
      </Empty>
    </Page>
  );
}

/** The records that a relationship leads to from one record of the occurrence `from`. */
function RelatedGrid({ table, from, row }: { table: Table; from: string; row: string }): VNode {
  const { file } = useDatabase();
  const loaded = useCall('related', {
    file,
    from,
    to: table.name,
    rowId: Number(row),
    most: CONSOLE_LIMITS.relatedRecords,
  });
  if (loaded.value === undefined) return <Outcome of={loaded} label="Looking" />;
  const { rowIds, total } = loaded.value ?? { rowIds: [], total: 0 };
  return (
    <>
      <Notice>
        {total > rowIds.length ? `The first ${figure(rowIds.length)} of ${figure(total)}` : 'Only the'} records that are
        related to <a href={linkTo('record', { table: from, row })}>a record of {from}</a>.{' '}
        <a href={linkTo('table', { table: table.name })}>Show the whole table</a>
      </Notice>
      <Records table={table} rowIds={rowIds} />
    </>
  );
}

export function TablePage(): VNode {
  const { table: name = '', view, from, fromRow = '0' } = useRoute().parameters;
  const table = findTable(useDatabase().schema, name);
  if (!table) return <MissingTable name={name} />;
  const views = [
    ['', 'Records'],
    ['fields', 'Fields'],
  ] as const;
  return (
    <Page
      fills
      title={table.title}
      about={table.name !== table.title && `Through the occurrence ${table.name}`}
      actions={<Choices label="View" value={view ?? ''} options={views} onChange={(next) => amend({ view: next })} />}
    >
      {view === 'fields' ? (
        <Fields table={table} />
      ) : from ? (
        <RelatedGrid table={table} from={from} row={fromRow} />
      ) : (
        <Records table={table} />
      )}
    </Page>
  );
}
