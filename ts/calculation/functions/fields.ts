/** The functions that take a field as such: its name, its repetitions, its other records. */
import { spend } from '../budget.js';
import { unmetNeed } from '../limits.js';
import { readFieldName } from '../syntax/quoting.js';
import { asInteger, asText } from '../values/conversions.js';
import { BLANKS, EMPTY, Failure, FAILURES, isEmpty, type Value } from '../values/value.js';
import { type Context, define, FieldOperand, type Operand } from './definition.js';

/** Visits every repetition, in every related record or else in the record at hand. */
export function forEachValue(context: Context, field: FieldOperand, visit: (value: Value) => void): void {
  const { reference, facts } = field;
  const record = context.record!;
  const records = facts.isRelated ? record.recordCount(reference) : 1;
  context.noteRead(EMPTY);
  for (let nth = 1; nth <= records; nth++) {
    for (let repetition = 1; repetition <= facts.repetitions; repetition++) {
      spend(1);
      const value = facts.isRelated ? record.nthField(reference, nth, repetition) : record.field(reference, repetition);
      context.noteRead(value);
      visit(value);
    }
  }
}

function atRepetition({ reference, facts }: FieldOperand, repetition: number): Operand {
  const exists = repetition >= 1 && repetition <= facts.repetitions;
  return exists ? new FieldOperand(reference, facts, repetition) : FAILURES.outOfRange;
}

function getField(context: Context, named: Value): Operand {
  const text = asText(named, context.locale);
  if (text === '') return EMPTY;
  const { occurrence, name, repetition } = readFieldName(text);
  const field = context.fieldOperand(context.record?.findField(occurrence, name));
  return field instanceof FieldOperand && repetition !== undefined ? atRepetition(field, repetition) : field;
}

function nthRecord(context: Context, { reference, facts, repetition }: FieldOperand, number: Value): Value {
  const nth = asInteger(number, context.locale);
  if (number instanceof Failure) return number;
  if (nth < 1 || nth > context.record!.recordCount(reference)) return FAILURES.outOfRange;
  const wanted = repetition ?? context.repetition;
  const value = wanted > facts.repetitions ? BLANKS[facts.kind] : context.record!.nthField(reference, nth, wanted);
  context.noteRead(value);
  return value;
}

/** The last value that is not empty, in the last related record. */
function last(context: Context, { reference, facts }: FieldOperand): Value {
  const record = context.record!;
  const nth = facts.isRelated ? record.recordCount(reference) : 1;
  let value: Value = BLANKS[facts.kind];
  for (let repetition = facts.repetitions; repetition >= 1 && nth > 0 && isEmpty(value); repetition--) {
    spend(1);
    value = facts.isRelated ? record.nthField(reference, nth, repetition) : record.field(reference, repetition);
  }
  context.noteRead(value);
  return value;
}

function fieldName(_: Context, { facts, repetition = 1 }: FieldOperand): string {
  return `${facts.occurrenceName}::${facts.name}${repetition > 1 ? `[${repetition}]` : ''}`;
}

function baseTableName(_: Context, { facts }: FieldOperand): string {
  if (facts.baseTableName === undefined) throw unmetNeed('the name of a table (GetBaseTableName)');
  return facts.baseTableName;
}

function lookup(context: Context, field: FieldOperand, otherwise?: Value): Value {
  if (!field.facts.isRelated) return otherwise ?? FAILURES.missingRelationship;
  return context.record!.recordCount(field.reference) > 0 ? context.valueOf(field) : (otherwise ?? FAILURES.noMatch);
}

export const FIELD_FUNCTIONS = [
  define(0xfa00, 'Self', { mayGiveField: true, run: (context) => context.self() }),
  define(0xdd, 'GetField(name)', { mayGiveField: true, run: getField }),
  define(0xfb01, 'GetFieldName(field)', { inspectsField: true, onField: fieldName }),
  define(0xfb10, 'GetBaseTableName(field)', { inspectsField: true, onField: baseTableName }),
  define(0x89, 'GetRepetition(field; number)', {
    mayGiveField: true,
    onField: ({ locale }, field, number) =>
      number instanceof Failure ? number : atRepetition(field, asInteger(number, locale)),
  }),
  define(0x88, 'Extend(field)', { mayGiveField: true, onField: (_, field) => atRepetition(field, 1) }),
  define(0x8a, 'Last(field)', { onField: last }),
  define(0x8b, 'GetNthRecord(field; number)', { onField: nthRecord }),
  define(0xe0, 'Lookup(field; otherwise?)', { onField: lookup }),
  define(0x86, 'GetSummary(summary; breakField)', {}),
];
