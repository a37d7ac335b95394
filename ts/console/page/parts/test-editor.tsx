/** The operator and the value of a filter, as the table and the query builder both edit them. */
import type { VNode } from 'preact';
import type { FieldKind } from '../../../model/schema.js';
import { literalOf, type Operator, OPERATORS, takesValue, type Test } from '../sql/conditions.js';
import { OPERATOR_SIGNS } from '../wording.js';
import { type Option, Select, TextBox } from './controls.js';

const EXAMPLES: Partial<Record<FieldKind, string>> = { number: '12.5', time: '14:30', timestamp: '2024-03-15 14:30' };

export const firstTest = (kind: FieldKind): Test => ({
  operator: Object.keys(OPERATORS[kind])[0] as Operator,
  value: '',
});

export function TestEditor({
  kind,
  test,
  onChange,
}: {
  kind: FieldKind;
  test: Test;
  onChange: (test: Test) => void;
}): VNode {
  const { operator, value } = test;
  // A related record's link may compare in a way that the menu does not offer.
  const offered = { ...OPERATORS[kind], [operator]: OPERATORS[kind][operator] ?? OPERATOR_SIGNS[operator as '='] };
  const isUnread = takesValue(operator) && value !== '' && literalOf(kind, value) === undefined;
  return (
    <>
      <Select
        bare
        label="Comparison"
        value={operator}
        options={Object.entries(offered) as Option<Operator>[]}
        onChange={(next) => onChange({ operator: next, value })}
      />
      {takesValue(operator) && (
        <TextBox
          bare
          label="Value"
          type={kind === 'date' ? 'date' : undefined}
          placeholder={EXAMPLES[kind] ? `Such as ${EXAMPLES[kind]}` : 'Value'}
          value={value}
          onChange={(next) => onChange({ operator, value: next })}
        />
      )}
      {isUnread && (
        <small class="bad" role="status">
          Not applied: write it like {EXAMPLES[kind] ?? '2024-03-15'}
        </small>
      )}
    </>
  );
}
