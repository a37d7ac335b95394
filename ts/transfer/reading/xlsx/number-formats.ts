/** A spreadsheet keeps dates and times as numbers. Only a cell's format tells them apart. */
import type { RawValue } from '../raw-table.js';

export type NumberFormat =
  | { readonly kind: 'text' | 'number' | 'date' | 'time' | 'timestamp' }
  /** Shown with leading zeros, as postal codes are. */
  | { readonly kind: 'padded'; readonly digits: number };

const MS_PER_DAY = 86_400_000;
const LAST_SERIAL = 2_958_465;

/** From ECMA-376 part 1, 18.8.30, with the East Asian ones. */
export function builtInFormat(id: number): NumberFormat {
  const within = (first: number, last: number): boolean => id >= first && id <= last;
  if (id === 49) return { kind: 'text' };
  if (id === 22) return { kind: 'timestamp' };
  if (within(18, 21) || within(32, 33) || within(45, 47)) return { kind: 'time' };
  return { kind: within(14, 17) || within(27, 36) || within(50, 58) ? 'date' : 'number' };
}

export function customFormat(code: string): NumberFormat {
  if (code === '@') return { kind: 'text' };
  if (/^0{2,30}$/.test(code)) return { kind: 'padded', digits: code.length };
  const letters = code.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|am\/pm|a\/p/gi, '').toLowerCase();
  const time = /[hs]|\[m+\]/.test(letters);
  const date = /[dy]/.test(letters) || (!time && letters.includes('m'));
  return { kind: date ? (time ? 'timestamp' : 'date') : time ? 'time' : 'number' };
}

function clockText(ms: number): string {
  const hours = String(Math.floor(Math.abs(ms) / 3_600_000)).padStart(2, '0');
  return `${ms < 0 ? '-' : ''}${hours}${new Date(Math.abs(ms)).toISOString().slice(13, 23).replace('.000', '')}`;
}

/** The 1900 system counts a 29 February 1900 that never was. */
function epochOf(serial: number, from1904: boolean): number {
  return from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, serial >= 1 && serial < 60 ? 31 : 30);
}

export function formattedValue(stored: string, format: NumberFormat, from1904: boolean): RawValue {
  const number = Number(stored);
  if (!/^-?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i.test(stored) || !Number.isFinite(number)) return stored;
  if (format.kind === 'padded' && /^\d+$/.test(stored)) return stored.padStart(format.digits, '0');
  const isMoment = format.kind === 'date' || format.kind === 'time' || format.kind === 'timestamp';
  if (!isMoment || Math.abs(number) > LAST_SERIAL || number < -693_593) {
    // Excel works to 15 digits. Any beyond them are noise from binary fractions.
    const text = /^-?\d+$/.test(stored) ? stored : String(Number(number.toPrecision(15)));
    return { kind: format.kind === 'text' ? 'text' : 'number', text };
  }
  const ms = Math.round(number * MS_PER_DAY);
  if (format.kind === 'time') return { kind: 'time', text: clockText(ms) };
  const [date = '', time = ''] = new Date(epochOf(number, from1904) + ms).toISOString().split(/T|\.000Z|Z/);
  if (format.kind === 'date' && time === '00:00:00') return { kind: 'date', text: date };
  return { kind: 'timestamp', text: `${date} ${time}` };
}
