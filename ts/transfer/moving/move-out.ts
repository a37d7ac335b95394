/** Moves a database or a FileMaker file to PostgreSQL, all or nothing. */
import fs from 'node:fs';
import path from 'node:path';
import { changeRoster, hasFileMakerName, readRoster } from '../../engine/accounts/roster.js';
import { approve, newSourceId } from '../../external/approvals.js';
import { type Source, SourceError } from '../../external/client/source.js';
import { convertFile } from '../../filemaker/loading/convert.js';
import { isFileMakerFile } from '../../filemaker/loading/filemaker-file.js';
import { describeError } from '../../model/describe-error.js';
import { UserError } from '../../model/errors.js';
import { advice, option, TransferError } from '../advice.js';
import { type Moved, type MoveOptions, moveTables } from './move.js';

export type MoveOutOptions = Omit<MoveOptions, 'sourceId'>;

function convert(file: string, target: string, { onProgress, onNote }: MoveOutOptions): void {
  const { report } = convertFile(file, target, { onReading: (done, total) => onProgress('Reading', done, total) });
  const lists = report.lists.map(({ heading, names }) => `${heading}: ${names.join(', ')}`);
  for (const note of [...report.notes, ...lists]) onNote(note);
}

function nothingMoved(error: unknown): TransferError {
  const message = `Nothing was moved. ${describeError(error).replace(/\.?$/, '.')}`;
  const isTaken = error instanceof SourceError && error.state === '42P07';
  return new TransferError(isTaken ? advice`${message} Name another place with ${option('schema')}.` : message);
}

/** Copies in one transaction at the source. The database of links, `target`, appears only once that has committed. */
export function moveOut(
  file: string,
  target: string,
  options: MoveOutOptions,
  source: Source,
  connectionString: string,
): Moved[] {
  if (source.product !== 'postgresql')
    throw new UserError(`Tables move only to PostgreSQL, and that is ${source.productName}.`);
  const draft = path.resolve(path.dirname(target), `.fmsql-${crypto.randomUUID()}.fmsql`);
  const converted = isFileMakerFile(file) ? `${draft}.converted` : undefined;
  const sourceId = newSourceId();
  try {
    let moved: Moved[];
    try {
      if (converted) convert(file, converted, options);
      source.standardize().begin();
      moved = moveTables(converted ?? path.resolve(file), draft, source, { ...options, sourceId });
      if (!converted || hasFileMakerName(file)) changeRoster(draft, () => readRoster(path.resolve(file)));
      approve(
        sourceId,
        connectionString,
        moved.map(({ table }) => table.link.path),
      );
    } catch (error) {
      throw nothingMoved(error);
    }
    source.end('commit');
    fs.renameSync(draft, target);
    return moved;
  } finally {
    for (const suffix of ['', '-wal', '-shm', '.converted']) fs.rmSync(draft + suffix, { force: true });
  }
}
