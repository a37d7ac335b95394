/** Settles how a surveyed column is read as a given kind, and reads its values so. */
import { advice, type Note, option, type OptionName } from '../../advice.js';
import { ExportError, shown } from '../export-error.js';
import type { DecimalMark } from '../export-options.js';
import { type RawValue, textOf, type ValueKind } from '../raw-table.js';
import { type ColumnSurvey, type Family, familyOf, type Tally } from './column-survey.js';
import type { Convention, Spelling } from './spelling.js';

export type ColumnReader = (value: RawValue, place: string) => string | null;

/** What a column can learn from the rest of its file. */
export interface FileContext {
  /** The columns that hold values, and not text. */
  readonly typedColumns: readonly ColumnSurvey[];
  readonly likelyDecimal?: DecimalMark;
  readonly firstYearGiven: boolean;
  readonly notes: Note[];
}

const optionFor = (family: Family): OptionName => (family === 'number' ? 'decimal' : 'dateOrder');

function readingOf({ value }: Spelling, convention?: Convention): string | undefined {
  return typeof value === 'string' ? value : convention && value[convention];
}

/** One file has one locale, so a column that cannot tell follows those that can, if they agree. */
function sharedConvention(
  family: Family,
  { conventions }: Tally,
  { typedColumns }: FileContext,
): Convention | undefined {
  const others = typedColumns.flatMap(({ tallies }) => tallies.get(family) ?? []).filter(({ local }) => local);
  const shared = conventions.filter((each) => others.every((other) => other.conventions.includes(each)));
  return shared.length === 1 ? shared[0] : undefined;
}

function settleConvention(
  name: string,
  family: Family,
  survey: ColumnSurvey,
  file: FileContext,
): Convention | undefined {
  const tally = survey.tallies.get(family);
  const example = tally?.ambiguity();
  if (!tally || !example) return tally?.conventions[0];
  const shared = sharedConvention(family, tally, file);
  if (shared) return shared;
  const spelling = survey.speller.spell(example.text)!;
  const likely = family === 'number' && example.text.includes('.') ? file.likelyDecimal : tally.likely;
  if (likely && tally.conventions.includes(likely)) {
    file.notes.push(
      advice`Read ${shown(example.text)} in ${shown(name)} as ${readingOf(spelling, likely)!}. If that is wrong, use
        ${option(optionFor(family))}.`,
    );
    return likely;
  }
  const problem =
    `${example.place}, column ${shown(name)}: ${shown(example.text)} can be read in more than one way, and no other ` +
    'value tells which.';
  const choices = tally.conventions.map((value) => ({ value, outcome: readingOf(spelling, value)! }));
  const uses = choices
    .map(({ value, outcome }) => advice`${option(optionFor(family), value)} for ${outcome}`)
    .reduce((earlier, next) => advice`${earlier}, or ${next}`);
  throw new ExportError(advice`${problem} Use ${uses}.`, { problem, option: optionFor(family), choices });
}

function noteAssumptions(name: string, tally: Tally, { speller }: ColumnSurvey, file: FileContext): void {
  if (tally.unit !== undefined) file.notes.push(`Left ${shown(tally.unit)} out of the values of ${shown(name)}.`);
  if (tally.hasPercentages) file.notes.push(`Read the percentages of ${shown(name)} as fractions: 12% is 0.12.`);
  const code = tally.codes.evidence(name);
  if (code)
    file.notes.push(`Read ${shown(code.text)} in ${shown(name)} as a number, in which a last zero does not count.`);
  if (tally.hasShortYears && !file.firstYearGiven) {
    file.notes.push(
      advice`Read the two-digit years of ${shown(name)} as ${speller.firstYear} to ${speller.firstYear + 99}. If that is
        wrong, use ${option('firstYear')}.`,
    );
  }
}

/** A date fits a timestamp, and a timestamp fits a date if no time is lost. */
function fitted(reading: string, from: Spelling['kind'], to: Spelling['kind']): string | undefined {
  if (from === to) return reading;
  if (from === 'date' && to === 'timestamp') return `${reading} 00:00:00`;
  return from === 'timestamp' && to === 'date' ? /^(\S+) 00:00:00(\.0+)?$/.exec(reading)?.[1] : undefined;
}

export function columnReader(name: string, kind: ValueKind, survey: ColumnSurvey, file: FileContext): ColumnReader {
  const { speller } = survey;
  if (kind === 'text' || kind === 'container') return (value) => (speller.isNull(value) ? null : textOf(value));
  const family = familyOf(kind);
  const tally = survey.tallies.get(family);
  const convention = settleConvention(name, family, survey, file);
  if (tally) noteAssumptions(name, tally, survey, file);
  return (value, place) => {
    if (speller.isNull(value)) return null;
    const spelling = speller.spell(value);
    const sameUnit = spelling?.unit === undefined || spelling.unit === tally?.unit;
    const reading = spelling && sameUnit ? readingOf(spelling, convention) : undefined;
    const result = spelling && reading !== undefined ? fitted(reading, spelling.kind, kind) : undefined;
    if (result !== undefined) return result;
    if (textOf(value).trim() === '') return null;
    const usual = sameUnit ? option(optionFor(family), convention) : (tally?.unit ?? '');
    const problem =
      spelling && familyOf(spelling.kind) === family && reading === undefined
        ? advice`is not written as the column's other values are (${usual}).`
        : advice`is not a ${kind}. If it stands for no value, name it with ${option('nulls')}.`;
    throw new ExportError(advice`${place}, column ${shown(name)}: ${shown(textOf(value))} ${problem}`);
  };
}
