/** From a source's values to cells. What a field cannot hold is an error, and never another value. */
import { excerpt, SqlError } from '../../model/errors.js';
import { quoteName, rangeHolds } from '../../model/schema.js';
import { checkedTime } from '../../model/values/calendar.js';
import type { Cell } from '../../model/values/cells.js';
import { packContainer } from '../../model/values/containers.js';
import { parseDate, parseLooseTimestamp, parseTime } from '../../model/values/moments.js';
import { Exact, fromReal, type NumberCell, parseNumber, rangeOf } from '../../model/values/numbers.js';
import type { Fetched } from '../client/addon.js';
import type { Reading } from '../requests.js';

/** MariaDB's stand-in for no date. */
const ZERO_DATE = '0000-00-00';

function readReal(text: string): NumberCell | null | undefined {
  if (text === 'NULL') return null;
  const exact = parseNumber(text);
  // SQLite writes a double with more digits than tell it apart.
  return exact === undefined || /^-?\d+$/.test(text) ? exact : fromReal(Number(text));
}

function readTime(text: string): Cell | undefined {
  if (!/^-?\d+(\.\d+)?$/.test(text)) return parseTime(text);
  return checkedTime(BigInt(new Exact(text).times(1e6).toFixed(0)));
}

function parserOf({ form, range }: Reading): (text: string) => Cell | undefined {
  switch (form) {
    case 'date':
      return (text) => (text === ZERO_DATE ? null : parseDate(text.replace(/[ T]00:00:00(\.0*)?$/, '')));
    case 'time':
    case 'duration':
      return readTime;
    case 'timestamp':
    case 'zonedTimestamp':
      return (text) =>
        text.startsWith(ZERO_DATE) ? null : parseLooseTimestamp(text.replace(/(?<=:[\d.]+)(Z|\+00(:00)?)$/, ''));
    default: {
      const parse = form === 'real' ? readReal : parseNumber;
      return (text) => {
        const number = parse(text);
        return number == null || rangeHolds(range ?? 'wide', rangeOf(number)) ? number : undefined;
      };
    }
  }
}

export function readerOf(reading: Reading): (value: Fetched) => Cell {
  const { form, label } = reading;
  if (form === 'packed') return (value) => value;
  if (form === 'bytes') return (value) => value && packContainer([{ code: 'FILE', bytes: value as Buffer }]);
  if (form === 'text' || form === 'otherText') return (value) => value || null;
  const parse = parserOf(reading);
  return (value) => {
    const cell = value ? parse(value as string) : null;
    if (cell !== undefined) return cell;
    throw new SqlError(
      'sourceValue',
      `The source has '${excerpt(value as string)}' in ${quoteName(label)}, which that field's type cannot hold. ` +
        'Mend the value there, or run `fmsql sync` if the column has changed.',
    );
  };
}
