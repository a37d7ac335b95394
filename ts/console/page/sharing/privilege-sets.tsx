import { Pencil, Plus, Trash2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { useAction } from '../calls.js';
import { useDatabase } from '../database.js';
import { Button, Check, TextBox } from '../parts/controls.js';
import { ActionDialog } from '../parts/dialog.js';
import { Failure } from '../parts/feedback.js';
import { Card, List } from '../parts/layout.js';
import { call } from '../server.js';
import type { RosterProps } from './accounts.js';
import { SetDialog } from './set-dialog.js';

const BUILT_IN: Readonly<Record<string, string>> = {
  'Full Access': 'Everything, and changing tables and fields',
  'Data Entry Only': 'View, create, edit and delete records',
  'Read-Only Access': 'View records',
};

export function PrivilegeSets({ roster, onChanged }: RosterProps): VNode {
  const { file } = useDatabase();
  const [dialog, setDialog] = useState<'add' | 'change' | 'remove'>();
  const [name, setName] = useState('');
  const sharing = useAction();
  const onClose = (): void => setDialog(undefined);
  const show = (which: typeof dialog, chosen: string): void => {
    setName(chosen);
    setDialog(which);
  };
  const add = async (): Promise<void> => {
    await call('addSet', { file, name, rights: [] });
    onChanged();
    setDialog('change');
  };
  const changing = dialog === 'change' && roster.sets.find((set) => set.name === name);
  const actions = (
    <Button icon={Plus} onClick={() => show('add', '')}>
      Add a privilege set
    </Button>
  );
  return (
    <Card title="Privilege sets" about="What accounts may do. Only a set that is shared can log in." actions={actions}>
      <Failure problem={sharing.problem} />
      <List headings={['Privilege set', 'Allows', 'Shared', '.Actions']}>
        {roster.sets.map((set) => (
          <tr key={set.name}>
            <td>
              <strong>{set.name}</strong>
            </td>
            <td class="quiet">{set.isBuiltIn ? BUILT_IN[set.name] : 'What you choose for each table and field'}</td>
            <td>
              <Check
                bare
                isSwitch
                label={`Share with ${set.name}`}
                checked={set.isShared}
                onChange={(shared) =>
                  sharing.run(() => call('share', { file, sets: [set.name], shared }).then(onChanged))
                }
              />
            </td>
            <td class="actions">
              {!set.isBuiltIn && (
                <>
                  <Button
                    icon={Pencil}
                    look="quiet"
                    label={`Change ${set.name}`}
                    onClick={() => show('change', set.name)}
                  />
                  <Button
                    icon={Trash2}
                    look="quiet"
                    label={`Remove ${set.name}`}
                    onClick={() => show('remove', set.name)}
                  />
                </>
              )}
            </td>
          </tr>
        ))}
      </List>
      {dialog === 'add' && (
        <ActionDialog staysOpen title="Add a privilege set" verb="Add" work={add} onClose={onClose}>
          <TextBox
            required
            label="Name"
            hint="It starts with no rights. You choose them next."
            value={name}
            onChange={setName}
          />
        </ActionDialog>
      )}
      {changing && <SetDialog set={changing} {...{ onChanged, onClose }} />}
      {dialog === 'remove' && (
        <ActionDialog
          isDangerous
          title={`Remove ${name}?`}
          verb="Remove"
          work={() => call('removeSet', { file, name }).then(onChanged)}
          onClose={onClose}
        >
          <p>Its rules for tables and fields go with it.</p>
        </ActionDialog>
      )}
    </Card>
  );
}
