/** One row of a result that has no record of its own, with its values whole. */
import type { VNode } from 'preact';
import { CONSOLE_LIMITS } from '../../api.js';
import { useCall } from '../calls.js';
import { Dialog } from '../parts/dialog.js';
import { Outcome } from '../parts/feedback.js';
import { figure, withLineFeeds } from '../wording.js';
import type { GridColumn } from './grid.js';
import type { RowSupply } from './use-rows.js';

interface RowDialogProps {
  readonly supply: RowSupply;
  readonly columns: readonly GridColumn[];
  readonly position: number;
  readonly onClose: () => void;
}

export function RowDialog({ supply, columns, position, onClose }: RowDialogProps): VNode {
  const loaded = useCall('rows', {
    ...supply.query,
    from: position,
    count: 1,
    longest: CONSOLE_LIMITS.charactersInCell,
  });
  const cells = loaded.value?.rows[0] ?? supply.row(position) ?? [];
  return (
    <Dialog isWide title={`Row ${figure(position + 1)}`} onClose={onClose}>
      <dl class="values" tabIndex={0}>
        {columns.map(({ name }, at) => (
          <div>
            <dt>{name}</dt>
            <dd>{withLineFeeds(cells[at] ?? '')}</dd>
          </div>
        ))}
      </dl>
      <Outcome of={loaded} label="Reading" />
    </Dialog>
  );
}
