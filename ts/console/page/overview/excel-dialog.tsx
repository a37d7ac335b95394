/** Makes the DSN that Excel needs, and says what to press there. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useAction, useCall } from '../calls.js';
import { useDatabase, useSurroundings } from '../database.js';
import { Button, TextBox } from '../parts/controls.js';
import { Dialog } from '../parts/dialog.js';
import { Failure, Notice, Outcome } from '../parts/feedback.js';
import { linkTo } from '../route.js';
import { call } from '../server.js';
import { proposedName } from '../sources/source-names.js';

/** Excel for Mac is sandboxed: it can reach a host, but not a file. */
function MacSteps(): VNode {
  return (
    <ol class="steps">
      <li>
        Under <a href={linkTo('sharing')}>Sharing</a>, add an account, turn sharing on, and start the host. Excel for
        Mac cannot open the file by itself.
      </li>
      <li>
        Under <a href={linkTo('sources')}>Data sources</a>, add one for that database on the host <b>localhost</b>.
      </li>
      <li>
        In Excel, choose <b>Data › Get Data › From Database</b>, pick the data source, and log in. If it is not listed,
        Excel needs a system one, which <code>install.sh --serve</code> makes.
      </li>
    </ol>
  );
}

function Steps({ name }: { name: string }): VNode {
  return (
    <>
      <Notice tone="good">
        The data source <strong>{name}</strong> is ready.
      </Notice>
      <ol class="steps">
        <li>
          In Excel, choose <b>Data › Get Data › From Other Sources › From ODBC</b>.
        </li>
        <li>
          Pick <b>{name}</b>. If Excel asks how to log in, choose <b>Default or Custom</b>.
        </li>
        <li>
          Tick the tables that you want, and press <b>Load</b>. Later, <b>Refresh All</b> reads them again.
        </li>
      </ol>
    </>
  );
}

export function ExcelDialog({ onClose, onExport }: { onClose: () => void; onExport: () => void }): VNode {
  const { file } = useDatabase();
  const { platform } = useSurroundings();
  const isMac = platform === 'darwin';
  const listing = useCall('dataSources', {});
  const adding = useAction();
  const [name, setName] = useState(proposedName(file, platform));
  const existing = listing.value?.sources.find(({ keywords }) => keywords.Database === file && !keywords.Server);
  const needsSource = !isMac && listing.value && !existing;
  const add = (): void =>
    adding.run(async () => {
      await call('addDataSource', { name, scope: 'user', keywords: { ...listing.value!.defaults, Database: file } });
      listing.reload();
    });
  const buttons = (
    <>
      <Button onClick={onExport}>Export a workbook instead</Button>
      <Button look="primary" {...(needsSource ? { type: 'submit' } : { onClick: onClose })}>
        {needsSource ? 'Make the data source' : 'Done'}
      </Button>
    </>
  );
  return (
    <Dialog title="Use in Excel" onClose={onClose} onSubmit={add} buttons={buttons}>
      <p>
        Excel reads the tables through a data source, and can refresh them whenever the file changes. So can Access,
        Power BI and LibreOffice.
      </p>
      {isMac ? <MacSteps /> : existing && <Steps name={existing.name} />}
      {needsSource && <TextBox required label="Name of the data source" value={name} onChange={setName} />}
      <Failure problem={listing.problem} />
      <Outcome of={adding} label="Adding" />
    </Dialog>
  );
}
