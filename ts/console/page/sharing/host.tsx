/** The host of the database's folder, and the clients that are connected to the database. */
import { Play, Square } from 'lucide-preact';
import type { VNode } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { HostedClient, OwnHost } from '../../api.js';
import { useCall } from '../calls.js';
import { useDatabase } from '../database.js';
import { Button, Check, TextBox } from '../parts/controls.js';
import { ActionDialog } from '../parts/dialog.js';
import { Failure, Message } from '../parts/feedback.js';
import { Badge, Card, List } from '../parts/layout.js';
import { call } from '../server.js';
import { capitalized, countOf } from '../wording.js';

const POLL_MS = 2000;

function StartDialog({ onStarted, onClose }: { onStarted: () => void; onClose: () => void }): VNode {
  const { file, folder } = useDatabase();
  const [port, setPort] = useState('2399');
  const [isOpenToOthers, setOpenToOthers] = useState(false);
  const start = (): Promise<void> => call('startHost', { file, port: Number(port), isOpenToOthers }).then(onStarted);
  return (
    <ActionDialog title="Start the host" verb="Start" work={start} onClose={onClose}>
      <p>
        It serves the shared databases in {folder}, until you close the console.{' '}
        <Message text="To keep one running, use `fmsql serve`." />
      </p>
      <TextBox required label="Port" value={port} onChange={setPort} />
      <Check
        label="Let other computers connect"
        hint="Their connections are encrypted. Otherwise only programs on this one can."
        checked={isOpenToOthers}
        onChange={setOpenToOthers}
      />
    </ActionDialog>
  );
}

function Address({ own, database }: { own: OwnHost; database: string }): VNode {
  const facts = {
    Host: own.server,
    Port: own.port,
    Database: database,
    ...(own.isOpenToOthers && { Fingerprint: own.fingerprint }),
  };
  return (
    <dl class="facts">
      {Object.entries(facts).map(([name, value]) => (
        <div>
          <dt>{name}</dt>
          <dd>{value}</dd>
        </div>
      ))}
    </dl>
  );
}

function holdings({ holdsDatabase, locks }: HostedClient): string {
  const held = locks.map(
    ({ table, records }) => `${records === 'all' ? 'all' : countOf(records, 'record')} of ${table}`,
  );
  return holdsDatabase ? 'Holds the whole database' : held.length > 0 ? `Holds ${held.join(', ')}` : '';
}

function Clients({
  clients,
  onDisconnect,
}: {
  clients: readonly HostedClient[];
  onDisconnect: (client: HostedClient) => void;
}): VNode {
  if (clients.length === 0) return <p class="padded quiet">No client is connected to this database.</p>;
  return (
    <List headings={['Client', 'Address', 'Since', 'State', '.Actions']}>
      {clients.map((client) => (
        <tr key={client.id}>
          <td>
            <strong>{client.account}</strong>
          </td>
          <td>
            {client.address}
            {client.tls && <Badge>Encrypted</Badge>}
          </td>
          <td>{new Date(client.since).toLocaleString(undefined, { dateStyle: 'medium', timeStyle: 'short' })}</td>
          <td>
            {capitalized(client.state)}
            {client.waitsFor !== undefined &&
              ` for ${clients.find(({ id }) => id === client.waitsFor)?.account ?? 'another client'}`}
            <small>{holdings(client)}</small>
          </td>
          <td class="actions">
            <Button label={`Disconnect ${client.account}`} onClick={() => onDisconnect(client)}>
              Disconnect
            </Button>
          </td>
        </tr>
      ))}
    </List>
  );
}

export function Host({ servedName }: { servedName: string }): VNode {
  const { file } = useDatabase();
  const { value, problem, isBusy, reload } = useCall('host', { file });
  const [dialog, setDialog] = useState<'start' | 'stop' | HostedClient>();
  const onClose = (): void => setDialog(undefined);
  useEffect(() => {
    const timer = isBusy ? undefined : setInterval(() => document.hidden || reload(), POLL_MS);
    return () => clearInterval(timer);
  }, [isBusy]);
  const { clients, own } = value ?? {};
  const about = own
    ? 'It runs until you close the console.'
    : clients
      ? `Another program serves this folder. Clients ask it for ${servedName}.`
      : 'Programs and colleagues connect to a shared database through a host.';
  const actions = value && (
    <>
      <Badge tone={clients && 'good'}>{clients ? 'Running' : 'Not running'}</Badge>
      {(own ?? !clients) && (
        <Button icon={own ? Square : Play} onClick={() => setDialog(own ? 'stop' : 'start')}>
          {own ? 'Stop the host' : 'Start the host'}
        </Button>
      )}
    </>
  );
  return (
    <Card title="Host" {...{ about, actions }}>
      <Failure problem={problem} />
      {own && <Address own={own} database={servedName} />}
      {clients && <Clients clients={clients} onDisconnect={setDialog} />}
      {dialog === 'start' && <StartDialog onStarted={reload} onClose={onClose} />}
      {dialog === 'stop' && (
        <ActionDialog
          isDangerous
          title="Stop the host?"
          verb="Stop"
          work={() => call('stopHost', { file }).then(reload)}
          onClose={onClose}
        >
          <p>Its clients are disconnected, and what they have not committed is undone.</p>
        </ActionDialog>
      )}
      {typeof dialog === 'object' && (
        <ActionDialog
          isDangerous
          title={`Disconnect ${dialog.account}?`}
          verb="Disconnect"
          work={() => call('disconnect', { file, id: dialog.id }).then(reload)}
          onClose={onClose}
        >
          <p>What this client has not committed is undone. It may log in again.</p>
        </ActionDialog>
      )}
    </Card>
  );
}
