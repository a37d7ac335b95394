import { FolderOpen } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { ExportFormat } from '../../../transfer/writing/export/options.js';
import type { ResultOf } from '../../api.js';
import { useAction } from '../calls.js';
import { useDatabase, useSurroundings } from '../database.js';
import { Button, Check, Choices, TextBox } from '../parts/controls.js';
import { ActionDialog, Dialog } from '../parts/dialog.js';
import { Failure, Notes, Notice } from '../parts/feedback.js';
import { PathBox } from '../parts/file-picker.js';
import { call, type Following } from '../server.js';

const FORMATS: readonly (readonly [ExportFormat, string, string])[] = [
  ['xlsx', 'Excel workbook', 'A sheet for each table'],
  ['csv', 'CSV', 'A folder, for almost any program'],
  ['sqlite', 'SQLite', 'One database file'],
  ['json', 'JSON', 'A folder, for scripts'],
  ['parquet', 'Parquet', 'A folder, for Python and R'],
];

function Exported({
  report,
  folder,
  onClose,
}: {
  report: ResultOf<'exportAll'>;
  folder: string;
  onClose: () => void;
}): VNode {
  const showing = useAction();
  const buttons = (
    <>
      <Button icon={FolderOpen} onClick={() => showing.run(() => call('showFolder', { path: folder }))}>
        Show the folder
      </Button>
      <Button look="primary" onClick={onClose}>
        Done
      </Button>
    </>
  );
  return (
    <Dialog title="The export is ready" onClose={onClose} buttons={buttons}>
      <Notice tone="good">
        Exported {report.summary} to <strong>{report.target}</strong>
      </Notice>
      <Notes notes={report.notes} />
      <Failure problem={showing.problem} />
    </Dialog>
  );
}

export function ExportDialog({ onClose }: { onClose: () => void }): VNode {
  const { file, schema } = useDatabase();
  const [format, setFormat] = useState<ExportFormat>('xlsx');
  const [name, setName] = useState(schema.name);
  const [folder, setFolder] = useState(useSurroundings().documents);
  const [replace, setReplace] = useState(false);
  const [report, setReport] = useState<ResultOf<'exportAll'>>();
  if (report) return <Exported {...{ report, folder, onClose }} />;
  const work = async (following: Following): Promise<void> =>
    setReport(await call('exportAll', { file, folder, name, format, replace }, following));
  return (
    <ActionDialog staysOpen title="Export everything" verb="Export" work={work} onClose={onClose}>
      <p>Every table, with its calculations worked out, and the pictures and files in its containers.</p>
      <Choices label="Format" value={format} options={FORMATS} onChange={setFormat} />
      <TextBox required label="Name" value={name} onChange={setName} />
      <PathBox label="Folder" wanted="folder" value={folder} onChange={setFolder} />
      <Check label="Replace an earlier export of that name" checked={replace} onChange={setReplace} />
    </ActionDialog>
  );
}
