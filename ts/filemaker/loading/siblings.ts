/** Reads the other FileMaker files that a file's occurrences lead to, and those that they lead to in turn. */
import fs from 'node:fs';
import path from 'node:path';
import { SqlError } from '../../model/errors.js';
import { quoteName } from '../../model/schema.js';
import { isFileMakerFile, withFileMakerFile } from './filemaker-file.js';
import { isOdbc, type LoadedPart, type Loading, loadPart } from './load-part.js';
import { findSibling } from './other-files.js';

const MOST_FILES = 250;

/** Gives the number of the part, or why there is none. */
function follow(loading: Loading, parts: LoadedPart[], from: LoadedPart, id: number): number | string {
  const source = from.catalog.sources.get(id);
  if (!source) return 'its data source was deleted';
  if (isOdbc(from.catalog, id)) return `its rows are in the ODBC source ${quoteName(source.name)}`;
  const where = `its rows are in another file, ${quoteName(source.name)}`;
  loading.consultations.note({ from: from.file, source });
  const file = findSibling(from.file, source, loading.options);
  if (file === undefined) return `${where}, which was not found. Put it beside this one, or name it with MapFiles`;
  const known = parts.find((part) => part.file === fs.realpathSync(file));
  if (known) return known.number;
  if (parts.length >= MOST_FILES) return `${where}, and a solution can have at most ${MOST_FILES} files`;
  try {
    if (!isFileMakerFile(file)) return `${where}, and ${path.basename(file)} is no FileMaker file`;
    const read = (): LoadedPart => withFileMakerFile(file, (opened) => loadPart(loading, parts.length, opened));
    return parts.push(loading.draft.atomically(read)) - 1;
  } catch (error) {
    if (!(error instanceof SqlError) || error.problem !== 'cannotOpen') throw error;
    return `${where}, and ${error.detail.replace(`Cannot open ${file}: `, '').replace(/\.$/, '')}`;
  }
}

/** Gives all the parts, `first` among them. A file that cannot be read only makes its occurrences unavailable. */
export function loadSiblings(loading: Loading, first: LoadedPart): LoadedPart[] {
  const parts = [first];
  // The loop also visits what it adds.
  for (const part of parts) {
    for (const { source } of part.catalog.occurrences)
      if (source !== 0 && !part.sources.has(source)) part.sources.set(source, follow(loading, parts, part, source));
  }
  return parts;
}
