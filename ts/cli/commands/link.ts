import type { Command } from 'commander';
import { approve, findApproval, newSourceId } from '../../external/approvals.js';
import { shadowTable, withNewTable } from '../../external/linking/shadow-tables.js';
import { findSourceTable } from '../../external/linking/source-tables.js';
import { countOf } from '../../model/counts.js';
import { keyFields } from '../../model/links.js';
import { quoteName } from '../../model/schema.js';
import { withDatabase } from '../databases.js';
import { printable } from '../failures.js';
import { collect } from '../option-values.js';
import { withSource } from '../sources/connections.js';
import { addSourceOptions, type SourceOptions } from '../sources/source-options.js';

interface LinkOptions extends SourceOptions {
  readonly table: string;
  readonly as?: string;
  readonly key?: string[];
}

async function link(path: string, options: LinkOptions): Promise<void> {
  const table = await withSource(options, (source, connectionString) =>
    withDatabase(path, { create: true }, (db) => {
      const found = findSourceTable(source, options.table);
      // Tables that share a source can be joined there, and share its transaction.
      const known = db.schema.tables.flatMap((other) => other.link?.source ?? []);
      const id = known.find((other) => findApproval(other)?.connectionString === connectionString) ?? newSourceId();
      const shadow = shadowTable(source, id, found.path, options.as ?? found.name, options.key ?? []);
      db.define((schema) => {
        const changed = withNewTable(schema, shadow);
        approve(id, connectionString, [found.path]);
        return changed;
      });
      return shadow;
    }),
  );
  const key = keyFields(table).map(({ name }) => quoteName(name));
  console.log(
    printable(
      `Linked ${quoteName(table.name)}: ${countOf(table.fields.length, 'field')}, with the key ${key.join(', ')}`,
    ),
  );
}

export function define(command: Command): void {
  addSourceOptions(command.argument('<db>', 'the database, which is made if need be'))
    .requiredOption('--table <name>', "the source's table or view, as NAME or SCHEMA.NAME")
    .option('--as <name>', 'its name here (default: the same)')
    .option('--key <column>', 'a column of its unique key (repeatable; default: its primary key)', collect)
    .action(link);
}
