import { Copy, Download, FileSpreadsheet, Table2 } from 'lucide-preact';
import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { SchemaDescription } from '../../../protocol/description.js';
import { type Table, tablesOf, useDatabase } from '../database.js';
import { Button } from '../parts/controls.js';
import { Empty, Notes } from '../parts/feedback.js';
import { Badge, Card, List, Page } from '../parts/layout.js';
import { NewDatabaseDialog } from '../parts/new-database.js';
import { linkTo } from '../route.js';
import { capitalized, figure, sizeOf } from '../wording.js';
import { ExcelDialog } from './excel-dialog.js';
import { ExportDialog } from './export-dialog.js';

/** fmsql's own table of what did not fit its field's type. */
const ORIGINAL_VALUES = 'fmsql_OriginalValues';

const OLD_FILE = 'The formulas, relationships and most validations of a file this old cannot be read.';

function Figures({ schema }: { schema: SchemaDescription }): VNode {
  const { tables, relationships } = schema;
  const figures = {
    Tables: tables.length,
    Records: tables.reduce((sum, { rows = 0 }) => sum + rows, 0),
    Fields: tables.reduce((sum, { fields }) => sum + fields.length, 0),
    Relationships: relationships.length,
  };
  return (
    <dl class="figures">
      {Object.entries(figures).map(([name, count]) => (
        <div>
          <dt>{name}</dt>
          <dd>{figure(count)}</dd>
        </div>
      ))}
    </dl>
  );
}

function Tables({ tables }: { tables: readonly Table[] }): VNode {
  return (
    <Card title="Tables">
      <List headings={['Table', '#Records', '#Fields', '#Calculated']}>
        {tables.map(({ name, title, kind, rows, fields, file }) => (
          <tr>
            <td>
              <a href={linkTo('table', { table: name })}>{title}</a>
              {kind !== 'table' && <Badge>{kind === 'view' ? 'View' : 'Linked'}</Badge>}
              {file && <Badge>In {file}</Badge>}
              {title === ORIGINAL_VALUES && (
                <small>Added by fmsql: values that were typed in a form that their field cannot hold</small>
              )}
            </td>
            <td class="figure">{rows === undefined ? 'Not counted' : figure(rows)}</td>
            <td class="figure">{figure(fields.length)}</td>
            <td class="figure">{figure(fields.filter((field) => field.class !== 'normal').length)}</td>
          </tr>
        ))}
      </List>
    </Card>
  );
}

function Unavailable({ schema }: { schema: SchemaDescription }): VNode | null {
  const all = [
    ...schema.occurrences.map((occurrence) => ({ ...occurrence, kind: 'Table' })),
    ...schema.tables.flatMap((table) =>
      table.fields.map((field) => ({ ...field, name: `${table.name}::${field.name}`, kind: 'Field' })),
    ),
  ].filter(({ unavailable }) => unavailable !== undefined);
  if (all.length === 0) return null;
  return (
    <Card title="Unavailable" about="fmsql does not guess at values, so these are left out of tables and exports.">
      <List headings={['Name', 'Kind', 'Why']}>
        {all.map(({ name, kind, unavailable }) => (
          <tr>
            <td>{name}</td>
            <td class="quiet">{kind}</td>
            <td class="quiet">{capitalized(unavailable!)}.</td>
          </tr>
        ))}
      </List>
    </Card>
  );
}

export function OverviewPage(): VNode {
  const database = useDatabase();
  const { schema, isFileMaker } = database;
  const [dialog, setDialog] = useState<'export' | 'excel' | 'copy'>();
  const close = (): void => setDialog(undefined);
  const tables = tablesOf(schema);
  const actions = tables.length > 0 && (
    <>
      {isFileMaker && (
        <Button icon={Copy} look="quiet" onClick={() => setDialog('copy')}>
          Make a writable copy
        </Button>
      )}
      <Button icon={FileSpreadsheet} onClick={() => setDialog('excel')}>
        Use in Excel
      </Button>
      <Button icon={Download} look="primary" onClick={() => setDialog('export')}>
        Export everything
      </Button>
    </>
  );
  return (
    <Page title={database.name} about={`${sizeOf(database.bytes)}, in ${database.folder}`} actions={actions}>
      <Notes tone="warning" notes={[...new Set(tables.flatMap(({ caveat }) => caveat ?? []))]} />
      <Notes notes={/\.fp[35]$/i.test(database.name) ? [OLD_FILE] : []} />
      {tables.length > 0 ? (
        <>
          <Figures schema={schema} />
          <Tables tables={tables} />
        </>
      ) : (
        <Empty icon={Table2} title={isFileMaker ? 'This file holds no tables of its own' : 'No tables yet'}>
          <p>
            {isFileMaker
              ? 'Its data is in other files. Put them in the same folder, or open one of them.'
              : 'Import a file or another data source to make the first one.'}
          </p>
          {!isFileMaker && (
            <a class="button primary" href={linkTo('import')}>
              Import data
            </a>
          )}
        </Empty>
      )}
      <Unavailable schema={schema} />
      {dialog === 'export' && <ExportDialog onClose={close} />}
      {dialog === 'excel' && <ExcelDialog onClose={close} onExport={() => setDialog('export')} />}
      {dialog === 'copy' && <NewDatabaseDialog copyOf={database} onClose={close} />}
    </Page>
  );
}
