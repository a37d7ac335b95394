import {
  FolderOpen,
  Import,
  LayoutDashboard,
  type LucideIcon,
  Network,
  Plug,
  Power,
  SquareTerminal,
  Table2,
  Users,
  View,
} from 'lucide-preact';
import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import { DatabaseContext, type Table, tablesOf } from '../database.js';
import { SearchBox } from '../parts/controls.js';
import { ActionDialog } from '../parts/dialog.js';
import { linkTo, useRoute } from '../route.js';
import { call } from '../server.js';
import { figure } from '../wording.js';

const PAGES: readonly (readonly [page: string, title: string, icon: LucideIcon])[] = [
  ['overview', 'Overview', LayoutDashboard],
  ['relationships', 'Relationships', Network],
  ['query', 'Query', SquareTerminal],
  ['import', 'Import', Import],
  ['sources', 'Data sources', Plug],
  ['sharing', 'Sharing', Users],
];

/** With more tables than this, the list gets a search box. */
const FEW_TABLES = 12;

function Tables({ tables }: { tables: readonly Table[] }): VNode {
  const shown = useRoute().parameters['table'] ?? '';
  const [search, setSearch] = useState('');
  const found = tables.filter(({ title }) => title.toLowerCase().includes(search.toLowerCase()));
  return (
    <nav class="tables" aria-label="Tables">
      <p class="caption">Tables</p>
      {tables.length > FEW_TABLES && <SearchBox label="Find a table" value={search} onChange={setSearch} />}
      <div>
        {found.map(({ name, title, kind, rows, occurrences }) => (
          <a
            key={name}
            class="item"
            title={title}
            href={linkTo('table', { table: name })}
            aria-current={occurrences.includes(shown) && 'page'}
          >
            {kind === 'view' ? <View /> : <Table2 />}
            <span class="name">{title}</span>
            {rows !== undefined && <small>{figure(rows)}</small>}
          </a>
        ))}
      </div>
    </nav>
  );
}

export function Sidebar({ onSkip }: { onSkip: () => void }): VNode {
  const database = useContext(DatabaseContext);
  const { page } = useRoute();
  const [isQuitting, setQuitting] = useState(false);
  const tables = database ? tablesOf(database.schema) : [];
  const link = ([name, title, Icon]: (typeof PAGES)[number]): VNode => (
    <a class="item" href={linkTo(name)} aria-current={name === page && 'page'}>
      <Icon />
      <span class="name">{title}</span>
    </a>
  );
  return (
    <aside class="sidebar">
      <button type="button" class="button skip" onClick={onSkip}>
        Skip to the page
      </button>
      <div class="brand">
        <img src="icon.svg" alt="" />
        <div>
          <strong title={database?.file}>{database?.schema.name ?? 'fmsql'}</strong>
          {database && <small>{database.isFileMaker ? 'FileMaker file, read-only' : 'fmsql database'}</small>}
        </div>
      </div>
      <nav aria-label="Pages">
        {!database && link(['open', 'Open a file', FolderOpen])}
        {PAGES.filter(([name]) => database ?? name === 'sources').map(link)}
      </nav>
      {tables.length > 0 && <Tables key={database!.file} tables={tables} />}
      <div class="foot">
        {database && link(['open', 'Open another file', FolderOpen])}
        <button type="button" class="item" onClick={() => setQuitting(true)}>
          <Power />
          Quit
        </button>
      </div>
      {isQuitting && (
        <ActionDialog
          title="Quit the console?"
          verb="Quit"
          work={() => call('quit', {})}
          onClose={() => setQuitting(false)}
        >
          <p>Its other pages end too, and so does a host that you started here. Data sources go on working.</p>
        </ActionDialog>
      )}
    </aside>
  );
}
