/** The records that a record's relationships lead to, as links. */
import { ChevronRight } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FieldDescription, RelationshipDescription, SchemaDescription } from '../../../protocol/description.js';
import type { Cell } from '../../api.js';
import { useCall } from '../calls.js';
import { canFollow, findTable, relationshipsFrom, type Table, useDatabase } from '../database.js';
import { Button } from '../parts/controls.js';
import { Outcome } from '../parts/feedback.js';
import { Card } from '../parts/layout.js';
import { linkTo } from '../route.js';
import { literalOf } from '../sql/conditions.js';
import { type Filter, hasRecords, ownFields, selectSql, valueSql } from '../sql/table-sql.js';
import { countOf, figure, OPERATOR_SIGNS } from '../wording.js';

type Values = ReadonlyMap<string, readonly Cell[]>;

const RECORDS_SHOWN = 6;
const FIELDS_READ = 8;
const RELATIONSHIPS_AT_FIRST = 8;
const MIRRORED = { '=': '=', '<>': '<>', '<': '>', '<=': '>=', '>': '<', '>=': '<=' } as const;

/** The fields that most likely tell a person which record this is, the best first. */
export function labelFields(table: Table): FieldDescription[] {
  const rank = ({ name, type, class: role }: FieldDescription): number => {
    if (/(^|[_ ])(id|pk|fk|k)([_ ]|$)|uuid|key$|^(creat|modif)/i.test(name) || /[a-z]I[Dd]$/.test(name)) return 4;
    if (type === 'text' && /name|title|nom\b|titre/i.test(name)) return 0;
    return type === 'text' && role === 'normal' ? 1 : type === 'date' ? 2 : 3;
  };
  return ownFields(table)
    .filter(({ type, global }) => type !== 'container' && !global)
    .sort((one, other) => rank(one) - rank(other));
}

/** The filters on the far table that follow a foreign key. Nothing if the record has no key to match by. */
function filtersOf(
  schema: SchemaDescription,
  { right, conditions }: RelationshipDescription,
  values: Values,
): Filter[] | undefined {
  const far = findTable(schema, right)!;
  const filters = conditions.flatMap(({ left, operator, right: field }): (Filter | undefined)[] => {
    if (operator === 'x') return [];
    const { type } = far.fields.find(({ name }) => name === field)!;
    const value = values.get(left)?.[0] ?? '';
    return [literalOf(type, value) === undefined ? undefined : { field, operator: MIRRORED[operator], value }];
  });
  return filters.every((filter) => filter !== undefined) ? filters : undefined;
}

interface RecordProps {
  readonly rowId: number;
  readonly values: Values;
  readonly run: string;
}

/** The engine follows a FileMaker relationship, so that links agree with formulas. A filter follows any other. */
function Related({ relationship, rowId, values, run }: RecordProps & { relationship: RelationshipDescription }): VNode {
  const { file, schema } = useDatabase();
  const far = findTable(schema, relationship.right)!;
  const followed = useCall('related', { file, from: relationship.left, to: far.name, rowId, most: RECORDS_SHOWN });
  const found = followed.value;
  const filters = found === null ? filtersOf(schema, relationship, values) : found && [];
  const labels = labelFields(far)
    .filter(({ name }) => !relationship.conditions.some((on) => on.operator === '=' && on.right === name))
    .slice(0, FIELDS_READ);
  const columns = [hasRecords(far) ? 'ROWID' : '0', ...labels.map((field) => valueSql(field))];
  const sql = filters && selectSql(columns, far, { search: '', filters, rowIds: found?.rowIds }, 'listed');
  const loaded = useCall(
    'rows',
    sql === undefined ? undefined : { file, lane: 'totals', sql, run, from: 0, count: RECORDS_SHOWN, longest: 80 },
  );
  const rows = loaded.value?.rows ?? [];
  const { total = 0, isWhole = true } = found ? { total: found.total } : (loaded.value ?? {});
  const status = found === undefined ? followed : loaded;
  const all = linkTo('table', {
    table: far.name,
    filters: filters?.length ? JSON.stringify(filters) : '',
    ...(found && { from: relationship.left, fromRow: String(rowId) }),
  });
  const by = relationship.conditions.map((on) =>
    on.operator === 'x' ? 'Every record' : `${on.left} ${OPERATOR_SIGNS[on.operator]} ${on.right}`,
  );
  const link = total > 1 && <a href={all}>{isWhole ? countOf(total, 'record') : `Over ${figure(total)} records`}</a>;
  return (
    <Card title={far.name} about={by.join(', ')} actions={link}>
      <div class="related">
        {rows.map(([row, ...cells]) => {
          // A number says nothing without its field's name.
          const texts = labels.flatMap(({ name, type }, at) =>
            cells[at] ? `${type === 'number' ? `${name} ` : ''}${cells[at]}` : [],
          );
          const [first = `Record ${row}`, ...others] = texts;
          return (
            <a class="item" href={hasRecords(far) ? linkTo('record', { table: far.name, row: row! }) : all}>
              <span class="name">{first}</span>
              <small>{others.slice(0, 2).join(' · ')}</small>
              <ChevronRight />
            </a>
          );
        })}
        <Outcome of={status} label="Looking" />
        {total === 0 && !status.isBusy && !status.problem && <p class="quiet">No related records</p>}
      </div>
    </Card>
  );
}

export function RelatedRecords({ table, ...record }: RecordProps & { table: Table }): VNode | null {
  const { schema } = useDatabase();
  const [count, setCount] = useState(RELATIONSHIPS_AT_FIRST);
  const all = relationshipsFrom(schema, table.occurrences).filter((each) => canFollow(schema, each));
  if (all.length === 0) return null;
  return (
    <div class="stack" role="group" aria-label="Related records">
      {all.slice(0, count).map((relationship) => (
        <Related relationship={relationship} {...record} />
      ))}
      {all.length > count && (
        <Button onClick={() => setCount(count + RELATIONSHIPS_AT_FIRST)}>
          Show more of the {all.length} relationships
        </Button>
      )}
    </div>
  );
}
