/** Writes a filter as SQL. What the user typed only ever becomes a literal, and a number keeps all of its digits. */
import type { FieldKind } from '../../../model/schema.js';

export type Operator = '=' | '<>' | '<' | '<=' | '>' | '>=' | 'contains' | 'starts' | 'empty' | 'filled';

export interface Test {
  readonly operator: Operator;
  readonly value: string;
}

const PRESENCE = { empty: 'is empty', filled: 'is not empty' };
const EQUALITY = { '=': 'is', '<>': 'is not' };
const MOMENT = { ...EQUALITY, '<': 'is before', '<=': 'is up to', '>': 'is after', '>=': 'is from', ...PRESENCE };

/** The operators that a field of each kind is offered, in the order of their menu. */
export const OPERATORS: Readonly<Record<FieldKind, Partial<Record<Operator, string>>>> = {
  text: { contains: 'contains', starts: 'starts with', ...EQUALITY, ...PRESENCE },
  number: { ...EQUALITY, '<': 'is under', '<=': 'is at most', '>': 'is over', '>=': 'is at least', ...PRESENCE },
  date: MOMENT,
  time: MOMENT,
  timestamp: MOMENT,
  container: PRESENCE,
};

export const COMPARISONS: readonly string[] = ['=', '<>', '<', '<=', '>', '>='];

export const takesValue = (operator: Operator): boolean => operator !== 'empty' && operator !== 'filled';

export const textLiteral = (text: string): string => `'${text.replaceAll("'", "''")}'`;

const FORMS: Partial<Record<FieldKind, RegExp>> = {
  number: /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i,
  date: /^\d{4}-\d\d-\d\d$/,
  time: /^-?\d+:\d\d(:\d\d(\.\d+)?)?$/,
  timestamp: /^\d{4}-\d\d-\d\d([ T]\d\d?:\d\d(:\d\d(\.\d+)?)?)?$/,
};

/** Gives nothing for text that is not of that kind, as while it is being typed. */
export function literalOf(kind: FieldKind, typed: string): string | undefined {
  if (kind === 'text') return typed === '' ? undefined : textLiteral(typed);
  const text = typed.trim();
  if (!FORMS[kind]?.test(text)) return undefined;
  if (kind === 'number') return text;
  const withTime = kind === 'timestamp' && text.length === 10 ? `${text} 00:00` : text.replace('T', ' ');
  return `${kind.toUpperCase()} '${/(^|[ ])-?\d+:\d\d$/.test(withTime) ? `${withTime}:00` : withTime}'`;
}

export function likeSql(column: string, before: string, text: string, after: string): string {
  if (!/[%_]/.test(text)) return `${column} ILIKE ${textLiteral(before + text + after)}`;
  return `${column} ILIKE ${textLiteral(before + text.replace(/[%_!]/g, '!$&') + after)} ESCAPE '!'`;
}

export const anyOf = (tests: readonly string[]): string =>
  tests.length === 1 ? tests[0]! : `(${tests.join(' OR ') || '1 = 0'})`;

/** `column` is SQL. Gives nothing for a test that is not complete. */
export function conditionSql(column: string, kind: FieldKind, { operator, value }: Test): string | undefined {
  if (operator === 'empty') return `${column} IS NULL`;
  if (operator === 'filled') return `${column} IS NOT NULL`;
  const literal = literalOf(kind, value);
  if (literal === undefined) return undefined;
  if (operator === 'contains') return likeSql(column, '%', value, '%');
  if (operator === 'starts') return likeSql(column, '', value, '%');
  if (!COMPARISONS.includes(operator)) return undefined;
  // A day with no time stands for all of that day.
  if (kind === 'timestamp' && FORMS.date!.test(value.trim()))
    return conditionSql(`CAST(${column} AS DATE)`, 'date', { operator, value });
  return operator === '<>' ? `(${column} <> ${literal} OR ${column} IS NULL)` : `${column} ${operator} ${literal}`;
}
