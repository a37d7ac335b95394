/** An export as Parquet files. Each column gets the plainest type that holds all of its values exactly. */
import { fileWriter, ParquetWriter } from 'hyparquet-writer';
import { type FieldKind, quoteName } from '../../../model/schema.js';
import { DAY, dayNumber } from '../../../model/values/calendar.js';
import { valueText } from '../../../model/values/value-text.js';
import type { DateValue, TimestampValue, TimeValue, Value } from '../../../protocol/values.js';
import type { ExportJob, FormatWriter } from './job.js';
import { type ColumnSurvey, surveyRows } from './survey.js';
import { type TableFile, tableFiles } from './to-folder.js';

type SchemaElement = ConstructorParameters<typeof ParquetWriter>[0]['schema'][number];

interface ParquetType {
  readonly element: Omit<SchemaElement, 'name'>;
  /** Never given NULL. */
  readonly convert: (value: Value) => unknown;
}

/** The most that Arrow, DuckDB and Spark all take, in 16 bytes. */
const MOST_DECIMAL_DIGITS = 38;
/** A row group is built in memory, where it takes many times its size. */
const GROUP = { bytes: 4 * 1024 * 1024, values: 250_000 };

const FIRST_DAY = dayNumber({ year: 1970, month: 1, day: 1 });
const FIRST_MICROSECOND = BigInt(FIRST_DAY - 1) * BigInt(DAY);
const LOCAL = { isAdjustedToUTC: false, unit: 'MICROS' } as const;

const TYPES = {
  text: { element: { type: 'BYTE_ARRAY', converted_type: 'UTF8' }, convert: valueText },
  integer: { element: { type: 'INT64' }, convert: (value) => BigInt(value as number | bigint) },
  double: { element: { type: 'DOUBLE' }, convert: (value) => value },
  date: { element: { type: 'INT32', converted_type: 'DATE' }, convert: (date) => (date as DateValue).day - FIRST_DAY },
  time: {
    element: { type: 'INT64', logical_type: { type: 'TIME', ...LOCAL } },
    convert: (time) => (time as TimeValue).microseconds,
  },
  timestamp: {
    element: { type: 'INT64', logical_type: { type: 'TIMESTAMP', ...LOCAL } },
    convert: (timestamp) => (timestamp as TimestampValue).microseconds - FIRST_MICROSECOND,
  },
} satisfies Record<string, ParquetType>;

function decimalType(scale: number): ParquetType {
  const size = { precision: MOST_DECIMAL_DIGITS, scale, type_length: 16 };
  return {
    element: { type: 'FIXED_LEN_BYTE_ARRAY', converted_type: 'DECIMAL', ...size },
    convert(value) {
      const [whole, fraction = ''] = valueText(value)!.split('.');
      return BigInt(whole! + fraction.padEnd(scale, '0'));
    },
  };
}

/** Gives nothing where no type of that kind holds the values. */
function typeOf(kind: FieldKind, survey: ColumnSurvey): ParquetType | undefined {
  if (kind === 'time') return survey.isTimeOfDay ? TYPES.time : undefined;
  if (kind !== 'number') return TYPES[kind === 'container' ? 'text' : kind];
  if (survey.hasNumbers && survey.isInteger) return TYPES.integer;
  if (survey.inexact === 0) return TYPES.double;
  return survey.digits <= MOST_DECIMAL_DIGITS ? decimalType(survey.places) : undefined;
}

async function writeTable(job: ExportJob, { table, file, result: { names, kinds, rows } }: TableFile): Promise<void> {
  const { surveys, batches } = surveyRows(rows, names.length, job.draft.scratchFile);
  const types = kinds.map((kind, at): ParquetType => {
    const type = typeOf(kind, surveys[at]!);
    const reason = kind === 'time' ? 'times outside a day' : `numbers that need over ${MOST_DECIMAL_DIGITS} digits`;
    if (!type) job.notes.push(`${quoteName(table)}.${quoteName(names[at]!)} is written as text, as it has ${reason}.`);
    return type ?? TYPES.text;
  });
  const elements = names.map((name, at): SchemaElement => ({
    name,
    repetition_type: 'OPTIONAL',
    ...types[at]!.element,
  }));
  const schema = [{ name: 'root', num_children: names.length }, ...elements];
  const writer = new ParquetWriter({ writer: fileWriter(file), schema });
  let group: Value[][] = [];
  let groupBytes = 0;
  const writeGroup = async (): Promise<void> => {
    const columnData = types.map(({ convert }, at) => ({
      name: names[at]!,
      data: group.map((row) => (row[at] === null ? null : convert(row[at]!))),
    }));
    const rowGroupSize = group.length;
    group = [];
    groupBytes = 0;
    await writer.write({ columnData, rowGroupSize });
  };
  for (const batch of batches) {
    job.report();
    group = group.concat(batch.rows);
    groupBytes += batch.bytes;
    if (groupBytes >= GROUP.bytes || group.length * names.length >= GROUP.values) await writeGroup();
  }
  if (group.length > 0) await writeGroup();
  await writer.finish();
}

export const toParquet: FormatWriter = async (job) => {
  for (const file of tableFiles(job, 'parquet')) await writeTable(job, file);
};
