/** Names and types a file's columns, once all of their values have been surveyed. */
import { advice, type Note, option } from '../advice.js';
import { shown } from './export-error.js';
import type { DeclaredColumn, ValueKind } from './raw-table.js';
import { type ColumnSurvey, type Family, familyOf, type Tally } from './values/column-survey.js';
import type { Example } from './values/spelling.js';

/** FileMaker's limit. */
const MAX_NAME_LENGTH = 100;

export interface ExportColumn {
  readonly name: string;
  readonly kind: ValueKind;
  readonly repetitions: number;
  /** Every value is a whole number that fits 32 bits. */
  readonly integer: boolean;
  /** Why the column is text although it seems to be something else. */
  readonly remark?: Note;
}

const keyOf = (name: string): string => name.normalize('NFC').toLowerCase();

const cut = (label: string, length: number): string => label.slice(0, length).replace(/[\s\ud800-\udbff]+$/, '');

/** A column without a label is called f1, f2 and so on, as in FileMaker. No two names are the same. */
export function nameColumns(labels: readonly { label: string; position: number }[], notes: Note[]): string[] {
  const wanted = labels.map(({ label, position }) => {
    return (
      label
        .replace(/[\u200b\ufeff]/g, '')
        .replace(/\s*[\x00-\x1f\xa0]\s*/g, ' ')
        .trim()
        .normalize('NFC') || `f${position}`
    );
  });
  const reserved = new Set(wanted.map(keyOf));
  const taken = new Set<string>();
  return wanted.map((label, at) => {
    let name = cut(label, MAX_NAME_LENGTH);
    for (let number = 2; taken.has(keyOf(name)) || (name !== label && reserved.has(keyOf(name))); number++) {
      name = `${cut(label, MAX_NAME_LENGTH - `_${number}`.length)}_${number}`;
    }
    taken.add(keyOf(name));
    const column = `Column ${labels[at]!.position}, ${shown(label)},`;
    if (label.length > MAX_NAME_LENGTH)
      notes.push(`${column} had its name cut to ${MAX_NAME_LENGTH} characters. It ends in ${shown(name.slice(-20))}.`);
    else if (name !== label) notes.push(`${column} is called ${JSON.stringify(name)}.`);
    return name;
  });
}

/** Why a column whose values all read as one type is text all the same, where the user might not expect that. */
function codeRemark(name: string, family: Family, { count, textCells, firstTextCell, codes }: Tally): Note | undefined {
  const remark = ({ text, place }: Example, reason: string): Note =>
    advice`${shown(name)} is text, because ${shown(text)} (${place.toLowerCase()}) ${reason}. If that is wrong, use
      ${option('type', `COLUMN=${family}`)}.`;
  if (firstTextCell && textCells < count) return remark(firstTextCell, 'is formatted as text');
  const code = codes.evidence(name);
  return code && remark(code, 'looks like a code, in which a last zero counts');
}

/** A value that does not fit its column's type is never dropped: the column becomes text. */
function typeColumn(name: string, survey: ColumnSurvey, declared?: ValueKind): Pick<ExportColumn, 'kind' | 'remark'> {
  if (declared === 'text') return { kind: 'text' };
  if (declared === 'container') {
    if (survey.filled === 0) return { kind: 'container' };
    return {
      kind: 'text',
      remark: `${shown(name)} is text: an export has the address of a container, not its contents.`,
    };
  }
  const family = declared ? familyOf(declared) : survey.mainFamily();
  const tally = family && survey.tallies.get(family);
  const outlier = family && survey.outlier(family);
  const ofCodes = !declared && !outlier && tally ? codeRemark(name, family, tally) : undefined;
  if (ofCodes) return { kind: 'text', remark: ofCodes };
  if (!outlier)
    return { kind: declared === 'date' && tally?.hasTimestamps ? 'timestamp' : (declared ?? survey.inferKind()) };
  if (!declared && tally?.hasCodes) return { kind: 'text' };
  const remark = advice`${shown(name)} is text, not ${declared ?? family}, because of ${shown(outlier.text)}
    (${outlier.place.toLowerCase()}). To import without it, see ${option('nulls')} and ${option('omitLines')}.`;
  return { kind: 'text', remark };
}

export function describeColumn(name: string, survey: ColumnSurvey, declared?: DeclaredColumn): ExportColumn {
  const type = typeColumn(name, survey, declared?.kind);
  const integer = !declared && type.kind === 'number' && survey.tallies.get('number')!.integers;
  return { name, ...type, repetitions: Math.max(survey.repetitions, declared?.repetitions ?? 1), integer };
}
