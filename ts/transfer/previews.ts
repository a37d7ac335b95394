/** The columns and first rows that an import would get, with no database touched. */
import type { Source } from '../external/client/source.js';
import type { FieldKind } from '../model/schema.js';
import { type Note, TransferError } from './advice.js';
import { openQuery } from './import-query.js';
import type { Input } from './loading/input.js';
import type { ExportOptions } from './reading/export-options.js';
import { openExport } from './reading/open-export.js';
import { shownText } from './writing/result.js';

export interface PreviewOptions {
  /** The fields of the table that will take the rows, by which a header can be told. */
  readonly knownNames?: readonly string[];
  /** Columns to read as another kind than their own, by name. A column with no kind is not read. */
  readonly kinds?: readonly (readonly [string, FieldKind | null])[];
}

export interface PreviewColumn {
  readonly name: string;
  readonly kind: FieldKind;
  readonly repetitions: number;
  /** Its first repetition in the first rows, as the import would read it. */
  readonly values: readonly string[];
}

export interface Preview {
  /** The table's name, where the input suggests one. */
  readonly name?: string;
  readonly named: boolean;
  readonly columns: readonly PreviewColumn[];
  readonly notes: readonly Note[];
  /** Why the values cannot be read. The columns are still known, so that the user can choose other kinds. */
  readonly error?: TransferError;
}

const PREVIEW_ROWS = 8;
const PREVIEW_CHARACTERS = 200;

async function previewInput(input: Input, options: PreviewOptions): Promise<Preview> {
  const kinds = new Map(options.kinds);
  const columns = input.columns.map(({ name, kind, repetitions }) => ({
    name,
    kind,
    repetitions,
    values: [] as string[],
  }));
  const wanted = columns.flatMap(({ name, kind }, column) =>
    kinds.get(name) === null ? [] : { column, kind: kinds.get(name) ?? kind },
  );
  const notes = input.columns.flatMap(({ name, remark }) => (remark && !kinds.has(name) ? remark : []));
  try {
    for await (const rows of input.read(wanted)) {
      for (const { values } of rows.slice(0, PREVIEW_ROWS)) {
        let at = 0;
        for (const { column } of wanted) {
          columns[column]!.values.push(shownText(values[at]!).slice(0, PREVIEW_CHARACTERS));
          at += columns[column]!.repetitions;
        }
      }
      if (rows.length > 0) break;
    }
  } catch (error) {
    if (!(error instanceof TransferError)) throw error;
    return { named: input.named, columns, notes, error };
  }
  return { named: input.named, columns, notes };
}

export async function previewFile(file: string, options: PreviewOptions & ExportOptions): Promise<Preview> {
  const exported = await openExport(file, options);
  const input = await exported.survey(options.knownNames);
  const preview = await previewInput(input, options);
  return { ...preview, name: exported.name, notes: [...input.notes, ...preview.notes] };
}

export function previewQuery(source: Source, query: string, options: PreviewOptions): Promise<Preview> {
  return previewInput(
    openQuery(source, query, () => {}),
    options,
  );
}
