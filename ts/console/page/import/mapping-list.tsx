import type { VNode } from 'preact';
import type { FieldKind } from '../../../model/schema.js';
import type { Table } from '../database.js';
import { Check, type Option, plainOptions, Select, TextBox } from '../parts/controls.js';
import { KindIcon, List } from '../parts/layout.js';
import { KIND_NAMES } from '../wording.js';
import { type Destination, type Plan, targetsFor } from './mapping.js';

const VALUES_SHOWN = 4;

interface MappingProps {
  readonly plan: Plan;
  /** Absent for a new table. */
  readonly table?: Table;
  readonly isMatching: boolean;
  readonly onEdit: (column: string, edit: Partial<Destination>) => void;
}

const kindOptions = (own: FieldKind): Option<FieldKind>[] =>
  (Object.entries(KIND_NAMES) as [FieldKind, string][]).filter(([kind]) => kind !== 'container' || own === kind);

export function MappingList({ plan, table, isMatching, onEdit }: MappingProps): VNode {
  return (
    <List headings={['Import', 'Column', 'First values', 'Field', 'Type', ...(isMatching ? ['Match'] : [])]}>
      {plan.map(({ column, column: { name, values }, isWanted, field, kind, isMatched }) => (
        <tr key={name} class={isWanted ? 'mapping' : 'mapping quiet'}>
          <td>
            <Check
              bare
              label={`Import ${name}`}
              checked={isWanted}
              disabled={table && field === ''}
              onChange={(next) => onEdit(name, { isWanted: next })}
            />
          </td>
          <td>{name}</td>
          <td>
            <div class="samples">
              {values.slice(0, VALUES_SHOWN).map((value) => (
                <span title={value}>{value || '–'}</span>
              ))}
            </div>
          </td>
          <td>
            {table ? (
              <Select
                bare
                label={`Field for ${name}`}
                value={field}
                options={[['', 'Leave out'], ...plainOptions(targetsFor(table, column).map(({ name }) => name))]}
                onChange={(next) => onEdit(name, { field: next, isWanted: true })}
              />
            ) : (
              <TextBox
                bare
                label={`Field for ${name}`}
                value={field}
                disabled={!isWanted}
                onChange={(next) => onEdit(name, { field: next })}
              />
            )}
          </td>
          <td class="whole">
            {table ? (
              isWanted && [<KindIcon kind={kind} />, ` ${KIND_NAMES[kind]}`]
            ) : (
              <Select
                bare
                label={`Type of ${name}`}
                value={kind}
                options={kindOptions(column.kind)}
                disabled={!isWanted}
                onChange={(next) => onEdit(name, { kind: next })}
              />
            )}
          </td>
          {isMatching && (
            <td>
              <Check
                bare
                label={`Match by ${name}`}
                checked={isMatched}
                disabled={!isWanted}
                onChange={(next) => onEdit(name, { isMatched: next })}
              />
            </td>
          )}
        </tr>
      ))}
    </List>
  );
}
