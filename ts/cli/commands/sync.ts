import type { Command } from 'commander';
import { covers, findApproval } from '../../external/approvals.js';
import { synced } from '../../external/linking/shadow-tables.js';
import { requestFor } from '../../external/planning/remote-from.js';
import type { LinkedTable } from '../../external/planning/terms.js';
import { notApproved } from '../../external/running/failures.js';
import { quoteName, type Schema, withTable } from '../../model/schema.js';
import { connect } from '../../transfer/sources.js';
import { withDatabase } from '../databases.js';
import { describeFailure, printable } from '../failures.js';
import { linkedTables } from '../sources/connections.js';

function syncTable(schema: Schema, before: LinkedTable, report: (changes: readonly string[]) => void): Schema {
  const approval = findApproval(before.link.source);
  if (!approval || !covers(approval, before.link.path)) throw notApproved(requestFor([before]));
  const source = connect(approval.connectionString);
  try {
    const { table, changes } = synced(source, before);
    report(changes);
    const survives = (occurrence: number, ids: readonly number[]): boolean =>
      schema.occurrences.find(({ id }) => id === occurrence)?.table !== before ||
      ids.every((id) => table.fields.some((field) => field.id === id));
    const relationships = schema.relationships.filter(
      ({ child, childFields, parent, parentFields }) => survives(child, childFields) && survives(parent, parentFields),
    );
    return changes.length > 0 ? withTable({ ...schema, relationships }, table) : schema;
  } finally {
    source.close();
  }
}

async function sync(path: string, options: { table?: string }): Promise<void> {
  await withDatabase(path, {}, (db) => {
    for (const { id, name } of linkedTables(db.schema, options.table)) {
      let summary = '';
      try {
        db.define((schema) =>
          syncTable(
            schema,
            linkedTables(schema).find((table) => table.id === id)!,
            (changes) => (summary = changes.join(', ')),
          ),
        );
        console.log(printable(`${quoteName(name)}: ${summary || 'no change'}`));
      } catch (error) {
        // One broken link does not hold up the others.
        console.error(`fmsql: ${printable(quoteName(name))}: ${describeFailure(error)}`);
        process.exitCode = 1;
      }
    }
  });
}

export function define(command: Command): void {
  command.argument('<db>', 'the database').option('--table <name>', 'one linked table (default: all)').action(sync);
}
