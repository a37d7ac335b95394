/** FileMaker's two XML grammars for records: FMPXMLRESULT, and the server's fmresultset. */
import { ExportError, shown } from '../export-error.js';
import { DATE_ORDERS, type DateOrder } from '../export-options.js';
import { type DeclaredColumn, MAX_COLUMNS, type RawRow, type ValueKind } from '../raw-table.js';
import type { Attributes, XmlListener } from './xml-events.js';

const KINDS: readonly ValueKind[] = ['text', 'number', 'date', 'time', 'timestamp', 'container'];
/** "No records match the request": an empty result, and no failure. */
const NO_RECORDS = '401';

function wholeNumber(text: string | undefined): number | undefined {
  return text !== undefined && /^\d{1,15}$/.test(text) ? Number(text) : undefined;
}

/** Gathers what both grammars hold. */
export abstract class Grammar implements XmlListener {
  readonly columns: DeclaredColumn[] = [];
  /** The reader takes them out as they come. */
  readonly rows: RawRow[] = [];
  table: string | undefined;
  dateFormat = '';
  metadataRead = false;
  protected cells: string[][] = [];
  protected place = '';
  #records = 0;
  #ids: Pick<RawRow, 'recordId' | 'modId'> = {};

  abstract open(name: string, attributes: Attributes, line: number): void;
  abstract close(name: string, text: string): void;

  /** The case and the number of the letters vary, so only their order counts. */
  get dateOrder(): DateOrder | undefined {
    const letters = [...new Set(this.dateFormat.toLowerCase().match(/[dmy]/g))].join('');
    return DATE_ORDERS.find((order) => order === letters);
  }

  protected checkErrorCode(code: string): void {
    if (code === '0' || code === NO_RECORDS) return;
    throw new ExportError(`The file holds FileMaker's error ${shown(code)} in place of records. Export it again.`);
  }

  protected addColumn(name = '', type = '', maxRepeat?: string): void {
    const repetitions = wholeNumber(maxRepeat) || 1;
    if (repetitions > MAX_COLUMNS) throw new ExportError(`${shown(name)} has more than ${MAX_COLUMNS} repetitions.`);
    this.columns.push({ name, kind: KINDS.find((kind) => kind === type.toLowerCase()) ?? 'text', repetitions });
  }

  protected startRecord(line: number, recordId?: string, modId?: string): void {
    this.place = `Line ${line} (record ${++this.#records})`;
    this.#ids = { recordId: wholeNumber(recordId), modId: wholeNumber(modId) };
  }

  protected endRecord(): void {
    this.rows.push({ place: this.place, cells: this.cells, ...this.#ids });
    this.cells = [];
  }
}

class FmpXmlResult extends Grammar {
  open(name: string, attributes: Attributes, line: number): void {
    if (name === 'COL') this.cells.push([]);
    else if (name === 'ROW') this.startRecord(line, attributes.RECORDID, attributes.MODID);
    else if (name === 'FIELD') this.addColumn(attributes.NAME, attributes.TYPE, attributes.MAXREPEAT);
    else if (name === 'DATABASE') this.dateFormat = attributes.DATEFORMAT ?? '';
  }

  close(name: string, text: string): void {
    if (name === 'DATA') this.cells.at(-1)?.push(text);
    else if (name === 'METADATA') this.metadataRead = true;
    else if (name === 'ERRORCODE') this.checkErrorCode(text.trim() || '0');
    else if (name === 'ROW') {
      if (this.cells.length !== this.columns.length) {
        throw new ExportError(`${this.place} has ${this.cells.length} COL elements for ${this.columns.length} fields.`);
      }
      this.endRecord();
    }
  }
}

/** A portal's rows become the repetitions of its fields, as they do in FMPXMLRESULT. */
class FmResultSet extends Grammar {
  readonly #positions = new Map<string, number>();
  #portal: string | undefined;
  #cell: string[] = [];

  open(name: string, attributes: Attributes, line: number): void {
    const key = `${this.#portal ?? ''}\0${attributes.name}`;
    if (name === 'field') {
      const cell = this.cells[this.#positions.get(key) ?? -1];
      if (!cell) throw new ExportError(`Line ${line} has a field ${shown(attributes.name ?? '')} that is not defined.`);
      // A layout may show a field twice.
      this.#cell = cell.length > 0 && this.#portal === undefined ? [] : cell;
    } else if (name === 'record' && this.#portal === undefined) {
      this.startRecord(line, attributes['record-id'], attributes['mod-id']);
      this.cells = this.columns.map(() => []);
    } else if (name === 'field-definition' && !this.#positions.has(key)) {
      this.#positions.set(key, this.columns.length);
      this.addColumn(attributes.name, attributes.result, attributes['max-repeat']);
    } else if (name === 'relatedset' || name === 'relatedset-definition') {
      this.#portal = attributes.table ?? '';
    } else if (name === 'datasource') {
      this.table = attributes.table;
      this.dateFormat = attributes['date-format'] ?? '';
    } else if (name === 'error') {
      this.checkErrorCode(attributes.code ?? '0');
    }
  }

  close(name: string, text: string): void {
    if (name === 'data') this.#cell.push(text);
    else if (name === 'field' && this.#cell.length === 0) this.#cell.push('');
    else if (name === 'record' && this.#portal === undefined) this.endRecord();
    else if (name === 'relatedset' || name === 'relatedset-definition') this.#portal = undefined;
    else if (name === 'metadata') this.metadataRead = true;
  }
}

export function grammarFor(root: string): Grammar {
  if (root === 'FMPXMLRESULT') return new FmpXmlResult();
  if (root === 'fmresultset') return new FmResultSet();
  const design = root === 'FMPReport' || root === 'FMSaveAsXML';
  const problem = design
    ? "describes a file's design and holds no records"
    : `is ${shown(root)}, which fmsql does not read`;
  throw new ExportError(`This XML ${problem}. In FileMaker, export the records as XML with the grammar FMPXMLRESULT.`);
}
