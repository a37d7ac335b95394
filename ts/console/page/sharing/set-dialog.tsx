/** Edits what one privilege set may do with each table and field. */
import { ChevronDown, ChevronRight } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Right } from '../../../model/schema.js';
import type { FieldAccess, PrivilegeSet, SetChange, TableStanding } from '../../api.js';
import { useAction, useCall } from '../calls.js';
import { useDatabase } from '../database.js';
import { Button, Check, Select } from '../parts/controls.js';
import { Dialog } from '../parts/dialog.js';
import { Failure } from '../parts/feedback.js';
import { List } from '../parts/layout.js';
import { call } from '../server.js';
import { capitalized } from '../wording.js';

const RIGHTS: readonly Right[] = ['view', 'create', 'edit', 'delete'];

const ACCESSES = [
  ['normal', 'As the table'],
  ['read-only', 'Read-only'],
  ['hidden', 'Hidden'],
] as const;

interface RightsProps {
  readonly subject: string;
  readonly rights: readonly Right[];
  readonly disabled: boolean;
  readonly onChange: (rights: readonly Right[]) => void;
}

function RightsCells({ subject, rights, disabled, onChange }: RightsProps): VNode {
  const toggle = (right: Right, isGiven: boolean): void =>
    onChange(isGiven ? [...rights, right] : right === 'view' ? [] : rights.filter((each) => each !== right));
  return (
    <>
      {RIGHTS.map((right) => (
        <td>
          <Check
            bare
            label={`${capitalized(right)} ${subject}`}
            checked={rights.includes(right)}
            disabled={disabled}
            onChange={(isGiven) => toggle(right, isGiven)}
          />
        </td>
      ))}
    </>
  );
}

function TableRows({
  standing,
  disabled,
  onChange,
}: {
  standing: TableStanding;
  disabled: boolean;
  onChange: (change: SetChange) => void;
}): VNode {
  const { table, rights, hidden, readOnly } = standing;
  const fields = useDatabase().schema.tables.find(({ name }) => name === table)?.fields ?? [];
  const [isOpen, setOpen] = useState(false);
  const accessOf = (field: string): FieldAccess =>
    hidden.includes(field) ? 'hidden' : readOnly.includes(field) ? 'read-only' : 'normal';
  const limited = hidden.length + readOnly.length;
  return (
    <>
      <tr>
        <td>
          <strong>{table}</strong>
        </td>
        <RightsCells
          subject={table}
          {...{ rights, disabled }}
          onChange={(next) => onChange({ kind: 'table', table, rights: next })}
        />
        <td class="actions">
          <Button
            icon={isOpen ? ChevronDown : ChevronRight}
            look="quiet"
            label={`Fields of ${table}`}
            disabled={rights.length === 0}
            onClick={() => setOpen(!isOpen)}
          >
            Fields{limited > 0 && ` (${limited} limited)`}
          </Button>
        </td>
      </tr>
      {isOpen &&
        rights.length > 0 &&
        fields.map(({ name: field }) => (
          <tr class="nested">
            <td colSpan={5}>{field}</td>
            <td class="actions">
              <Select
                bare
                label={`Access to ${field}`}
                value={accessOf(field)}
                options={ACCESSES}
                disabled={disabled}
                onChange={(access) => onChange({ kind: 'field', table, field, access })}
              />
            </td>
          </tr>
        ))}
    </>
  );
}

export function SetDialog({
  set,
  onChanged,
  onClose,
}: {
  set: PrivilegeSet;
  onChanged: () => void;
  onClose: () => void;
}): VNode {
  const { file } = useDatabase();
  const standings = useCall('standings', { file, name: set.name });
  const saving = useAction();
  const disabled = saving.isBusy || standings.isBusy;
  const change = (next: SetChange): void =>
    saving.run(async () => {
      await call('changeSet', { file, name: set.name, change: next });
      standings.reload();
      onChanged();
    });
  const buttons = (
    <>
      <Failure problem={saving.problem ?? standings.problem} />
      <Button look="primary" onClick={onClose}>
        Done
      </Button>
    </>
  );
  return (
    <Dialog isWide title={set.name} {...{ buttons, onClose }}>
      <p>
        Each change holds at once, and disconnects the set’s clients. A calculation is hidden with any field that it
        reads.
      </p>
      <div class="card">
        <List headings={['Table', ...RIGHTS.map(capitalized), '.Fields']}>
          {standings.value?.map((standing) => (
            <TableRows key={standing.table} {...{ standing, disabled }} onChange={change} />
          ))}
          <tr>
            <td class="quiet">Any other table, later ones too</td>
            <RightsCells
              subject="other tables"
              rights={set.otherTables}
              disabled={disabled}
              onChange={(rights) => change({ kind: 'otherTables', rights })}
            />
            <td />
          </tr>
        </List>
      </div>
    </Dialog>
  );
}
