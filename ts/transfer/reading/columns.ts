/** Names and types a file's columns, once all of their values have been surveyed. */
import { shown } from './export-error.js';
import type { DeclaredColumn, ValueKind } from './raw-table.js';
import { type ColumnSurvey, familyOf } from './values/column-survey.js';

/** FileMaker's limit. */
const MAX_NAME_LENGTH = 100;

export interface ExportColumn {
  readonly name: string;
  readonly kind: ValueKind;
  readonly repetitions: number;
  /** Every value is a whole number that fits 32 bits. */
  readonly integer: boolean;
  /** Why the column is text although it seems to be something else. */
  readonly remark?: string;
}

const keyOf = (name: string): string => name.normalize('NFC').toLowerCase();

/** A column without a label is called f1, f2 and so on, as in FileMaker. No two names are the same. */
export function nameColumns(labels: readonly { label: string; position: number }[], notes: string[]): string[] {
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
    let name = label.slice(0, MAX_NAME_LENGTH);
    for (let number = 2; taken.has(keyOf(name)) || (name !== label && reserved.has(keyOf(name))); number++) {
      name = `${label.slice(0, MAX_NAME_LENGTH - `_${number}`.length)}_${number}`;
    }
    taken.add(keyOf(name));
    if (name !== label) notes.push(`Column ${labels[at]!.position}, ${shown(label)}, is called ${shown(name)}.`);
    return name;
  });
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
  if (!outlier)
    return { kind: declared === 'date' && tally?.hasTimestamps ? 'timestamp' : (declared ?? survey.inferKind()) };
  if (!declared && tally?.hasCodes) return { kind: 'text' };
  const remark =
    `${shown(name)} is text, not ${declared ?? family}, because of ${shown(outlier.text)} ` +
    `(${outlier.place.toLowerCase()}). To import without it, see --null and --omit-line.`;
  return { kind: 'text', remark };
}

export function describeColumn(name: string, survey: ColumnSurvey, declared?: DeclaredColumn): ExportColumn {
  const type = typeColumn(name, survey, declared?.kind);
  const integer = !declared && type.kind === 'number' && survey.tallies.get('number')!.integers;
  return { name, ...type, repetitions: Math.max(survey.repetitions, declared?.repetitions ?? 1), integer };
}
