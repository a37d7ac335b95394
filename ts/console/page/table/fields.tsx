/** A table's fields, with their types, rules and formulas. */
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FieldDescription } from '../../../protocol/description.js';
import type { Table } from '../database.js';
import { SearchBox } from '../parts/controls.js';
import { Badge, KindIcon, List } from '../parts/layout.js';
import { capitalized, countOf, figure, KIND_NAMES, withLineFeeds } from '../wording.js';

const INDEX_NAMES = { primary: 'Primary key', unique: 'Unique', lookup: 'Indexed' };

function rulesOf(field: FieldDescription): string[] {
  return [
    field.index && INDEX_NAMES[field.index],
    field.required && 'Not empty',
    field.serial && 'Serial number',
    field.global && 'Global',
    field.maxLength !== undefined && `At most ${countOf(field.maxLength, 'character')}`,
    field.range && `From ${field.range[0]} to ${field.range[1]}`,
    field.valueList !== undefined && `In the list ${field.valueList}`,
    field.existing && 'Existing value',
    field.timeOfDay && 'Time of day',
  ].filter((rule) => typeof rule === 'string');
}

function Definition({ field }: { field: FieldDescription }): VNode {
  const formulas = Object.entries({
    ...field.formulas,
    ...(field.default !== undefined && { Default: field.default }),
  });
  return (
    <>
      {formulas.map(([kind, text]) => (
        <div class="formula">
          {field.class === 'normal' && <small>{kind}</small>}
          <code tabIndex={text.length > 100 || /[\r\n]/.test(text) ? 0 : undefined}>
            {withLineFeeds(text.trim()) || 'Not readable'}
          </code>
        </div>
      ))}
      {field.unavailable && <p class="bad">Unavailable: {field.unavailable}.</p>}
      {field.caveat && <p class="quiet">{field.caveat}</p>}
    </>
  );
}

export function Fields({ table }: { table: Table }): VNode {
  const [search, setSearch] = useState('');
  const found = table.fields.filter(({ name, formulas = {} }) =>
    [name, ...Object.values(formulas)].some((text) => text.toLowerCase().includes(search.toLowerCase())),
  );
  return (
    <>
      <div class="toolbar">
        <SearchBox label="Search names and formulas" value={search} onChange={setSearch} />
      </div>
      <div class="sheet">
        <div class="scrolls fields" tabIndex={0} role="region" aria-label="Fields">
          <List headings={['Field', 'Type', 'Rules', 'Formula']}>
            {found.map((field) => (
              <tr key={field.name}>
                <td>
                  <strong>{field.name}</strong>
                  {field.comment && <small>{field.comment}</small>}
                </td>
                <td class="whole">
                  <KindIcon kind={field.type} /> {KIND_NAMES[field.type]}
                  {field.repetitions > 1 && ` × ${figure(field.repetitions)}`}
                </td>
                <td>
                  <div class="badges">
                    {field.class !== 'normal' && (
                      <Badge tone="accent">
                        {field.class === 'calculation' && !field.stored && !field.global
                          ? 'Unstored calculation'
                          : capitalized(field.class)}
                      </Badge>
                    )}
                    {rulesOf(field).map((rule) => (
                      <Badge>{rule}</Badge>
                    ))}
                  </div>
                </td>
                <td>
                  <Definition field={field} />
                </td>
              </tr>
            ))}
          </List>
        </div>
        <footer>
          <span role="status">
            {countOf(found.length, 'field')}
            {search && ` of ${figure(table.fields.length)}`}
          </span>
        </footer>
      </div>
    </>
  );
}
