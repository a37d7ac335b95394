/** From a source's values to cells. What a field cannot hold is an error, and never another value. */
import { excerpt, SqlError } from '../../model/errors.js';
import { quoteName, rangeHolds } from '../../model/schema.js';
import { checkedTime } from '../../model/values/calendar.js';
import type { Cell } from '../../model/values/cells.js';
import { packContainer } from '../../model/values/containers.js';
import { parseDate, parseLooseTimestamp, parseTime } from '../../model/values/moments.js';
import { Exact, fromReal, type NumberCell, parseNumber, rangeOf } from '../../model/values/numbers.js';
import type { Fetched } from '../client/addon.js';
import type { Source } from '../client/source.js';
import { isText } from '../names.js';
import type { Reading } from '../requests.js';

/** MariaDB's stand-in for no date. */
const ZERO_DATE = '0000-00-00';

const PAST_MICROSECONDS = /\.\d{6}0*[1-9]/;

/** How a source spells its values. */
export interface Spelling {
  /** A 4-byte number comes with the digits of a double. */
  readonly isSingle?: boolean;
  readonly timeInSeconds?: boolean;
}

/** The number with the fewest digits that is the same in 4 bytes. */
export function shortestSingle(real: number): number {
  const single = Math.fround(real);
  for (let digits = 1; ; digits++) {
    const short = Number(single.toPrecision(digits));
    if (Math.fround(short) === single || digits === 9) return short;
  }
}

const readSingle = (text: string): NumberCell => fromReal(shortestSingle(Number(text)));

function readReal(text: string): NumberCell | undefined {
  const exact = parseNumber(text);
  // SQLite writes a double with more digits than tell it apart.
  return exact === undefined || /^-?\d+$/.test(text) ? exact : fromReal(Number(text));
}

function readSeconds(text: string): Cell | undefined {
  if (!/^-?\d+(\.\d+)?$/.test(text)) return undefined;
  return checkedTime(BigInt(new Exact(text).times(1e6).toFixed(0)));
}

function parserOf({ form, range }: Reading, spelling: Spelling): (text: string) => Cell | undefined {
  switch (form) {
    case 'date':
      return (text) => (text === ZERO_DATE ? null : parseDate(text.replace(/[ T]00:00:00(\.0*)?$/, '')));
    case 'time':
    case 'duration':
      return spelling.timeInSeconds ? readSeconds : parseTime;
    case 'timestamp':
    case 'zonedTimestamp':
      return (text) =>
        text.startsWith(ZERO_DATE) ? null : parseLooseTimestamp(text.replace(/(?<=:[\d.]+)(Z|\+00(:00)?)$/, ''));
    default: {
      const parse = spelling.isSingle ? readSingle : form === 'real' ? readReal : parseNumber;
      return (text) => {
        const number = parse(text);
        return number === undefined || rangeHolds(range ?? 'wide', rangeOf(number)) ? number : undefined;
      };
    }
  }
}

/** For text that is fetched as bytes. */
export function textReader(source: Source, label: string): (value: Fetched) => string | null {
  const decoder = new TextDecoder(source.textEncoding, { fatal: true, ignoreBOM: true });
  return (value) => {
    try {
      return (value && decoder.decode(value as Buffer)) || null;
    } catch {
      throw new SqlError(
        'sourceValue',
        `The source has bytes in ${quoteName(label)} that are not text. Mend the value there.`,
      );
    }
  };
}

/** `onCut` is told of a time that has digits past the sixth place, which no field keeps. */
export function readerOf(
  reading: Reading,
  spelling: Spelling = {},
  onCut?: (message: string) => void,
): (value: Fetched) => Cell {
  const { form, label } = reading;
  if (form === 'packed') return (value) => value;
  if (form === 'bytes') return (value) => value && packContainer([{ code: 'FILE', bytes: value as Buffer }]);
  if (isText(form)) return (value) => value || null;
  const parse = parserOf(reading, spelling);
  const cutMessage = `Seconds in ${quoteName(label)} were cut to 6 decimal places, which is all that a field keeps.`;
  const mayBeCut = form === 'time' || form === 'timestamp';
  return (value) => {
    const cell = value ? parse(value as string) : null;
    if (mayBeCut && value && PAST_MICROSECONDS.test(value as string)) onCut?.(cutMessage);
    if (cell !== undefined) return cell;
    throw new SqlError(
      'sourceValue',
      `The source has '${excerpt(value as string)}' in ${quoteName(label)}, which that field's type cannot hold. ` +
        'Mend the value there, or run `fmsql sync` if the column has changed.',
    );
  };
}
