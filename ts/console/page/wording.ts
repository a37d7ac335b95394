/** Figures and names as the page words them. A value from a database is never passed through here. */
import type { FieldKind } from '../../model/schema.js';

export { countOf } from '../../model/counts.js';

export const figure = (count: number): string => count.toLocaleString('en');

export function sizeOf(bytes: number): string {
  const step = Math.min(Math.max(Math.floor(Math.log10(bytes || 1) / 3), 1), 4);
  const size = bytes / 1000 ** step;
  return `${size < 10 && step > 1 ? size.toFixed(1) : Math.ceil(size)} ${['', 'kB', 'MB', 'GB', 'TB'][step]}`;
}

export const capitalized = (text: string): string => text.charAt(0).toUpperCase() + text.slice(1);

export const KIND_NAMES: Readonly<Record<FieldKind, string>> = {
  text: 'Text',
  number: 'Number',
  date: 'Date',
  time: 'Time',
  timestamp: 'Timestamp',
  container: 'Container',
};

export const OPERATOR_SIGNS = { '=': '=', '<>': '≠', '<': '<', '<=': '≤', '>': '>', '>=': '≥', x: '×' } as const;

/** Takes the code and the place off an error of the engine's. */
export const withoutCode = (message: string): string =>
  message.replace(/^(FQL\d+\/|\(-?\d+\)( at )?)(\(\d+:\d+\))?: /, '');

/** FileMaker ends a line with a carriage return, which a browser does not break at. */
export const withLineFeeds = (text: string): string => text.replace(/\r\n?|\v/g, '\n');
