import { Database, FilePlus2, FolderOpen } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useSurroundings } from '../database.js';
import { FilePicker } from '../parts/file-picker.js';
import { Card, Page } from '../parts/layout.js';
import { NewDatabaseDialog } from '../parts/new-database.js';
import { goTo, linkTo } from '../route.js';

export function WelcomePage(): VNode {
  const { recent, documents } = useSurroundings();
  const [dialog, setDialog] = useState<'pick' | 'new'>();
  const close = (): void => setDialog(undefined);
  return (
    <Page
      title="Open a file"
      about="See what is in it, ask it questions, and get it all out. Nothing leaves this computer."
    >
      <div class="tiles">
        <button type="button" class="tile" onClick={() => setDialog('pick')}>
          <FolderOpen />
          <strong>Choose a file</strong>
          <span>A FileMaker file (.fmp12, .fp7, .fp5 or .fp3), which is never changed, or an fmsql database.</span>
        </button>
        <button type="button" class="tile" onClick={() => setDialog('new')}>
          <FilePlus2 />
          <strong>New database</strong>
          <span>Start empty, and fill it from CSV, Excel, FileMaker’s exports or another ODBC source.</span>
        </button>
      </div>
      {recent.length > 0 && (
        <Card title="Recent files">
          <div class="recent">
            {recent.map(({ file, name, folder }) => (
              <a class="item" href={linkTo('overview', { file })}>
                <Database class="accent" />
                <span class="name">{name}</span>
                <small>{folder}</small>
              </a>
            ))}
          </div>
        </Card>
      )}
      {dialog === 'pick' && (
        <FilePicker
          wanted="database"
          start={recent[0]?.folder ?? documents}
          onPick={(file) => goTo('overview', { file })}
          onClose={close}
        />
      )}
      {dialog === 'new' && <NewDatabaseDialog onClose={close} />}
    </Page>
  );
}
