/** Works stored calculations out again, to show how far fmsql's formulas agree with FileMaker's own results. */
import { asText, isEmpty, toCell, type Value } from '../../calculation/index.js';
import { type BaseTable, type Field, isStored, type Locale } from '../../model/schema.js';
import type { FileFormula } from '../../model/solution.js';
import { type Calculator, isRefusal, reasonOf } from './calculator.js';
import { identityOf } from './match-keys.js';

const MOST_EXAMPLES = 3;

export interface Disagreement {
  readonly rowId: number;
  readonly repetition: number;
  readonly stored: string;
  readonly computed: string;
}

export interface FieldCheck {
  readonly table: string;
  readonly field: string;
  /** Why its results cannot be compared, as the end of a sentence. */
  skipped?: string;
  agreeing: number;
  differing: number;
  readonly examples: Disagreement[];
}

function whySkipped(table: BaseTable, field: Field, formula: FileFormula): string | undefined {
  if (formula.needs !== undefined) return `it needs ${formula.needs}`;
  if (field.type.kind === 'container') return 'it gives a container';
  const isOwn = formula.reads.every(
    ([tableId, id]) => tableId === table.id && table.fields.some((each) => each.id === id && isStored(each)),
  );
  return isOwn && !formula.isCircumstantial ? undefined : "it rests on more than its record's data";
}

function agree(stored: Value, computed: Value, { type: { kind } }: Field, locale: Locale): boolean {
  if (asText(stored, locale) === asText(computed, locale)) return true;
  if (kind === 'text') return false;
  const [one, other] = [toCell(stored, kind, locale), toCell(computed, kind, locale)];
  return one !== null && other !== null && identityOf(one) === identityOf(other);
}

function compareField(calculator: Calculator, table: BaseTable, field: Field, check: FieldCheck): void {
  const { values } = calculator;
  const locale = calculator.localeOf(table);
  for (const row of calculator.allOf(calculator.rowsOf(table))) {
    for (let repetition = 1; repetition <= field.repetitions; repetition++) {
      const stored = values.of(row, field, repetition);
      const computed = values.asFieldValue(
        table,
        field,
        values.settle(() => values.run(table, row, field.calculation!, repetition)),
      );
      if (agree(stored, computed, field, locale)) check.agreeing += Number(!isEmpty(stored));
      else if (++check.differing <= MOST_EXAMPLES)
        check.examples.push({
          rowId: row.id,
          repetition,
          stored: asText(stored, locale),
          computed: asText(computed, locale),
        });
    }
  }
}

/** Results that are empty on both sides are not counted. */
export function checkStoredResults(calculator: Calculator): FieldCheck[] {
  return calculator.schema.tables.flatMap((table) =>
    table.fields.flatMap((field) => {
      if (!field.calculation || !isStored(field)) return [];
      const skipped = whySkipped(table, field, field.calculation);
      const check: FieldCheck = {
        table: table.name,
        field: field.name,
        skipped,
        agreeing: 0,
        differing: 0,
        examples: [],
      };
      try {
        if (skipped === undefined) compareField(calculator, table, field, check);
      } catch (error) {
        if (!isRefusal(error)) throw error;
        check.skipped = reasonOf(error);
      }
      return check;
    }),
  );
}
