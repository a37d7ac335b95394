import { SearchX } from 'lucide-preact';
import type { VNode } from 'preact';
import { findTable, useDatabase } from '../database.js';
import { Choices } from '../parts/controls.js';
import { Empty } from '../parts/feedback.js';
import { Page } from '../parts/layout.js';
import { amend, useRoute } from '../route.js';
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

export function TablePage(): VNode {
  const { table: name = '', view } = useRoute().parameters;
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
      {view === 'fields' ? <Fields table={table} /> : <Records table={table} />}
    </Page>
  );
}
