/** Chooses a database or a folder on this machine. */
import { ArrowUp, Database, Folder } from 'lucide-preact';
import { createPortal, type VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { useCall } from '../calls.js';
import { sizeOf } from '../wording.js';
import { Button, TextBox } from './controls.js';
import { Dialog } from './dialog.js';
import { Failure } from './feedback.js';

interface PickerProps {
  readonly wanted: 'database' | 'folder';
  readonly start: string;
  readonly onPick: (path: string) => void;
  readonly onClose: () => void;
}

export function FilePicker({ wanted, start, onPick, onClose }: PickerProps): VNode {
  const [path, setPath] = useState(start);
  const [typed, setTyped] = useState(start);
  const listing = useCall('folder', { path });
  const folder = listing.latest;
  const pick = (chosen: string): void => {
    onPick(chosen);
    onClose();
  };
  useEffect(() => {
    const { value } = listing;
    if (value?.file && wanted === 'database' && path !== start) pick(value.file);
    else if (value) setTyped(value.path);
  }, [listing.value]);
  const entries = folder?.entries.filter(({ bytes }) => wanted === 'database' || bytes === undefined) ?? [];
  const choose = wanted === 'folder' && (
    <Button look="primary" disabled={!listing.value} onClick={() => pick(folder!.path)}>
      Choose this folder
    </Button>
  );
  return (
    <Dialog
      isWide
      title={wanted === 'folder' ? 'Choose a folder' : 'Choose a file'}
      onClose={onClose}
      // Windows's "Copy as path" adds quotation marks.
      onSubmit={() => setPath(typed.trim().replace(/^"(.*)"$/, '$1'))}
      buttons={choose}
    >
      <div class="row">
        <Button
          icon={ArrowUp}
          label="Up one folder"
          disabled={!folder?.parent}
          onClick={() => setPath(folder!.parent!)}
        />
        <TextBox bare label="Path" value={typed} onChange={setTyped}>
          <Button type="submit">Go</Button>
        </TextBox>
      </div>
      <Failure problem={listing.problem} />
      <div class="picker">
        <div role="group" aria-label="Places">
          {(folder?.places ?? [{ name: 'Home', path: '~' }]).map((place) => (
            <button
              type="button"
              class="item"
              aria-current={place.path === folder?.path}
              onClick={() => setPath(place.path)}
            >
              {place.name}
            </button>
          ))}
        </div>
        <div role="group" aria-label="Contents" key={folder?.path}>
          {entries.map(({ name, path, bytes }) => (
            <button type="button" class="item" onClick={() => (bytes === undefined ? setPath : pick)(path)}>
              {bytes === undefined ? <Folder /> : <Database class="accent" />}
              <span class="name">{name}</span>
              {bytes !== undefined && <small>{sizeOf(bytes)}</small>}
            </button>
          ))}
          {folder && entries.length === 0 && (
            <p class="quiet">
              {wanted === 'folder' ? 'No folders are in here.' : 'No FileMaker files or databases are in here.'}
            </p>
          )}
          {folder?.isCut && <p class="quiet">The folder has more than can be listed. Type the path above.</p>}
        </div>
      </div>
    </Dialog>
  );
}

interface PathBoxProps {
  readonly label: string;
  readonly wanted: PickerProps['wanted'];
  readonly value: string;
  readonly onChange: (path: string) => void;
}

export function PathBox({ wanted, ...box }: PathBoxProps): VNode {
  const [isPicking, setPicking] = useState(false);
  const picker = (
    <FilePicker wanted={wanted} start={box.value} onPick={box.onChange} onClose={() => setPicking(false)} />
  );
  return (
    <>
      <TextBox required {...box}>
        <Button onClick={() => setPicking(true)}>Browse…</Button>
      </TextBox>
      {/* A form cannot hold another. */}
      {isPicking && createPortal(picker, document.body)}
    </>
  );
}
