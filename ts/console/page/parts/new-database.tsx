/** Makes an empty database, or a writable copy of a FileMaker file. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { OpenedFile } from '../../api.js';
import { useSurroundings } from '../database.js';
import { goTo } from '../route.js';
import { call, type Following } from '../server.js';
import { Button, TextBox } from './controls.js';
import { ActionDialog, Dialog } from './dialog.js';
import { Notes } from './feedback.js';
import { PathBox } from './file-picker.js';

export function NewDatabaseDialog({ copyOf, onClose }: { copyOf?: OpenedFile; onClose: () => void }): VNode {
  const { documents } = useSurroundings();
  const [name, setName] = useState(copyOf?.schema.name ?? '');
  const [folder, setFolder] = useState(copyOf?.folder ?? documents);
  const [copy, setCopy] = useState<{ file: string; notes: readonly string[] }>();
  const make = async (following: Following): Promise<void> => {
    if (!copyOf) return goTo('import', { ...(await call('create', { folder, name }, following)) });
    const made = await call('convert', { file: copyOf.file, folder, name }, following);
    if (made.notes.length > 0) setCopy(made);
    else goTo('overview', { file: made.file });
  };
  if (copy) {
    const open = (
      <Button look="primary" onClick={() => goTo('overview', { file: copy.file })}>
        Open the copy
      </Button>
    );
    return (
      <Dialog title="The copy is ready" onClose={onClose} buttons={open}>
        <Notes notes={copy.notes} />
      </Dialog>
    );
  }
  return (
    <ActionDialog
      staysOpen
      title={copyOf ? 'Make a writable copy' : 'New database'}
      verb={copyOf ? 'Make the copy' : 'Create'}
      work={make}
      onClose={onClose}
    >
      {copyOf && <p>The copy is an fmsql database that goes on calculating. {copyOf.name} stays as it is.</p>}
      <TextBox required autofocus label="Name" value={name} onChange={setName} />
      <PathBox label="Folder" wanted="folder" value={folder} onChange={setFolder} />
    </ActionDialog>
  );
}
