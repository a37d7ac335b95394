/** Previews and runs imports, from an upload or from another ODBC source. */
import { connectionStringOf } from '../../external/client/connection-string.js';
import { toError } from '../../library/failures.js';
import { runTask } from '../../library/thread.js';
import { countOf } from '../../model/counts.js';
import type { ImportCalls, SourceLogin } from '../api.js';
import type { ScratchFiles } from '../scratch-files.js';
import { type Handlers, spellNote, toProblem } from './handlers.js';

const connectionOf = ({ source, user, password }: SourceLogin): string =>
  connectionStringOf(source, password || undefined, user || undefined);

export function importCalls(scratch: ScratchFiles): Handlers<ImportCalls> {
  return {
    sourceTables: (login, following) => runTask('sourceTables', [connectionOf(login)], following),

    async previewImport({ input, ...options }, following) {
      const { notes, failure, ...preview } = await ('upload' in input
        ? runTask('previewFile', [scratch.find(input.upload), { ...input.options, ...options }], following)
        : runTask('previewQuery', [connectionOf(input), input.query, options], following));
      return { ...preview, notes: notes.map(spellNote), problem: failure && toProblem(toError(failure)) };
    },

    async runImport({ file, input, table, options }, following) {
      const report = await ('upload' in input
        ? runTask('import', [file, scratch.find(input.upload), { ...input.options, ...options, table }], following)
        : runTask('importQuery', [file, connectionOf(input), { ...options, table, query: input.query }], following));
      const counts = [
        `${countOf(report.added, 'record')} added`,
        ...(options.mode === 'add' ? [] : [`${countOf(report.updated, 'record')} updated`]),
        ...(report.unused > 0 ? [`${countOf(report.unused, 'row')} not used`] : []),
      ];
      return { table: report.table, summary: counts.join(', '), notes: report.notes.map(spellNote) };
    },
  };
}
