import { CircleCheck, Lock } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Imported } from '../../api.js';
import { useDatabase } from '../database.js';
import { Button, Choices } from '../parts/controls.js';
import { Empty, Notes } from '../parts/feedback.js';
import { Page } from '../parts/layout.js';
import { NewDatabaseDialog } from '../parts/new-database.js';
import { amend, linkTo, useRoute } from '../route.js';
import { capitalized } from '../wording.js';
import { ImportForm } from './import-form.js';
import { FileChoice, SourceChoice, type SourceQuery } from './input-choice.js';

const ORIGINS = [
  ['', 'A file'],
  ['source', 'Another ODBC source'],
] as const;

function ReadOnlyFile(): VNode {
  const database = useDatabase();
  const [isCopying, setCopying] = useState(false);
  return (
    <Page title="Import">
      <Empty icon={Lock} title="A FileMaker file is never changed">
        <p>Make a writable copy to import into. It keeps the tables, the relationships and the calculations.</p>
        <Button look="primary" onClick={() => setCopying(true)}>
          Make a writable copy
        </Button>
      </Empty>
      {isCopying && <NewDatabaseDialog copyOf={database} onClose={() => setCopying(false)} />}
    </Page>
  );
}

function Report({ report: { table, summary, notes }, onMore }: { report: Imported; onMore: () => void }): VNode {
  return (
    <Page title="Import">
      <Empty icon={CircleCheck} title={`Imported into ${table}`}>
        <p role="status">{capitalized(summary)}.</p>
        <div class="row">
          <Button onClick={onMore}>Import more</Button>
          <a class="button primary" href={linkTo('table', { table })}>
            Open the table
          </a>
        </div>
      </Empty>
      <Notes notes={notes} />
    </Page>
  );
}

export function ImportPage(): VNode {
  const { isFileMaker, refresh } = useDatabase();
  const { from = '', upload } = useRoute().parameters;
  const [query, setQuery] = useState<SourceQuery>();
  const [report, setReport] = useState<Imported>();
  if (isFileMaker) return <ReadOnlyFile />;
  if (report) return <Report report={report} onMore={() => setReport(undefined)} />;
  const chosen = from === 'source' ? query : upload === undefined ? undefined : { upload };
  const restart = (origin: string): void => {
    amend({ from: origin, upload: '', name: '' });
    setQuery(undefined);
  };
  const finish = (done: Imported): void => {
    restart(from);
    refresh();
    setReport(done);
  };
  return (
    <Page
      title="Import"
      about="You see what was read before anything is changed."
      actions={<Choices label="Import from" value={from} options={ORIGINS} onChange={restart} />}
    >
      {from === 'source' ? <SourceChoice onChoose={setQuery} /> : <FileChoice />}
      {chosen && <ImportForm key={JSON.stringify(chosen)} chosen={chosen} onDone={finish} />}
    </Page>
  );
}
