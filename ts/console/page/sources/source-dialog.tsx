/** Adds or changes a DSN, with the fields of FileMaker's own set-up. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { DataSource, FormKeywords } from '../../api.js';
import { useAction } from '../calls.js';
import { useSurroundings } from '../database.js';
import { Button, Check, Choices, Select, TextBox } from '../parts/controls.js';
import { ActionDialog } from '../parts/dialog.js';
import { Notice, Outcome } from '../parts/feedback.js';
import { PathBox } from '../parts/file-picker.js';
import { call, type Following } from '../server.js';
import { countOf } from '../wording.js';
import { proposedName } from './source-names.js';

type Keyword = keyof FormKeywords;

const PLACES = [
  ['file', 'A file on this computer'],
  ['host', 'A database on a host'],
] as const;

const CERTIFICATE_FAILURES = [
  ['', 'Refuse to connect'],
  ['warning', 'Connect, with a warning'],
  ['none', 'Connect'],
] as const;

const ENCODINGS = ['UTF-8', 'System', 'windows-1252', 'MacRoman', 'Shift_JIS'];
const NO_HOST: FormKeywords = { Server: '', Port: '', ServerFingerprint: '', CertificateFailureType: '' };

const isYes = (value = ''): boolean => /^(y(es)?|true|on|1)$/i.test(value.trim());

interface SourceDialogProps {
  readonly source: DataSource;
  readonly isNew: boolean;
  readonly onSaved: () => void;
  readonly onClose: () => void;
}

export function SourceDialog({ source, isNew, onSaved, onClose }: SourceDialogProps): VNode {
  const { platform } = useSurroundings();
  const [typedName, setName] = useState(isNew ? undefined : source.name);
  const [scope, setScope] = useState(source.scope);
  const [place, setPlace] = useState<'file' | 'host'>(source.keywords.Server ? 'host' : 'file');
  const [values, setValues] = useState(source.keywords);
  const [password, setPassword] = useState('');
  const [databases, setDatabases] = useState<readonly string[]>();
  const [finding, setFinding] = useState<string>();
  const trying = useAction();
  const keywords = place === 'host' ? values : { ...values, ...NO_HOST };
  const name = typedName ?? proposedName(values.Database ?? '', platform);

  const set = (changes: FormKeywords): void => {
    setValues((old) => ({ ...old, ...changes }));
    setFinding(undefined);
  };
  const text = (keyword: Keyword): { value: string; onChange: (value: string) => void } => ({
    value: values[keyword] ?? '',
    onChange: (value) => set({ [keyword]: value }),
  });
  const flag = (keyword: Keyword): { checked: boolean; onChange: (checked: boolean) => void } => ({
    checked: isYes(values[keyword]),
    onChange: (checked) => set({ [keyword]: checked ? 'Yes' : '' }),
  });
  const attempt = (work: (following: Following) => Promise<string>): void => {
    setFinding(undefined);
    trying.run(async (following) => setFinding(await work(following)));
  };
  const test = (): void =>
    attempt(async (following) => `It works: ${await call('testKeywords', { keywords, password }, following)}.`);
  const obtainList = (): void =>
    attempt(async (following) => {
      const names = await call('hostedDatabases', { keywords, password }, following);
      setDatabases(names);
      if (!values.Database) set({ Database: names[0] });
      return `The host offers ${countOf(names.length, 'database')}${names.length > 0 ? `: ${names.join(', ')}` : ''}.`;
    });
  const move = (next: typeof place): void => {
    setPlace(next);
    set({ Database: '', Server: values.Server ?? 'localhost' });
  };
  const save = async (): Promise<void> => {
    await call(isNew ? 'addDataSource' : 'changeDataSource', { name, scope, keywords });
    onSaved();
  };
  const buttons = (
    <>
      <Outcome of={trying} label="Connecting" onCancel={trying.cancel} />
      {finding && <Notice tone="good">{finding}</Notice>}
      <span class="start">
        <Button onClick={test}>Test</Button>
      </span>
    </>
  );
  return (
    <ActionDialog
      isWide
      title={isNew ? 'Add a data source' : `Change ${name}`}
      verb="Save"
      work={save}
      {...{ buttons, onClose }}
    >
      <div class="form-row">
        <TextBox required label="Name" disabled={!isNew} value={name} onChange={setName} />
        <TextBox label="Description" {...text('Description')} />
      </div>
      <Choices label="Where the database is" value={place} options={PLACES} onChange={move} />
      {place === 'file' ? (
        <PathBox label="File" wanted="database" {...text('Database')} />
      ) : (
        <>
          <div class="form-row">
            <TextBox required label="Host" {...text('Server')} />
            <TextBox label="Port" placeholder="2399" {...text('Port')} />
          </div>
          <TextBox required label="Database" suggestions={databases} {...text('Database')}>
            <Button onClick={obtainList}>Obtain list</Button>
          </TextBox>
          <div class="form-row">
            <TextBox label="Account" {...text('UID')} />
            <TextBox
              label="Password"
              type="password"
              placeholder="Only for the test, never saved"
              value={password}
              onChange={setPassword}
            />
          </div>
          <details>
            <summary>Certificate</summary>
            <div class="form-row">
              <TextBox label="The host’s fingerprint" {...text('ServerFingerprint')} />
              <Select
                label="If it is not trusted"
                options={CERTIFICATE_FAILURES}
                {...text('CertificateFailureType')}
                value={(values.CertificateFailureType ?? '').toLowerCase().replace('error', '')}
              />
            </div>
          </details>
        </>
      )}
      <details>
        <summary>Language</summary>
        <div class="stack">
          <Check
            label="Treat text as Unicode"
            hint="Excel needs this to show every language"
            {...flag('UnicodeTextTypes')}
          />
          <Check label="Detect the program’s text encoding" {...flag('AutoDetectEncoding')} />
          <TextBox
            label="Text encoding"
            placeholder="UTF-8"
            suggestions={ENCODINGS}
            disabled={isYes(values.AutoDetectEncoding)}
            {...text('MultiByteEncoding')}
          />
        </div>
      </details>
      <details>
        <summary>Options</summary>
        <div class="stack">
          <Check label="Read-only" {...flag('ReadOnly')} />
          <Check
            label="Describe text fields as long varchar"
            hint="For mail merge, PHP and ADO, which fail on text with no maximum length"
            {...flag('UseLongVarchar')}
          />
          <Check label="Save long-running queries to a log file" {...flag('QueryLog_On')} />
          {isYes(values.QueryLog_On) && (
            <div class="form-row">
              <TextBox required label="Log file" {...text('QueryLogFile')} />
              <TextBox label="From this many milliseconds" placeholder="30000" {...text('QueryLogTime')} />
            </div>
          )}
          <Check
            label="For every user of this computer"
            hint="A system DSN, which takes an administrator’s rights"
            disabled={!isNew}
            checked={scope === 'system'}
            onChange={(isSystem) => setScope(isSystem ? 'system' : 'user')}
          />
        </div>
      </details>
    </ActionDialog>
  );
}
