/** Finds, opens, makes and exports databases. */
import fs from 'node:fs';
import path from 'node:path';
import { hasFileMakerName } from '../../engine/accounts/roster.js';
import { convert, open } from '../../index.js';
import { runTask } from '../../library/thread.js';
import { countOf } from '../../model/counts.js';
import { UserError } from '../../model/errors.js';
import { EXPORT_FORMATS } from '../../transfer/writing/export/options.js';
import { safePart } from '../../transfer/writing/file-folder.js';
import type { FileCalls, NewFile } from '../api.js';
import { openFolder } from '../desktop.js';
import { documentsFolder, listFolder } from '../folders.js';
import { recentFiles, rememberFile } from '../recent-files.js';
import type { Viewers } from '../viewers.js';
import { type Handlers, spellNote } from './handlers.js';

const partsOf = (file: string): { file: string; name: string; folder: string } => ({
  file,
  name: path.basename(file),
  folder: path.dirname(file),
});

function checkFolder(folder: string): string {
  if (path.isAbsolute(folder) && fs.statSync(folder, { throwIfNoEntry: false })?.isDirectory()) return folder;
  throw new UserError(`There is no folder ${folder}.`);
}

function pathOf({ folder, name }: NewFile, extension: string): string {
  if (name === '' || safePart(name) !== name)
    throw new UserError('Give a name that starts with a letter or a digit, and has none of < > : " | ? * / \\.');
  return path.join(checkFolder(folder), name.toLowerCase().endsWith(extension) ? name : name + extension);
}

function newDatabase(place: NewFile): string {
  const file = pathOf(place, '.fmsql');
  if (fs.existsSync(file)) throw new UserError(`${file} already exists. Choose another name.`);
  return file;
}

export function fileCalls(viewers: Viewers, firstFile: string | undefined): Handlers<FileCalls> {
  return {
    surroundings: () => ({
      file: firstFile,
      recent: recentFiles().map(partsOf),
      platform: process.platform,
      documents: documentsFolder(),
    }),

    folder: (request) => listFolder(request.path),

    async open({ file }, following) {
      const schema = await viewers.use({ file, lane: 'grid' }, following, (viewer) => viewer.schema(following));
      rememberFile(file);
      return { ...partsOf(file), bytes: fs.statSync(file).size, isFileMaker: hasFileMakerName(file), schema };
    },

    async create(place) {
      const file = newDatabase(place);
      await (await open(file, { create: true })).close();
      return { file };
    },

    async convert(request, following) {
      const file = newDatabase(request);
      return { file, notes: (await convert(request.file, file, following)).notes };
    },

    async exportAll({ file, format, replace, ...place }, following) {
      if (!EXPORT_FORMATS.includes(format)) throw new UserError(`The formats are ${EXPORT_FORMATS.join(', ')}.`);
      const target = pathOf(place, format === 'xlsx' || format === 'sqlite' ? `.${format}` : '');
      const options = { format, replace, bom: format === 'csv' };
      const { tables, files, notes } = await runTask('export', [path.resolve(file), target, options], following);
      const rows = tables.reduce((sum, table) => sum + table.rows, 0);
      const counts = [
        countOf(tables.length, 'table'),
        countOf(rows, 'row'),
        ...(files ? [countOf(files, 'file')] : []),
      ];
      return { target, summary: counts.join(', '), notes: notes.map(spellNote) };
    },

    showFolder: (request) => openFolder(checkFolder(request.path)),
  };
}
