import { Pencil, Plus, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Account, Roster } from '../../api.js';
import { useDatabase } from '../database.js';
import { Button, Check, plainOptions, Select, TextBox } from '../parts/controls.js';
import { ActionDialog } from '../parts/dialog.js';
import { Badge, Card, List } from '../parts/layout.js';
import { call, CallError } from '../server.js';

export interface RosterProps {
  readonly roster: Roster;
  readonly onChanged: () => void;
}

const STANDINGS = {
  yes: <Badge tone="good">Can log in</Badge>,
  disabled: <Badge>Disabled</Badge>,
  'not shared': <Badge tone="warning">Its privilege set is not shared</Badge>,
};

function AccountDialog({
  account,
  roster,
  onChanged,
  onClose,
}: RosterProps & { account?: Account; onClose: () => void }): VNode {
  const { file } = useDatabase();
  const [name, setName] = useState(account?.name ?? '');
  const [password, setPassword] = useState('');
  const [again, setAgain] = useState('');
  const [privilegeSet, setPrivilegeSet] = useState(account?.privilegeSet ?? 'Read-Only Access');
  const [disabled, setDisabled] = useState(account?.canLogIn === 'disabled');
  const save = async (): Promise<void> => {
    if (password !== again) throw new CallError({ message: 'The two passwords differ.' });
    if (account) await call('changeAccount', { file, name, privilegeSet, disabled, password: password || undefined });
    else await call('addAccount', { file, name, privilegeSet, password });
    onChanged();
  };
  return (
    <ActionDialog title={account ? `Change ${name}` : 'Add an account'} verb="Save" work={save} onClose={onClose}>
      {!account && <TextBox required label="Name" value={name} onChange={setName} />}
      <div class="form-row">
        <TextBox
          required={!account}
          label="Password"
          type="password"
          placeholder={account && 'Stays as it is'}
          value={password}
          onChange={setPassword}
        />
        <TextBox label="Password again" type="password" value={again} onChange={setAgain} />
      </div>
      <Select
        label="Privilege set"
        value={privilegeSet}
        options={plainOptions(roster.sets.map((set) => set.name))}
        onChange={setPrivilegeSet}
      />
      {account && (
        <Check
          label="Disabled"
          hint="It is disconnected, and cannot log in"
          checked={disabled}
          onChange={setDisabled}
        />
      )}
    </ActionDialog>
  );
}

export function Accounts(props: RosterProps): VNode {
  const { file } = useDatabase();
  const { accounts } = props.roster;
  const [dialog, setDialog] = useState<{ account?: Account; removes?: true }>();
  const onClose = (): void => setDialog(undefined);
  const remove = (): Promise<void> =>
    call('removeAccount', { file, name: dialog!.account!.name }).then(props.onChanged);
  const add = (
    <Button icon={Plus} look={accounts.length === 0 ? 'primary' : undefined} onClick={() => setDialog({})}>
      Add an account
    </Button>
  );
  return (
    <Card
      title="Accounts"
      about={
        accounts.length === 0
          ? 'None yet. Everyone who connects through the host needs one.'
          : 'Who may log in through the host.'
      }
      actions={add}
    >
      {accounts.length > 0 && (
        <List headings={['Account', 'Privilege set', 'Standing', '.Actions']}>
          {accounts.map((account) => (
            <tr key={account.name}>
              <td>
                <strong>{account.name}</strong>
              </td>
              <td>{account.privilegeSet}</td>
              <td>{STANDINGS[account.canLogIn]}</td>
              <td class="actions">
                <Button
                  icon={Pencil}
                  look="quiet"
                  label={`Change ${account.name}`}
                  onClick={() => setDialog({ account })}
                />
                <Button
                  icon={Trash2}
                  look="quiet"
                  label={`Remove ${account.name}`}
                  onClick={() => setDialog({ account, removes: true })}
                />
              </td>
            </tr>
          ))}
        </List>
      )}
      {dialog?.removes ? (
        <ActionDialog
          isDangerous
          title={`Remove ${dialog.account!.name}?`}
          verb="Remove"
          work={remove}
          onClose={onClose}
        >
          <p>Anyone who is logged in with this account is disconnected.</p>
        </ActionDialog>
      ) : (
        dialog && <AccountDialog {...props} account={dialog.account} onClose={onClose} />
      )}
    </Card>
  );
}
