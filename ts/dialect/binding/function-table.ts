/** The scalar functions whose arguments are plain values. */
import type { FieldKind } from '../../model/schema.js';
import { dayOf, HOUR, MINUTE, SECOND, timeOf } from '../../model/values/calendar.js';
import type { RoutineName } from '../routines/index.js';
import { joinedType } from './arithmetic.js';
import { computed, fixed, type Scope } from './context.js';
import { sharing } from './shared-values.js';
import * as terms from './terms.js';
import {
  constant,
  infix,
  INTEGER,
  NARROW,
  NUMBER,
  routine,
  SHORT_TEXT,
  type Term,
  type TermType,
  TEXT,
} from './terms.js';
import { lengthOf, widest } from './types.js';

export interface FunctionEntry {
  readonly parameters: readonly FieldKind[];
  /** How many arguments may be left off the end. */
  readonly optional?: number;
  readonly lower: (values: Term[], scope: Scope) => Term;
}

type Result = TermType | ((values: Term[]) => TermType);
type Table = Readonly<Record<string, FunctionEntry>>;

function calling(name: RoutineName, result: Result, parameters: FieldKind[], optional = 0): FunctionEntry {
  const lower = (values: Term[]): Term =>
    routine(name, typeof result === 'function' ? result(values) : result, ...values);
  return { parameters, optional, lower };
}

const asFirst = (values: Term[]): TermType => values[0]!.type;
const asEither = (values: Term[]): TermType => widest(values[0]!.type, values[1]!.type);
const unbounded = (values: Term[]): TermType => ({
  kind: 'text',
  length: Math.max(lengthOf(TEXT), lengthOf(asFirst(values))),
});
const exact = (name: RoutineName, arity = 1): FunctionEntry =>
  calling(name, NUMBER, Array<FieldKind>(arity).fill('number'));
const inexact = (name: RoutineName): FunctionEntry => calling(name, NARROW, ['number']);
const ofDate = (name: RoutineName, result: TermType = INTEGER): FunctionEntry => calling(name, result, ['date']);
const ofTime = (lower: (time: Term) => Term): FunctionEntry => ({
  parameters: ['time'],
  lower: ([time]) => lower(time!),
});
const niladic = (lower: (scope: Scope) => Term): FunctionEntry => ({
  parameters: [],
  lower: (_, scope) => lower(scope),
});

const toPlaces = (name: RoutineName): FunctionEntry => ({
  parameters: ['number', 'number'],
  optional: 1,
  lower: ([number, places]) => routine(name, NUMBER, number!, places ?? constant(0)),
});

const within = (time: Term, whole: number): Term => infix('%', terms.TIME, time, constant(whole));
const counted = (time: Term, unit: number): Term => infix('/', INTEGER, time, constant(unit));

const today = niladic(() => computed('today', terms.DATE, (inputs) => dayOf(inputs.now())));
const timeNow = niladic(() => computed('time now', terms.TIME, (inputs) => timeOf(inputs.now())));
const now = niladic(() => computed('now', terms.TIMESTAMP, (inputs) => inputs.now()));
const user = niladic(() => computed('user', SHORT_TEXT, (inputs) => inputs.user()));
const substring = calling('substring', asFirst, ['text', 'number', 'number'], 1);
const length = calling('length', INTEGER, ['text']);
const upper = calling('upper', asFirst, ['text']);
const lower = calling('lower', asFirst, ['text']);

/** Written without parentheses. */
export const VALUE_WORDS: Table = {
  USER: user,
  USERNAME: user,
  CURRENT_USER: user,
  TODAY: today,
  CURDATE: today,
  CURRENT_DATE: today,
  CURTIME: timeNow,
  CURRENT_TIME: timeNow,
  CURTIMESTAMP: now,
  CURRENT_TIMESTAMP: now,
};

export const FILEMAKER_FUNCTIONS: Table = {
  CHR: calling('byteCharacter', { kind: 'text', length: 1 }, ['number']),
  UPPER: upper,
  LOWER: lower,
  LTRIM: calling('trimStart', asFirst, ['text']),
  RTRIM: calling('trimEnd', asFirst, ['text']),
  TRIM: calling('trim', asFirst, ['text']),
  'TRIM LEADING': calling('trimStart', asFirst, ['text', 'text'], 1),
  'TRIM TRAILING': calling('trimEnd', asFirst, ['text', 'text'], 1),
  'TRIM BOTH': calling('trim', asFirst, ['text', 'text'], 1),
  LEFT: calling('left', asFirst, ['text', 'number']),
  RIGHT: calling('right', asFirst, ['text', 'number']),
  SUBSTR: substring,
  SUBSTRING: substring,
  SPACE: calling('spaces', TEXT, ['number']),
  DAYNAME: ofDate('dayName', SHORT_TEXT),
  MONTHNAME: ofDate('monthName', SHORT_TEXT),
  LENGTH: length,
  LEN: length,

  ABS: exact('absolute'),
  SIGN: { parameters: ['number'], lower: ([number]) => routine('compare', INTEGER, number!, constant(0)) },
  CEIL: exact('ceiling'),
  CEILING: exact('ceiling'),
  FLOOR: exact('floor'),
  INT: { ...toPlaces('truncate'), parameters: ['number'], optional: 0 },
  ROUND: { ...toPlaces('round'), optional: 0 },
  MOD: exact('modulo', 2),
  MAX: calling('greatest', asEither, ['number', 'number']),
  MIN: calling('least', asEither, ['number', 'number']),
  POW: exact('power', 2),
  SQRT: inexact('squareRoot'),
  EXP: inexact('exponential'),
  LN: inexact('naturalLogarithm'),
  LOG: inexact('decimalLogarithm'),
  LG: inexact('binaryLogarithm'),
  PI: niladic(() => fixed(Math.PI, NARROW)),
  SIN: inexact('sine'),
  COS: inexact('cosine'),
  TAN: inexact('tangent'),
  ATAN: inexact('arcTangent'),
  ATAN2: calling('angle', NARROW, ['number', 'number']),
  DEG: inexact('degrees'),
  DEGREES: inexact('degrees'),
  RADIANS: inexact('radians'),
  NUMVAL: calling('readNumber', NUMBER, ['text']),
  VAL: calling('readNumberOrZero', NUMBER, ['text']),

  YEAR: ofDate('year'),
  MONTH: ofDate('month'),
  DAY: ofDate('dayOfMonth'),
  DAYOFWEEK: ofDate('dayOfWeek'),
  HOUR: ofTime((time) => counted(time, HOUR)),
  MINUTE: ofTime((time) => counted(within(time, HOUR), MINUTE)),
  SECOND: ofTime((time) => routine('toSeconds', NARROW, within(time, MINUTE))),
  DATE: today,
  TIME: timeNow,
  TIMESTAMP: now,
};

/** ODBC's functions that FileMaker lacks, or has in a narrower form. They work with or without `{fn }`. */
export const STANDARD_FUNCTIONS: Table = {
  ...VALUE_WORDS,
  ASCII: calling('firstCodePoint', INTEGER, ['text']),
  CHAR: calling('fromCodePoint', { kind: 'text', length: 2 }, ['number']),
  CHAR_LENGTH: length,
  CHARACTER_LENGTH: length,
  OCTET_LENGTH: calling('byteLength', INTEGER, ['text']),
  BIT_LENGTH: {
    parameters: ['text'],
    lower: ([text]) => infix('*', NARROW, routine('byteLength', INTEGER, text!), constant(8)),
  },
  CONCAT: calling('concatenate', (values) => joinedType(...values), Array<FieldKind>(100).fill('text'), 98),
  CONCAT_WS: calling(
    'concatenateWith',
    ([separator, ...parts]) => joinedType(...parts.flatMap((part) => [separator!, part])),
    Array<FieldKind>(100).fill('text'),
    98,
  ),
  LPAD: calling('padStart', unbounded, ['text', 'number', 'text'], 1),
  RPAD: calling('padEnd', unbounded, ['text', 'number', 'text'], 1),
  INSERT: calling('splice', (values) => joinedType(values[0]!, values[3]!), ['text', 'number', 'number', 'text']),
  LCASE: lower,
  UCASE: upper,
  LOCATE: calling('locate', INTEGER, ['text', 'text', 'number'], 1),
  REPEAT: calling('repeat', unbounded, ['text', 'number']),
  REPLACE: calling('replace', unbounded, ['text', 'text', 'text']),
  SOUNDEX: calling('soundex', { kind: 'text', length: 4 }, ['text']),

  ACOS: inexact('arcCosine'),
  ASIN: inexact('arcSine'),
  COT: inexact('cotangent'),
  LOG: {
    parameters: ['number', 'number'],
    optional: 1,
    lower: (values) => routine(values[1] ? 'logarithm' : 'decimalLogarithm', NARROW, ...values),
  },
  LOG10: inexact('decimalLogarithm'),
  POWER: exact('power', 2),
  RAND: {
    parameters: ['number'],
    optional: 1,
    lower: (seed) => routine(seed[0] ? 'seededRandom' : 'random', NARROW, ...seed),
  },
  ROUND: toPlaces('round'),
  TRUNCATE: toPlaces('truncate'),

  DAYOFMONTH: ofDate('dayOfMonth'),
  DAYOFYEAR: ofDate('dayOfYear'),
  QUARTER: ofDate('quarter'),
  WEEK: ofDate('weekOfYear'),
  'ISO WEEK': ofDate('isoWeek'),
  'ISO YEAR': ofDate('isoYear'),
  'EXTRACT DOW': {
    parameters: ['date'],
    lower: ([date]) => infix('-', INTEGER, routine('dayOfWeek', INTEGER, date!), constant(1)),
  },
  NOW: now,
  // The argument is a precision, and the clock gives whole seconds.
  CURRENT_TIME: { ...timeNow, parameters: ['number'], optional: 1 },
  CURRENT_TIMESTAMP: { ...now, parameters: ['number'], optional: 1 },

  DATABASE: niladic(({ context }) => fixed(context.schema.name, SHORT_TEXT)),
  LAST_ROWID: niladic(() => computed('last row id', NARROW, (inputs) => inputs.newestRow())),
  UUID: niladic(() => routine('newUuid', { kind: 'text', length: 36 })),
};

/** In `{fn }` these have ODBC's meaning, which is not FileMaker's. */
export const ESCAPED_FUNCTIONS: Table = {
  LOG: inexact('naturalLogarithm'),
  MOD: exact('remainder', 2),
  LENGTH: { parameters: ['text'], lower: ([text], scope) => sharing(scope, text!, [], trimmedLength) },
  SECOND: ofTime((time) => counted(within(time, MINUTE), SECOND)),
};

/** Text of blanks alone trims to NULL, and yet has the length 0. */
function trimmedLength(text: Term): Term {
  const measured = routine('length', INTEGER, routine('trimEnd', text.type, text));
  return terms.caseOf(INTEGER, terms.isNotNull(text), terms.builtin('coalesce', INTEGER, measured, constant(0)));
}
