/** Answers the requests about the database itself: SQLGetInfo, the catalog calls, and the library's description. */
import { type Definitions, SYSTEM_TABLES } from '../../dialect/system-tables.js';
import { packageVersion } from '../../model/version.js';
import type * as messages from '../../protocol/messages.js';
import type { Executor } from '../execution/executor.js';
import { openCursor } from '../execution/outcomes.js';
import { catalogResult, describedTables } from '../metadata/catalog-calls.js';
import type { MetadataContext } from '../metadata/context.js';
import { describeSchema } from '../metadata/description.js';
import { infoAnswers } from '../metadata/info.js';
import { listedRows } from '../results/cursor.js';
import type { Settings } from './settings.js';
import type { Answer, Statements } from './statements.js';

export class MetadataRequests {
  constructor(
    private readonly executor: Executor,
    private readonly statements: Statements,
    private readonly settings: Settings,
    private readonly client: () => Pick<MetadataContext, 'odbcVersion' | 'access'>,
  ) {}

  info(): Answer {
    return { reply: { info: infoAnswers(this.context()) } };
  }

  describe(): Answer {
    let definitions: Definitions | undefined;
    const schema = this.executor.connection.currentSchema();
    const views = this.executor.viewsAsTables();
    return {
      reply: { description: describeSchema(schema, views, () => (definitions ??= this.executor.definitions())) },
    };
  }

  catalog(request: messages.CatalogRequest): Answer {
    const statement = this.statements.restart(request.statement, null);
    this.measureDescribed(request);
    const { columns, rows } = catalogResult(this.context(), request.call, request.arguments);
    const opened = openCursor(listedRows(rows), this.executor.spoolSpace, request);
    return this.statements.deliverFirst(statement, opened, request, { columns });
  }

  /** The catalog calls must describe a field as a result would. */
  private measureDescribed({ call, arguments: args }: messages.CatalogRequest): void {
    if (this.settings.types.numbers === 'double') return;
    const { connection } = this.executor;
    while (connection.measure(describedTables(connection.currentSchema(), call, args)));
  }

  private context(): MetadataContext {
    const { types, showRowIds, strictDialect, user, storedOnly } = this.settings;
    return {
      schema: this.executor.connection.currentSchema(),
      systemTables: SYSTEM_TABLES,
      views: () => this.executor.viewsAsTables(),
      ...this.client(),
      readOnly: !this.executor.canWrite,
      version: packageVersion(),
      ...{ types, showRowIds, strictDialect, user, storedOnly },
    };
  }
}
