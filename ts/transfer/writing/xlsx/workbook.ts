/** Streams an .xlsx workbook, one sheet after another. */
import { Readable, type Writable } from 'node:stream';
import { finished, pipeline } from 'node:stream/promises';
import yazl from 'yazl';
import { DistinctNames } from '../../../model/distinct-names.js';
import { inChunks, mapRows, type Result, shownText } from '../result.js';
import { DECLARATION, relationships, sheetFile, workbookParts } from './parts.js';
import { type Cell, Sheet } from './sheet.js';

const LONGEST_SHEET_NAME = 31;
/** A link's target is an IRI, in which letters outside ASCII stand as they are. */
const NOT_IN_LINK = /[^\w./\u00a0-\ufffd-]/g;

/** Excel forbids these characters in a sheet's name, an apostrophe at either end, and the name `History`. */
function allowedName(name: string): string {
  const plain = name.replace(/[[\]:*?/\\\p{Cc}]/gu, '_').replace(/^'|'$|(?<=^.{30})'/gs, '_');
  return /^history$/i.test(plain) ? `${plain}_` : plain;
}

export class Workbook {
  readonly #zip = new yazl.ZipFile();
  readonly #names: string[] = [];
  readonly #distinct = new DistinctNames(LONGEST_SHEET_NAME);
  readonly #written: Promise<void>;

  constructor(output: Writable) {
    this.#written = pipeline(this.#zip.outputStream, output);
    // `add` and `finish` report its failure.
    this.#written.catch(() => {});
  }

  /** Gives the name that the sheet got, once its rows are written. If it fails, the output is closed. */
  async add(wanted: string, sheet: Sheet, rows: Iterable<readonly Cell[]>): Promise<string> {
    const file = sheetFile(this.#names.length);
    const name = this.#distinct.take(allowedName(wanted));
    this.#names.push(name);
    const xml = Readable.from(inChunks(sheet.xml(rows)), { objectMode: false });
    xml.on('error', (error) => (this.#zip.outputStream as Readable).destroy(error));
    this.#zip.addReadStream(xml, `xl/${file}`);
    await Promise.race([finished(xml).catch(() => this.#written), this.#written]);
    const targets = sheet.links.map(({ path }) => path.replace(NOT_IN_LINK, encodeURIComponent));
    if (targets.length > 0)
      this.#addPart(`xl/_rels/${file}.rels`, relationships(targets.map((target) => ['hyperlink', target])));
    return name;
  }

  async finish(): Promise<void> {
    for (const [path, xml] of Object.entries(workbookParts(this.#names))) this.#addPart(path, xml);
    this.#zip.end();
    await this.#written;
  }

  /** Closes the output of a workbook that will not be finished. */
  async abandon(): Promise<void> {
    (this.#zip.outputStream as Readable).destroy();
    await this.#written.catch(() => {});
  }

  #addPart(path: string, xml: string): void {
    this.#zip.addBuffer(Buffer.from(DECLARATION + xml), path);
  }
}

/** A query's result as a workbook of one sheet. */
export async function writeXlsx({ names, kinds, rows }: Result, output: Writable, header = true): Promise<void> {
  const sheet = new Sheet(names, kinds, header);
  const workbook = new Workbook(output);
  await workbook.add(
    'Result',
    sheet,
    mapRows(rows, (row) => row.map(shownText)),
  );
  await workbook.finish();
}
