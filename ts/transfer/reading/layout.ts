/** Finds where the table begins in a text file or a sheet: past any title, and with or without a header. */
import { advice, type Note, option } from '../advice.js';
import { ExportError, shown } from './export-error.js';
import type { ExportOptions } from './export-options.js';
import { isHeadingWord, isPlaceholder } from './heading-words.js';
import { isBlank, labelOf, type RawCell, type RawRow, type RawTable } from './raw-table.js';
import { mostCommon } from './text/dialect.js';
import { ColumnSurvey, familyOf } from './values/column-survey.js';
import type { Speller } from './values/speller.js';

const SAMPLE_ROWS = 1000;
const MAX_TITLE_ROWS = 30;

export interface Layout {
  /** How many rows come before the data, not counting empty ones. */
  readonly leadingRows: number;
  readonly header?: readonly string[];
  readonly width: number;
  readonly notes: readonly Note[];
}

export function isEmptyRow({ cells, isRecord }: RawRow): boolean {
  return !isRecord && cells.every(isBlank);
}

const filledCount = ({ cells }: RawRow): number => cells.filter((cell) => !isBlank(cell)).length;
const usedWidth = ({ cells }: RawRow): number => cells.findLastIndex((cell) => !isBlank(cell)) + 1;

async function readSample(table: RawTable): Promise<RawRow[]> {
  const sample: RawRow[] = [];
  for await (const rows of table.read()) {
    for (const row of rows) if (!isEmptyRow(row) && sample.push(row) === SAMPLE_ROWS) return sample;
  }
  return sample;
}

/** `worded` is a header by its words alone, and `mixed` has signs of both a header and data. */
type Verdict = 'header' | 'worded' | 'data' | 'mixed' | 'unknown';

const isHeader = (verdict?: Verdict): boolean => verdict === 'header' || verdict === 'worded';

/** Compares a row with the rows below it. */
class HeaderJudge {
  constructor(
    readonly speller: Speller,
    readonly knownNames: ReadonlySet<string>,
  ) {}

  judge({ cells }: RawRow, below: readonly RawRow[]): Verdict {
    const labels = cells.map(labelOf).filter(Boolean);
    const known = labels.filter((label) => this.#isKnown(label)).length;
    if (known * 2 > labels.length) return 'header';
    const signs = cells.map((cell, at) => this.#sign(cell, at, below));
    const [headings, values] = [signs.includes('heading'), signs.includes('value')];
    const worded = known > 0 || cells.some((cell, at) => isHeadingWord(labelOf(cell)) && signs[at] !== 'repeated');
    const years = labels.filter((label) => /^(19|20)\d\d$/.test(label)).length;
    if (values) return worded && years > 0 ? 'header' : headings || worded || years > 2 ? 'mixed' : 'data';
    if (headings || worded) return headings ? 'header' : 'worded';
    return signs.includes('repeated') ? 'data' : 'unknown';
  }

  /** Whether a row names the table's fields, or else stands above typed values and is mostly words for columns. */
  isPlainlyHeader(row: RawRow, below: readonly RawRow[]): boolean {
    const labels = row.cells.map(labelOf).filter(Boolean);
    if (labels.filter((label) => this.#isKnown(label)).length * 2 > labels.length) return true;
    return this.judge(row, below) === 'header' && labels.filter(isHeadingWord).length * 2 >= labels.length;
  }

  #isKnown(label: string): boolean {
    return this.knownNames.has(label.toLowerCase());
  }

  #sign(cell: RawCell, column: number, below: readonly RawRow[]): 'heading' | 'value' | 'repeated' | undefined {
    if (Array.isArray(cell)) return 'value';
    if (isBlank(cell) || this.speller.isNull(cell) || isPlaceholder(labelOf(cell))) return undefined;
    const survey = new ColumnSurvey(this.speller);
    for (const { cells, place } of below) survey.add(cells[column] ?? '', place);
    const family = survey.mainFamily();
    const spelling = this.speller.spell(cell);
    if (spelling) return survey.filled === 0 || survey.tallies.has(familyOf(spelling.kind)) ? 'value' : 'heading';
    if (family) return 'heading';
    const label = labelOf(cell);
    const repeated = below.some(({ cells }) => labelOf(cells[column]) === label);
    return repeated || /\S@\S+\.|:\/\//.test(label) ? 'repeated' : undefined;
  }
}

/** How many rows at the top are too short, or too empty, to be the header. */
function countTitles(sample: readonly RawRow[], grid: boolean): number {
  const widest = Math.max(...sample.map(filledCount));
  const length = mostCommon(sample.map(({ cells }) => cells.length).filter((count) => count > 1)).value;
  const isTitle = (row: RawRow): boolean =>
    (widest > 1 && filledCount(row) <= Math.max(1, widest / 2)) ||
    (!grid && row.cells.length < Math.min(length, widest) - 1);
  const count = sample.findIndex((row) => !isTitle(row));
  return count > MAX_TITLE_ROWS ? 0 : Math.max(count, 0);
}

function withHeader(sample: readonly RawRow[], titles: number): Layout {
  const row = sample[titles]!;
  const skipped = sample.slice(0, titles).map(({ place, cells }) => {
    const title = shown(cells.map(labelOf).filter(Boolean).join(' '));
    return advice`${place} was left out as a title: ${title}. See ${option('skip')}.`;
  });
  return { leadingRows: titles + 1, header: row.cells.map(labelOf), width: row.cells.length, notes: skipped };
}

function withoutHeader(sample: readonly RawRow[], grid: boolean, notes: readonly Note[]): Layout {
  const width = grid ? Math.max(...sample.map(usedWidth)) : mostCommon(sample.map(({ cells }) => cells.length)).value;
  return { leadingRows: 0, width, notes };
}

function headerDoubt({ place, cells }: RawRow): ExportError {
  const problem = `${place} may be a header or data: ${shown(cells.map(labelOf).join(', '))}.`;
  const choices = [
    { value: true, outcome: 'It names the columns' },
    { value: false, outcome: 'It is the first record' },
  ];
  const message = advice`${problem} Use ${option('header', true)} or ${option('header', false)}.`;
  return new ExportError(message, { problem, option: 'header', choices });
}

export async function findLayout(
  table: RawTable,
  options: ExportOptions,
  speller: Speller,
  knownNames: readonly string[],
): Promise<Layout> {
  const sample = await readSample(table);
  const [first] = sample;
  if (!first) throw new ExportError('The file has no rows.');
  const grid = table.grid === true;
  const stated = options.header ?? (table.header === 'always' || undefined);
  if (stated === false) return withoutHeader(sample, grid, []);

  const known = [...knownNames, ...(options.columns ?? [])].map((name) => name.toLowerCase());
  const judge = new HeaderJudge(speller, new Set(known));
  const verdictOn = (at: number): Verdict => {
    const line = sample[at]!.cells.map(labelOf).join('\0');
    // Joined files and printed pages repeat their header.
    const below = sample.slice(at + 1).filter(({ cells }) => cells.map(labelOf).join('\0') !== line);
    return judge.judge(sample[at]!, below);
  };
  const asHeader = (): Layout => ({
    ...withHeader(sample, 0),
    notes: [advice`${first.place} was read as a header. If it is data, use ${option('header', false)}.`],
  });
  const asData = (): Layout =>
    withoutHeader(sample, grid, [
      advice`${first.place} was read as data. If it names the columns, use ${option('header', true)}.`,
    ]);
  // FileMaker gives every record all its fields, so a shorter first line was put there by someone else.
  if (table.header === 'none' && sample.every(({ cells }) => cells.length <= first.cells.length)) {
    if (stated) return withHeader(sample, 0);
    return judge.isPlainlyHeader(first, sample.slice(1)) ? asHeader() : asData();
  }

  const titles = options.skip === undefined ? countTitles(sample, grid) : 0;
  const afterTitles = titles > 0 ? verdictOn(titles) : undefined;
  if (isHeader(afterTitles)) return withHeader(sample, titles);

  const verdict = verdictOn(0);
  const ragged = !grid && first.cells.length < usedWidth(sample[titles]!);
  if (titles > 0 && (ragged || (filledCount(first) === 1 && (stated || isHeader(verdict))))) {
    if (stated && afterTitles !== 'data') return withHeader(sample, titles);
    throw new ExportError(
      advice`${first.place} has fewer fields than the rows below it. If it is a title, leave it out with
        ${option('skip')}. If the file has one column whose values hold the delimiter, name another with
        ${option('delimiter')}.`,
    );
  }
  if (stated || (verdict === 'header' && !table.header)) return withHeader(sample, 0);
  if (isHeader(verdict)) return asHeader();
  if (verdict === 'data' || (verdict === 'unknown' && (table.header || options.columns))) return asData();
  throw headerDoubt(first);
}
