/** The columns and first rows that an import would get, with no database touched. */
import type { Source } from '../external/client/source.js';
import type { FieldKind } from '../model/schema.js';
import { type Note, TransferError } from './advice.js';
import { openQuery } from './import-query.js';
import type { Input, InputRow } from './loading/input.js';
import type { ExportOptions } from './reading/export-options.js';
import { openExport } from './reading/open-export.js';
import { shownText } from './writing/result.js';

export interface PreviewOptions {
  /** The fields of the table that will take the rows, by which a header can be told. */
  readonly knownNames?: readonly string[];
  /** Columns to read as another kind than their own, by name. */
  readonly kinds?: readonly (readonly [string, FieldKind])[];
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
  /** Why the values cannot be read. A file's are then given as text, so that the user can choose other kinds. */
  readonly error?: TransferError;
}

const PREVIEW_ROWS = 8;
const PREVIEW_CHARACTERS = 200;

async function firstValues(input: Input, kinds: readonly FieldKind[]): Promise<string[][]> {
  const first: InputRow[] = [];
  for await (const rows of input.read(kinds.map((kind, column) => ({ column, kind })))) {
    if (first.push(...rows.slice(0, PREVIEW_ROWS - first.length)) === PREVIEW_ROWS) break;
  }
  let next = 0;
  return input.columns.map(({ repetitions }) => {
    const at = next;
    next += repetitions;
    return first.map(({ values }) => shownText(values[at]!).slice(0, PREVIEW_CHARACTERS));
  });
}

/** `otherwise` gives the values to show where they cannot be read as their kinds. */
async function previewInput(
  input: Input,
  options: PreviewOptions,
  otherwise?: () => Promise<string[][]>,
): Promise<Preview> {
  const chosen = new Map(options.kinds);
  const kinds = input.columns.map(({ name, kind }) => chosen.get(name) ?? kind);
  let error: TransferError | undefined;
  const values = await firstValues(input, kinds).catch((failure: unknown) => {
    if (!(failure instanceof TransferError)) throw failure;
    error = failure;
    return otherwise?.();
  });
  return {
    named: input.named,
    columns: input.columns.map(({ name, kind, repetitions }, at) => ({
      name,
      kind,
      repetitions,
      values: values?.[at] ?? [],
    })),
    notes: input.columns.flatMap(({ name, remark }) => (remark && !chosen.has(name) ? remark : [])),
    error,
  };
}

export async function previewFile(file: string, options: PreviewOptions & ExportOptions): Promise<Preview> {
  const exported = await openExport(file, options);
  const input = await exported.survey(options.knownNames);
  const preview = await previewInput(input, options, () =>
    firstValues(
      input,
      input.columns.map(() => 'text'),
    ),
  );
  return { ...preview, name: exported.name, notes: [...input.notes, ...preview.notes] };
}

export function previewQuery(source: Source, query: string, options: PreviewOptions): Promise<Preview> {
  return previewInput(
    openQuery(source, query, () => {}),
    options,
  );
}
