import { X } from 'lucide-preact';
import type { VNode } from 'preact';
import type { FieldDescription } from '../../../protocol/description.js';
import { Button, plainOptions, Select } from '../parts/controls.js';
import { firstTest, TestEditor } from '../parts/test-editor.js';
import type { Filter } from '../sql/table-sql.js';

export const newFilter = ({ name, type }: FieldDescription): Filter => ({ field: name, ...firstTest(type) });

interface FiltersProps {
  readonly fields: readonly FieldDescription[];
  readonly filters: readonly Filter[];
  readonly onChange: (filters: readonly Filter[]) => void;
}

export function Filters({ fields, filters, onChange }: FiltersProps): VNode {
  const fieldNamed = (name: string): FieldDescription => fields.find((field) => field.name === name)!;
  return (
    <div class="filters">
      {filters.map((filter, at) => (
        <div class="row" role="group" aria-label={`Filter ${at + 1}`}>
          <span class="quiet">{at === 0 ? 'Where' : 'and'}</span>
          <Select
            bare
            label="Field"
            value={filter.field}
            options={plainOptions(fields.map(({ name }) => name))}
            onChange={(name) => onChange(filters.with(at, newFilter(fieldNamed(name))))}
          />
          <TestEditor
            kind={fieldNamed(filter.field).type}
            test={filter}
            onChange={(test) => onChange(filters.with(at, { ...filter, ...test }))}
          />
          <Button icon={X} look="quiet" label="Remove this filter" onClick={() => onChange(filters.toSpliced(at, 1))} />
        </div>
      ))}
    </div>
  );
}
