import type { VNode } from 'preact';
import { useAction, useCall } from '../calls.js';
import { useDatabase } from '../database.js';
import { Check } from '../parts/controls.js';
import { Failure, Notice } from '../parts/feedback.js';
import { Card, Page } from '../parts/layout.js';
import { call } from '../server.js';
import { Accounts, type RosterProps } from './accounts.js';
import { Host } from './host.js';
import { PrivilegeSets } from './privilege-sets.js';

/** Turning it on shares the sets that some account has. Turning it off shares none. */
function SharingSwitch({ roster: { accounts, sets }, onChanged }: RosterProps): VNode {
  const { file } = useDatabase();
  const action = useAction();
  const shared = sets.filter(({ isShared }) => isShared).map(({ name }) => name);
  const isOn = shared.length > 0;
  const inUse = [...new Set(accounts.map(({ privilegeSet }) => privilegeSet))];
  const turn = (on: boolean): void =>
    action.run(() => call('share', { file, sets: on ? inUse : undefined, shared: on }).then(onChanged));
  const about = isOn
    ? `On, for ${shared.join(', ')}.`
    : inUse.length > 0
      ? 'Off. No account can log in.'
      : 'Off. Add an account first.';
  const control = (
    <Check
      bare
      isSwitch
      label="ODBC/JDBC sharing"
      checked={isOn}
      disabled={!isOn && inUse.length === 0}
      onChange={turn}
    />
  );
  return (
    <Card title="ODBC/JDBC sharing" about={about} actions={control}>
      <Failure problem={action.problem} />
    </Card>
  );
}

export function SharingPage(): VNode {
  const { file, name, isFileMaker } = useDatabase();
  const { value: roster, problem, reload: onChanged } = useCall('roster', { file });
  return (
    <Page title="Sharing" about="Let other people and programs use this database, each with their own account.">
      <Failure problem={problem} />
      {isFileMaker && (
        <Notice>
          Clients can only read a FileMaker file. These accounts are fmsql’s own, and are kept beside it in {name}
          .accounts.
        </Notice>
      )}
      {roster && (
        <>
          <SharingSwitch {...{ roster, onChanged }} />
          <Accounts {...{ roster, onChanged }} />
          {roster.servedName !== undefined && <Host servedName={roster.servedName} />}
          <PrivilegeSets {...{ roster, onChanged }} />
        </>
      )}
    </Page>
  );
}
