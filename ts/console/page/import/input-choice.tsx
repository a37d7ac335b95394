/** Chooses what to import: a file, or a table or query of another ODBC source. */
import { FileText, Upload } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SourceLogin } from '../../api.js';
import { useAction, useCall } from '../calls.js';
import { Button, Select, TextBox } from '../parts/controls.js';
import { Outcome } from '../parts/feedback.js';
import { amend, useRoute } from '../route.js';
import { call, upload } from '../server.js';

export function FileChoice(): VNode {
  const { name } = useRoute().parameters;
  const sending = useAction();
  const [isOver, setOver] = useState(false);
  const send = (file: File | undefined): void => {
    if (file) sending.run(async (following) => amend({ upload: await upload(file, following), name: file.name }));
  };
  return (
    <>
      {/* The input lies unseen over the whole label, and so takes a dropped file by itself. */}
      <label
        class={`drop ${name ? 'filled' : ''} ${isOver ? 'over' : ''}`}
        onDragEnter={() => setOver(true)}
        onDragLeave={() => setOver(false)}
        onDrop={() => setOver(false)}
      >
        {name ? <FileText /> : <Upload />}
        <strong>{name ?? 'Choose a file, or drop one here'}</strong>
        <span>{name ? 'Choose another file' : 'CSV, tab-separated text, merge, Excel (.xlsx) or FileMaker XML'}</span>
        <input
          type="file"
          onChange={({ currentTarget }) => {
            send(currentTarget.files?.[0]);
            currentTarget.value = '';
          }}
        />
      </label>
      <Outcome of={sending} label="Copying the file" onCancel={sending.cancel} />
    </>
  );
}

export interface SourceQuery extends SourceLogin {
  readonly query: string;
  /** The table's name, if the query is for one. */
  readonly name?: string;
}

export function SourceChoice({ onChoose }: { onChoose: (query: SourceQuery | undefined) => void }): VNode {
  const known = useCall('dataSources', {}).value?.sources.map(({ name }) => name);
  const [login, setLogin] = useState({ source: '', user: '', password: '' });
  const [tables, setTables] = useState<readonly { name: string; query: string }[]>();
  const [query, setQuery] = useState('');
  const connecting = useAction();
  const changeLogin = (changes: Partial<typeof login>): void => {
    setLogin({ ...login, ...changes });
    setTables(undefined);
    onChoose(undefined);
  };
  const connect = (event: Event): void => {
    event.preventDefault();
    connecting.run(async (following) => setTables(await call('sourceTables', login, following)));
  };
  // The preview of another query must not stay, or Import would load rows that the box no longer asks for.
  const changeQuery = (text: string): void => {
    setQuery(text);
    onChoose(undefined);
  };
  const choose = (text: string): void => {
    setQuery(text);
    onChoose(
      text.trim() === ''
        ? undefined
        : { ...login, query: text, name: tables!.find((table) => table.query === text)?.name },
    );
  };
  return (
    <>
      <form class="form-row" onSubmit={connect}>
        <TextBox
          required
          label="Data source"
          placeholder="A name, or a connection string"
          suggestions={known}
          value={login.source}
          onChange={(source) => changeLogin({ source })}
        />
        <TextBox label="Account" value={login.user} onChange={(user) => changeLogin({ user })} />
        <TextBox
          label="Password"
          type="password"
          value={login.password}
          onChange={(password) => changeLogin({ password })}
        />
        <Button type="submit">Connect</Button>
      </form>
      <Outcome of={connecting} label="Connecting" onCancel={connecting.cancel} />
      {tables && (
        <div class="form-row">
          <Select
            label="Source table"
            value={tables.some((table) => table.query === query) ? query : ''}
            options={[['', 'Choose a table…'], ...tables.map(({ name, query }) => [query, name] as const)]}
            onChange={choose}
          />
          <TextBox label="Query, in the source’s own SQL" value={query} onChange={changeQuery} />
          <Button disabled={query.trim() === ''} onClick={() => choose(query)}>
            Preview
          </Button>
        </div>
      )}
    </>
  );
}
