/** `ExecuteSQL`. The environment runs the query, and this writes its rows as text. */
import { US_LOCALE } from '../../model/schema.js';
import { formatDate, formatTime, formatTimestamp } from '../../model/values/moments.js';
import { spend } from '../budget.js';
import { checkLimit } from '../limits.js';
import { asText } from '../values/conversions.js';
import { unitsAt } from '../values/decimal.js';
import { SECOND_DECIMALS, wholeOf } from '../values/moment-text.js';
import { Failure, Moment, type Value } from '../values/value.js';
import { type Context, define } from './definition.js';

/** Numbers, dates and times are in SQL's form, whatever the locale. */
function cellText(value: Value): string {
  if (!(value instanceof Moment)) return value instanceof Failure ? '' : asText(value, US_LOCALE);
  if (value.kind === 'date') return formatDate(wholeOf(value.amount));
  const text = (value.kind === 'time' ? formatTime : formatTimestamp)(unitsAt(value.amount, SECOND_DECIMALS));
  return text.includes('.') ? text.replace(/0+$/, '') : text;
}

const STEPS_A_QUERY = 1000;

function executeSql(context: Context, query: Value, fieldMark: Value, rowMark: Value, ...parameters: Value[]): Value {
  const { environment, locale } = context;
  spend(STEPS_A_QUERY);
  const answer = environment.executeSql(asText(query, locale), parameters);
  if ('errorCode' in answer) return new Failure(answer.errorCode);
  const fieldSeparator = asText(fieldMark, locale) || ',';
  const rowSeparator = asText(rowMark, locale) || '\r';
  let text = '';
  let separator = '';
  for (const row of answer.rows) {
    for (const value of row) {
      spend(10);
      text += separator + cellText(value);
      checkLimit('textCharacters', text.length);
      separator = fieldSeparator;
    }
    separator = rowSeparator;
  }
  return text;
}

export const SQL_FUNCTIONS = [
  define(0xf902, 'ExecuteSQL(query; fieldSeparator; rowSeparator; ...)', { usesSql: true, run: executeSql }),
  define(0xf90c, 'ExecuteSQLe(query; fieldSeparator; rowSeparator; ...)', { usesSql: true, run: executeSql }),
];
