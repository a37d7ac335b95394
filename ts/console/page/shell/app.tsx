/** Opens the database that the address names, and shows the page that it names. */
import { FileQuestion, Power } from 'lucide-preact';
import type { FunctionComponent, VNode } from 'preact';
import { useEffect, useErrorBoundary, useRef, useState } from 'preact/hooks';
import type { OpenedFile } from '../../api.js';
import { type Loaded, useCall } from '../calls.js';
import { DatabaseContext, SurroundingsContext } from '../database.js';
import { ImportPage } from '../import/import-page.js';
import { OverviewPage } from '../overview/overview-page.js';
import { Button } from '../parts/controls.js';
import { Empty, Failure, Message, Working } from '../parts/feedback.js';
import { Page } from '../parts/layout.js';
import { QueryPage } from '../query/query-page.js';
import { RelationshipsPage } from '../relationships/relationships-page.js';
import { amend, linkTo, useRoute } from '../route.js';
import { problemOf, stayPresent } from '../server.js';
import { SharingPage } from '../sharing/sharing-page.js';
import { DataSourcesPage } from '../sources/data-sources-page.js';
import { RecordPage } from '../table/record-page.js';
import { TablePage } from '../table/table-page.js';
import { Sidebar } from './sidebar.js';
import { WelcomePage } from './welcome-page.js';

const DATABASE_PAGES = new Map<string, FunctionComponent>([
  ['overview', OverviewPage],
  ['table', TablePage],
  ['record', RecordPage],
  ['relationships', RelationshipsPage],
  ['query', QueryPage],
  ['import', ImportPage],
  ['sharing', SharingPage],
]);

function Opening({ file, opening }: { file: string; opening: Loaded<OpenedFile> }): VNode {
  const another = (
    <a class="button" href={linkTo('open', { file: undefined })}>
      {opening.problem ? 'Choose another file' : 'Cancel'}
    </a>
  );
  return (
    <Page title={file.split(/[/\\]/).at(-1)!}>
      {opening.problem ? (
        <Empty icon={FileQuestion} title="This file could not be opened">
          <p role="alert">
            <Message text={opening.problem.message} />
          </p>
          <div class="row">
            <Button onClick={opening.reload}>Try again</Button>
            {another}
          </div>
        </Empty>
      ) : (
        <div class="empty late">
          <Working label="Opening" progress={opening.progress} />
          <p>A large FileMaker file takes a while the first time. After that it opens at once.</p>
          {another}
        </div>
      )}
    </Page>
  );
}

function Content({ opening }: { opening: Loaded<OpenedFile> }): VNode {
  const { page, parameters } = useRoute();
  const [error] = useErrorBoundary() as [unknown, unknown];
  const Shown = DATABASE_PAGES.get(page);
  if (error) {
    return (
      <Page title="This page cannot be shown" about="Its address may be damaged. Choose another at the left.">
        <Failure problem={problemOf(error)} />
      </Page>
    );
  }
  if (page === 'sources') return <DataSourcesPage />;
  if (!Shown || !parameters['file']) return <WelcomePage />;
  return opening.value ? <Shown /> : <Opening file={parameters['file']} opening={opening} />;
}

function Ended(): VNode {
  return (
    <main class="ended">
      <h1 class="unseen">fmsql</h1>
      <Empty icon={Power} title="The console has ended">
        <p>You can close this page. To go on, start fmsql again.</p>
      </Empty>
    </main>
  );
}

export function App(): VNode | null {
  const { page, parameters } = useRoute();
  const { file, table, row } = parameters;
  const [hasEnded, setEnded] = useState(false);
  const surroundings = useCall('surroundings', {});
  const opening = useCall('open', file ? { file } : undefined);
  const main = useRef<HTMLElement>(null);
  const place = JSON.stringify([file, page, table, row]);
  useEffect(() => stayPresent(() => setEnded(true)), []);
  useEffect(() => {
    if (page === '' && surroundings.value)
      amend({ file: surroundings.value.file }, surroundings.value.file ? 'overview' : 'open');
    if (page === 'open' && surroundings.value) surroundings.reload();
  }, [page, !surroundings.value]);
  // A link that leads to another page goes with its own page, and would leave the keyboard nowhere.
  useEffect(() => {
    if (document.activeElement === document.body) main.current?.focus({ preventScroll: true });
  }, [place]);
  if (hasEnded) return <Ended />;
  if (!surroundings.value || page === '') return <Failure problem={surroundings.problem} />;
  return (
    <SurroundingsContext.Provider value={surroundings.value}>
      <DatabaseContext.Provider value={opening.value && { ...opening.value, refresh: opening.reload }}>
        <div class="shell">
          <Sidebar onSkip={() => main.current!.focus()} />
          <main ref={main} tabIndex={-1} key={place}>
            <Content opening={opening} />
          </main>
        </div>
      </DatabaseContext.Provider>
    </SurroundingsContext.Provider>
  );
}
