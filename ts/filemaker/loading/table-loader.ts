/** Writes one FileMaker table's records, globals and containers into its SQLite table. */
import { LIMITS } from '../../model/limits.js';
import { type BaseTable, isStored, quoteName } from '../../model/schema.js';
import {
  repetitionsColumn,
  ROWID_COLUMN,
  ROWMODID_COLUMN,
  tableName,
  TYPED_COLUMN,
  valueColumn,
} from '../../model/storage-names.js';
import { typedEntry } from '../../model/typed-texts.js';
import type { Cell } from '../../model/values/cells.js';
import { packRepetitions, unpackRepetitions } from '../../model/values/repetitions.js';
import { type FileObject, referencedKey } from '../format/containers.js';
import { FormatError } from '../format/format-error.js';
import type { FileLocale } from '../format/locale.js';
import type { FileTable, FileValue, TableReceiver, TableTotals } from '../format/tables.js';
import { Column } from './column.js';
import { containerCell, type MissingContents } from './container-contents.js';
import { ExternalContainers } from './external-containers.js';
import type { OriginalValues } from './original-values.js';
import { RowWriter } from './row-writer.js';
import type { SchemaDraft } from './schema-draft.js';
import { Doubtful, type TextReaders } from './typed-text.js';
import { usualSpelling, type UsualSpelling } from './usual-spelling.js';

/**
 * Objects lie after all the records, and may be shared. The references to them wait in a temporary table, so that
 * memory does not grow with their number. A global's record is -1.
 */
export const CREATE_REFERENCES = `CREATE TEMP TABLE awaited (
  object TEXT, record INTEGER, field INTEGER, repetition INTEGER, PRIMARY KEY (object, record, field, repetition)
) WITHOUT ROWID`;
const GLOBAL = -1;
const REFERENCES_AT_ONCE = 1000;

type Reference = [object: string, record: number, field: number, repetition: number];

/** What one file's tables are read with. */
export interface TableReading {
  readonly draft: SchemaDraft;
  readonly locale: FileLocale;
  readonly readers: TextReaders;
  readonly originals: OriginalValues;
  readonly containers: ExternalContainers;
}

const TYPED_PLACE = 2;

export class TableLoader implements TableReceiver {
  readonly columns: readonly Column[];
  /** The table before its values are known. */
  readonly table: BaseTable;
  rows = 0;
  totals: TableTotals = { lastRecordId: 0, listedRecords: 0 };
  private highestId = 0;
  private readonly byId: ReadonlyMap<number, Column>;
  /** Where a field's first repetition stands in the INSERT. The others follow it. */
  private readonly places = new Map<Column, number>();
  private readonly writer: RowWriter;

  private readonly draft: SchemaDraft;
  private readonly isUsual: UsualSpelling;
  /** The typed texts of the record that is being read. */
  private typed = '';

  constructor(
    private readonly reading: TableReading,
    { id, name, fields, modCount }: FileTable,
  ) {
    const { draft } = reading;
    this.draft = draft;
    this.isUsual = usualSpelling(reading.locale);
    if (fields.length > LIMITS.fieldsInTable)
      throw new FormatError(`${quoteName(name)} has more than ${LIMITS.fieldsInTable} fields, which is the limit.`);
    this.columns = fields.map((field) => new Column(field, fields));
    this.byId = new Map(this.columns.map((column) => [column.field.id, column]));
    const ids = { nextFieldId: (fields.at(-1)?.id ?? 0) + 1, nextIndexId: 1 };
    this.table = {
      id,
      name,
      modCount,
      fields: this.columns.map(({ field }) => field),
      indexes: [],
      keepsTypedText: true,
      ...ids,
    };
    draft.put(this.table);

    const written = [ROWID_COLUMN, ROWMODID_COLUMN, TYPED_COLUMN].map((name) => ({
      name,
      isText: name === TYPED_COLUMN,
    }));
    for (const column of this.columns.filter(({ field }) => isStored(field))) {
      const { field } = column;
      this.places.set(column, written.push({ name: valueColumn(field), isText: field.type.kind === 'text' }) - 1);
      if (field.repetitions > 1) written.push({ name: repetitionsColumn(field), isText: false });
    }
    this.writer = new RowWriter(draft.store.database, tableName(this.table), written);
  }

  record(id: number, modCount: number, values: readonly FileValue[]): void {
    const cells: (Cell | undefined)[] = [id, modCount];
    let later: Map<number, Map<number, Cell>> | undefined;
    this.typed = '';
    for (const value of values) {
      const column = this.byId.get(value.field.id)!;
      const place = this.places.get(column);
      // A field that has become a summary or a global may leave its old values behind.
      if (place === undefined) continue;
      const cell = this.read(column, id, value);
      if (cell === null) continue;
      if (value.repetition > 1) {
        later ??= new Map();
        later.set(place + 1, (later.get(place + 1) ?? new Map<number, Cell>()).set(value.repetition, cell));
      } else {
        if (cells[place] === undefined) column.filled++;
        cells[place] = cell;
      }
    }
    for (const [place, repetitions] of later ?? []) cells[place] = packRepetitions(repetitions);
    cells[TYPED_PLACE] = this.typed || null;
    this.writer.add(cells);
    this.rows++;
    this.highestId = id;
  }

  globals(values: readonly FileValue[]): void {
    for (const value of values) {
      const column = this.byId.get(value.field.id)!;
      if (column.field.global && column.field.unavailable === undefined)
        column.globals.set(value.repetition, this.read(column, GLOBAL, value));
    }
  }

  object(key: string, read: () => FileObject): void {
    this.writer.flush();
    let cell: Buffer | MissingContents | undefined;
    for (const reference of this.takeReferences(key)) {
      cell ??= containerCell(read(), this.reading.containers);
      if (Buffer.isBuffer(cell)) this.fillContainer(reference, cell);
      else this.doubtReference(reference, cell.path, cell.reason);
    }
  }

  end(totals: TableTotals): void {
    const { store } = this.draft;
    this.writer.close();
    for (let key; (key = store.query('SELECT min(object) FROM awaited')[0]![0]) !== null;)
      for (const reference of this.takeReferences(key as string))
        this.doubtReference(reference, undefined, 'Its contents are not in the file');
    this.totals = { ...totals, lastRecordId: Math.max(totals.lastRecordId, this.highestId) };
    store.query('DELETE FROM sqlite_sequence WHERE name = ?', tableName(this.table));
    store.query('INSERT INTO sqlite_sequence VALUES (?, ?)', tableName(this.table), this.totals.lastRecordId);
  }

  private read(column: Column, record: number, value: FileValue): Cell {
    const { id, type, repetitions } = column.field;
    if (value.repetition > repetitions)
      return this.doubt(column, record, value, 'The field no longer has this repetition');
    if (type.kind === 'container') {
      const key = referencedKey(value.text);
      if (key === undefined) {
        this.typed += typedEntry(id, value.repetition, value.text);
        return this.doubt(column, record, value, 'It is text, or refers to a file elsewhere');
      }
      this.draft.store.query('INSERT OR IGNORE INTO awaited VALUES (?, ?, ?, ?)', key, record, id, value.repetition);
      return null;
    }
    let reading = this.reading.readers[type.kind](value.text);
    if (reading instanceof Doubtful) {
      this.doubt(column, record, value, reading.reason);
      reading = reading.cell;
    }
    column.measure(reading);
    if (!this.isUsual(type.kind, value.text, reading)) this.typed += typedEntry(id, value.repetition, value.text);
    return reading;
  }

  private doubt(column: Column, record: number, value: FileValue, reason: string): null {
    column.doubts++;
    column.firstDoubt ??= { text: value.text, reason };
    this.reading.originals.add(this.table.name, record === GLOBAL ? null : record, value, reason);
    return null;
  }

  private *takeReferences(key: string): Generator<Reference> {
    const { store } = this.draft;
    for (
      let some;
      (some = store.query('SELECT * FROM awaited WHERE object = ? LIMIT ?', key, REFERENCES_AT_ONCE))[0];
    ) {
      for (const reference of some as Reference[]) {
        store.query('DELETE FROM awaited WHERE (object, record, field, repetition) = (?, ?, ?, ?)', ...reference);
        yield reference;
      }
    }
  }

  private doubtReference([key, record, id, repetition]: Reference, path: string | undefined, reason: string): void {
    const column = this.byId.get(id)!;
    const text = path ?? `object ${key}`;
    this.doubt(column, record, { field: column.original, repetition, text }, reason);
    // A formula must not take the container for empty.
    const entries = `coalesce(${TYPED_COLUMN}, '') || ?`;
    const sql = `UPDATE ${tableName(this.table)} SET ${TYPED_COLUMN} = ${entries} WHERE ${ROWID_COLUMN} = ?`;
    this.draft.store.query(sql, typedEntry(id, repetition, text), record);
  }

  private fillContainer([, record, id, repetition]: Reference, cell: Buffer): void {
    const { store } = this.draft;
    const column = this.byId.get(id)!;
    if (record === GLOBAL) return void column.globals.set(repetition, cell);
    const [table, row] = [tableName(this.table), `WHERE ${ROWID_COLUMN} = ?`];
    const name = repetition === 1 ? valueColumn(column.field) : repetitionsColumn(column.field);
    let stored = cell;
    if (repetition === 1) {
      column.filled++;
    } else {
      const packed = store.query(`SELECT ${name} FROM ${table} ${row}`, record)[0]![0] as Buffer | null;
      stored = packRepetitions(unpackRepetitions(packed).set(repetition, cell));
    }
    store.query(`UPDATE ${table} SET ${name} = ? ${row}`, stored, record);
  }
}
