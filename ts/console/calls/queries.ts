/** Runs the page's SQL. */
import { splitStatements } from '../../dialect/syntax/script.js';
import { open } from '../../index.js';
import { runTask } from '../../library/thread.js';
import type { Column, Value } from '../../library/types.js';
import { UserError } from '../../model/errors.js';
import { shownText } from '../../transfer/writing/result.js';
import { type Cell, CONSOLE_LIMITS, type QueryCalls } from '../api.js';
import type { ScratchFiles } from '../scratch-files.js';
import type { Viewers } from '../viewers.js';
import { type Handlers, spellNote } from './handlers.js';

function checkCount(name: string, count: number, most = Number.MAX_SAFE_INTEGER): void {
  if (!Number.isInteger(count) || count < 0 || count > most)
    throw new UserError(`"${name}" must be a whole number from 0 to ${most}.`);
}

/** Only text is ever cut: a number keeps every digit. */
function cellOf(value: Value, { type }: Column, longest: number): Cell {
  if (value === null) return null;
  const text = shownText(value);
  return type === 'text' && text.length > longest ? `${text.slice(0, longest).toWellFormed()}…` : text;
}

export function queryCalls(viewers: Viewers, scratch: ScratchFiles): Handlers<QueryCalls> {
  return {
    async rows(request, following) {
      checkCount('from', request.from);
      checkCount('count', request.count, CONSOLE_LIMITS.rowsInReply);
      checkCount('longest', request.longest, CONSOLE_LIMITS.charactersInCell);
      const { columns, rows, ...rest } = await viewers.use(request, following, (viewer) =>
        viewer.stretch(request, following),
      );
      return {
        ...rest,
        columns: columns.map(({ name, type }) => ({ name, type })),
        rows: rows.map((row) => columns.map((column) => cellOf(row[column.name]!, column, request.longest))),
      };
    },

    async related({ file, ...request }, following) {
      checkCount('rowId', request.rowId);
      checkCount('most', request.most, CONSOLE_LIMITS.relatedRecords);
      const found = await viewers.use({ file, lane: 'totals' }, following, (viewer) =>
        viewer.relatedIds(request, following),
      );
      return found ?? null;
    },

    check: ({ file, sql }, following) =>
      viewers.use({ file, lane: 'record' }, following, (viewer) => viewer.check(sql, following)),

    async change({ file, sql }, { signal }) {
      const db = await open(file, { signal });
      const outcome = { affected: 0, warnings: [] as string[] };
      try {
        await db.transaction(async () => {
          for (const statement of splitStatements(sql)) {
            const rows = await db.query(statement, [], { signal });
            outcome.affected += rows.affected;
            outcome.warnings.push(...rows.warnings);
          }
        });
        return outcome;
      } finally {
        await db.close();
      }
    },

    async saveQuery({ file, sql, format }, following) {
      if (!['xlsx', 'csv', 'json'].includes(format)) throw new UserError('The formats are xlsx, csv and json.');
      const { id, file: target } = scratch.add(`Result.${format}`);
      try {
        const notes = await runTask('saveQuery', [file, sql, target, format], following);
        return { download: id, notes: notes.map(spellNote) };
      } catch (error) {
        scratch.remove(id);
        throw error;
      }
    },
  };
}
