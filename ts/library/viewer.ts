/** A read-only connection that gives any stretch of a query's rows, for a grid that scrolls. */
import type { SessionRequest } from '../engine/session/session.js';
import type { SchemaDescription } from '../protocol/description.js';
import type { RelatedIds, RelatedRequest } from '../protocol/related-records.js';
import { type Answer, type Channel, type ChannelOptions, openChannel } from './channels.js';
import { withRowCounts } from './schema.js';
import { Turns } from './turns.js';
import type { Cancellable, Column, Row } from './types.js';
import { RowReader } from './values.js';

export interface StretchRequest {
  readonly sql: string;
  /** Stretches with the same SQL and the same run come from one result, for as long as that is kept. */
  readonly run: string;
  readonly from: number;
  readonly count: number;
  /** Reads at least this far, so as to learn how many rows there are. */
  readonly reach?: number;
}

export interface Stretch {
  readonly columns: readonly Column[];
  /** Numbers are text. */
  readonly rows: readonly Row[];
  /** How many rows were read, which is all that there are if `isWhole`. */
  readonly total: number;
  readonly isWhole: boolean;
  readonly warnings: readonly string[];
}

interface KeptResult extends Omit<Stretch, 'rows' | 'columns'> {
  readonly sql: string;
  readonly run: string;
  readonly reader: RowReader;
}

/**
 * The engine sets a scrollable result aside in a temporary file, whole, before it gives a row. So a query first runs
 * for a few rows, and again for more only once they are asked for.
 */
const REACHES = [200, 5000, 100_000, 10_000_000] as const;
const STATEMENTS = { kept: 1, passing: 2 };

export class Viewer {
  private readonly turns = new Turns();
  private kept: KeptResult | undefined;

  private constructor(private readonly channel: Channel) {}

  static async open(path: string, options: ChannelOptions): Promise<Viewer> {
    return new Viewer(await openChannel(path, { ...options, readOnly: true }));
  }

  schema({ signal }: Cancellable): Promise<SchemaDescription> {
    return this.turns.take(async () => {
      const { reply } = await this.ask({ op: 'describe' }, signal);
      return withRowCounts(reply.description!, (sql) => this.readFirst(sql, signal));
    }, signal);
  }

  /** The first batch of a query's rows, which has at least one if there is any. */
  firstRows(sql: string, { signal }: Cancellable): Promise<Row[]> {
    return this.turns.take(() => this.readFirst(sql, signal), signal);
  }

  /** The records that a FileMaker relationship leads to. Gives nothing for any other join, such as a foreign key. */
  relatedIds(request: RelatedRequest, { signal }: Cancellable): Promise<RelatedIds | undefined> {
    return this.turns.take(async () => this.channel.relatedIds?.(request, signal), signal);
  }

  /** Throws what is wrong with a statement's text, and runs nothing. */
  async check(sql: string, { signal }: Cancellable): Promise<void> {
    await this.turns.take(() => this.ask({ op: 'prepare', statement: STATEMENTS.passing, sql }, signal), signal);
  }

  /** A statement that would give no rows is refused, with the SQLSTATE 07005, and does not run. */
  stretch(request: StretchRequest, { signal }: Cancellable): Promise<Stretch> {
    return this.turns.take(async () => {
      const { reader, total, isWhole, warnings } = await this.resultFor(request, signal);
      const end = Math.min(request.from + request.count, total);
      const rows: Row[] = [];
      for (let position; (position = request.from + rows.length) < end;) {
        const { reply, rows: batch } = await this.ask({ op: 'fetch', statement: STATEMENTS.kept, position });
        rows.push(...reader.read(batch, reply.rows).slice(position - reply.first!, end - reply.first!));
      }
      return { columns: reader.columns, rows, total, isWhole, warnings };
    }, signal);
  }

  close(): Promise<void> {
    return this.turns.take(async () => {
      await this.ask({ op: 'disconnect' }).catch(() => {});
      this.turns.end();
      await this.channel.close();
    });
  }

  private async resultFor(
    { sql, run, from, count, reach = 0 }: StretchRequest,
    signal?: AbortSignal,
  ): Promise<KeptResult> {
    const most = REACHES.find((each) => each >= Math.max(from + count, reach)) ?? REACHES.at(-1)!;
    const { kept } = this;
    if (kept?.sql === sql && kept.run === run && (kept.isWhole || kept.total >= most)) return kept;
    this.kept = undefined;
    const cursor = { statement: STATEMENTS.kept, scrollable: true, maxRows: most + 1 };
    const { reply } = await this.ask({ op: 'execute', sql, expects: 'rows', ...cursor }, signal);
    return (this.kept = {
      ...{ sql, run, reader: new RowReader(reply.columns!, 'text') },
      total: Math.min(reply.total!, most),
      isWhole: reply.total! <= most,
      warnings: reply.warnings?.map(({ message }) => message) ?? [],
    });
  }

  private async readFirst(sql: string, signal?: AbortSignal): Promise<Row[]> {
    const { reply, rows } = await this.ask({ op: 'execute', statement: STATEMENTS.passing, sql }, signal);
    if (!reply.done) await this.ask({ op: 'free', statement: STATEMENTS.passing });
    return new RowReader(reply.columns!, 'text').read(rows, reply.rows);
  }

  private ask(request: SessionRequest, signal?: AbortSignal): Promise<Answer> {
    return this.channel.ask(request, undefined, signal);
  }
}
