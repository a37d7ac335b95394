/** An export as a folder: `TABLE.EXT` for each table, and its containers in `TABLE_files`. */
import fs from 'node:fs';
import { quoteName } from '../../../model/schema.js';
import { advice, type Note } from '../../advice.js';
import { inChunks, type Result } from '../result.js';
import { csv, json } from '../text-formats.js';
import { type ExportJob, fileStems, type FormatWriter } from './job.js';

export interface TableFile {
  readonly table: string;
  readonly file: string;
  readonly result: Result;
}

/** Every name is checked before any row is read. */
export function tableFiles(job: ExportJob, extension: string): TableFile[] {
  return fileStems(job.tables).map((stem, at) => {
    const table = job.tables[at]!;
    if (stem !== table.name) job.notes.push(`The table ${quoteName(table.name)} is in ${stem}.${extension}.`);
    const result: Result = {
      names: table.columns.map(({ name }) => name),
      kinds: table.columns.map(({ kind }) => (kind === 'container' ? 'text' : kind)),
      rows: job.rowsWithPaths(table, job.fileSaver(`${stem}_files`)),
    };
    return { table: table.name, file: job.draft.claimFile(`${stem}.${extension}`), result };
  });
}

function writeText(file: string, start: string, pieces: Iterable<string>): void {
  const descriptor = fs.openSync(file, 'wx');
  try {
    fs.writeFileSync(descriptor, start);
    for (const chunk of inChunks(pieces)) fs.writeFileSync(descriptor, chunk);
  } finally {
    fs.closeSync(descriptor);
  }
}

export const toCsv: FormatWriter = (job) => {
  const { bom, formulaGuard } = job.choices;
  for (const { table, file, result } of tableFiles(job, 'csv')) {
    const onNote = (note: Note): void => void job.notes.push(advice`${quoteName(table)}: ${note}`);
    writeText(file, bom ? '\ufeff' : '', csv(result, { formulaGuard, onNote }));
  }
};

export const toJson: FormatWriter = (job) => {
  for (const { file, result } of tableFiles(job, 'json')) writeText(file, '', json(result));
};
