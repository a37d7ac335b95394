import fs from 'node:fs';
import path from 'node:path';
import { describeFailure } from '../../dist/cli/failures.js';
import { withFlags } from '../../dist/cli/flags.js';
import { openExport } from '../../dist/transfer/reading/open-export.js';
import { scratchFolder } from './scratch.js';

const folder = scratchFolder();

export function saveExport(name, contents) {
  fs.writeFileSync(path.join(folder, name), contents);
  return path.join(folder, name);
}

/** Reads a whole export, each column as its own kind. Columns are given as "name kind[repetitions]". */
async function readWhole(file, options) {
  const source = await (await openExport(file, options)).survey();
  const rows = [];
  for await (const batch of source.read(source.columns.map(({ kind }, column) => ({ column, kind }))))
    rows.push(...batch);
  return {
    columns: source.columns.map(
      ({ name, kind, repetitions }) => `${name} ${kind}${repetitions > 1 ? `[${repetitions}]` : ''}`,
    ),
    rows: rows.map(({ values }) => values),
    ids: source.hasRecordIds ? rows.map(({ recordId, modId }) => [recordId, modId]) : undefined,
    notes: [...source.notes, ...source.columns.flatMap(({ remark }) => remark ?? [])].map(withFlags).join('\n'),
  };
}

/** As `readWhole`, with an error's message as the command line words it. */
export function readExportFile(file, options) {
  return readWhole(file, options).catch((error) => {
    throw Object.assign(error, { message: describeFailure(error) });
  });
}

export function readExport(name, contents, options) {
  return readExportFile(saveExport(name, contents), options);
}

/** A field is [name, type, repetitions], and a row is [record id, modification count, ...cells]. */
export function fmpXmlResult(fields, rows, dateFormat = 'M/d/yyyy') {
  const field = ([name, type, repeat = 1]) =>
    `<FIELD EMPTYOK="YES" MAXREPEAT="${repeat}" NAME="${name}" TYPE="${type}"/>`;
  const cell = (values) =>
    `<COL>${[values]
      .flat()
      .map((value) => `<DATA>${value}</DATA>`)
      .join('')}</COL>`;
  const row = ([id, mod, ...cells]) => `<ROW MODID="${mod}" RECORDID="${id}">${cells.map(cell).join('')}</ROW>`;
  return [
    '<?xml version="1.0" encoding="UTF-8"?><FMPXMLRESULT xmlns="http://www.filemaker.com/fmpxmlresult">',
    `<ERRORCODE>0</ERRORCODE><DATABASE DATEFORMAT="${dateFormat}" NAME="x.fmp12" TIMEFORMAT="h:mm:ss a"/>`,
    `<METADATA>${fields.map(field).join('')}</METADATA><RESULTSET FOUND="${rows.length}">`,
    ...rows.map(row),
    '</RESULTSET></FMPXMLRESULT>',
  ].join('\n');
}
