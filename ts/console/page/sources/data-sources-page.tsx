import { CircleAlert, CircleCheck, Pencil, Plug, Plus, RefreshCw, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useContext, useState } from 'preact/hooks';
import type { DataSource, Finding } from '../../api.js';
import { type Loaded, useAction, useCall } from '../calls.js';
import { DatabaseContext } from '../database.js';
import { Button, TextBox } from '../parts/controls.js';
import { ActionDialog } from '../parts/dialog.js';
import { Empty, Failure, Message, Notice, Outcome } from '../parts/feedback.js';
import { Badge, Card, List, Page } from '../parts/layout.js';
import { call, type Following } from '../server.js';
import { SourceDialog } from './source-dialog.js';

type Login = { user: string; password: string };

function LoginDialog({
  user: known,
  work,
  onClose,
}: {
  user: string;
  work: (login: Login, following: Following) => Promise<void>;
  onClose: () => void;
}): VNode {
  const [user, setUser] = useState(known);
  const [password, setPassword] = useState('');
  return (
    <ActionDialog
      title="Log in to test it"
      verb="Test"
      work={(following) => work({ user, password }, following)}
      onClose={onClose}
    >
      <TextBox required label="Account" value={user} onChange={setUser} />
      <TextBox label="Password" type="password" value={password} onChange={setPassword} />
    </ActionDialog>
  );
}

function SourceRow({ source, onChanged }: { source: DataSource; onChanged: () => void }): VNode {
  const { name, scope, keywords, otherDriver } = source;
  const [dialog, setDialog] = useState<'change' | 'remove' | 'login'>();
  const [found, setFound] = useState<string>();
  const testing = useAction();
  const onClose = (): void => setDialog(undefined);
  const test = async (login: Login | undefined, following: Following): Promise<void> => {
    setFound(undefined);
    setFound(await call('testDataSource', { name, scope, login }, following));
  };
  const remove = (): Promise<void> => call('removeDataSource', { name, scope }).then(onChanged);
  return (
    <tr>
      <td>
        <strong>{name}</strong>
        {scope === 'system' && <Badge>All users</Badge>}
        {keywords.Description && <small>{keywords.Description}</small>}
      </td>
      <td>
        <div class="stack">
          <span class="quiet">
            {otherDriver === undefined
              ? `${keywords.Database ?? ''}${keywords.Server ? ` on ${keywords.Server}` : ''}`
              : `Another driver: ${otherDriver}`}
          </span>
          <Outcome of={testing} label="Connecting" onCancel={testing.cancel} />
          {found && <Notice tone="good">It works: {found}.</Notice>}
        </div>
      </td>
      <td class="actions">
        {otherDriver === undefined && (
          <>
            <Button
              label={`Test ${name}`}
              onClick={() =>
                keywords.Server ? setDialog('login') : testing.run((following) => test(undefined, following))
              }
            >
              Test
            </Button>
            <Button icon={Pencil} look="quiet" label={`Change ${name}`} onClick={() => setDialog('change')} />
            <Button icon={Trash2} look="quiet" label={`Remove ${name}`} onClick={() => setDialog('remove')} />
          </>
        )}
        {dialog === 'change' && <SourceDialog isNew={false} onSaved={onChanged} {...{ source, onClose }} />}
        {dialog === 'login' && <LoginDialog user={keywords.UID ?? ''} work={test} onClose={onClose} />}
        {dialog === 'remove' && (
          <ActionDialog isDangerous title={`Remove ${name}?`} verb="Remove" work={remove} onClose={onClose}>
            <p>Workbooks and programs that use this name will no longer connect. The database itself stays.</p>
          </ActionDialog>
        )}
      </td>
    </tr>
  );
}

function Checkup({ checking }: { checking: Loaded<Finding[]> }): VNode {
  const again = (
    <Button icon={RefreshCw} disabled={checking.isBusy} onClick={checking.reload}>
      Check again
    </Button>
  );
  return (
    <Card title="Check-up" about="Each link between a program and your data, tried in turn." actions={again}>
      <div class="padded stack">
        {checking.value && (
          <ul class="findings">
            {checking.value.map(({ name, isBroken, text }) => (
              <li>
                {isBroken ? (
                  <CircleAlert class="bad" role="img" aria-label="Broken" />
                ) : (
                  <CircleCheck class="fine" role="img" aria-label="Works" />
                )}
                <strong>{name}</strong>
                <span class={isBroken ? 'bad' : 'quiet'}>
                  <Message text={text} />
                </span>
              </li>
            ))}
          </ul>
        )}
        <Outcome of={checking} label="Checking" />
      </div>
    </Card>
  );
}

export function DataSourcesPage(): VNode {
  const database = useContext(DatabaseContext);
  const listing = useCall('dataSources', {});
  const checking = useCall('doctor', {});
  const [isAdding, setAdding] = useState(false);
  const { sources, defaults } = listing.value ?? {};
  const reload = (): void => {
    listing.reload();
    checking.reload();
  };
  const add = (
    <Button icon={Plus} look="primary" disabled={!sources} onClick={() => setAdding(true)}>
      Add a data source
    </Button>
  );
  return (
    <Page
      title="Data sources"
      about="A data source, or DSN, is the name by which Excel and other ODBC programs find a database."
      actions={add}
    >
      <Failure problem={listing.problem} />
      {sources && (
        <div class="card">
          {sources.length === 0 ? (
            <Empty icon={Plug} title="No data sources yet">
              <p>Add one, and then choose it in your program.</p>
            </Empty>
          ) : (
            <List headings={['Name', 'Database', '.Actions']}>
              {sources.map((source) => (
                <SourceRow key={JSON.stringify(source)} source={source} onChanged={reload} />
              ))}
            </List>
          )}
        </div>
      )}
      <Checkup checking={checking} />
      {isAdding && (
        <SourceDialog
          isNew
          source={{ name: '', scope: 'user', keywords: { ...defaults, Database: database?.file } }}
          onSaved={reload}
          onClose={() => setAdding(false)}
        />
      )}
    </Page>
  );
}
