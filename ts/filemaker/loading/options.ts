/** How a FileMaker file is to be read. */
import type { Keywords } from '../../model/keywords.js';
import type { Pair } from '../../model/pair.js';
import { FILE_DATE_ORDERS, type FileLocale } from '../format/locale.js';
import type { ReadingProgress } from '../format/tree.js';

export const DECIMAL_SEPARATORS = { point: '.', comma: ',' } as const;

export interface ReadingOptions {
  /** `dateOrder` and `decimalSeparator` override the file's own locale. */
  readonly dateOrder?: FileLocale['dateOrder'];
  readonly decimalSeparator?: '.' | ',';
  /** Of the text in a .fp3 or .fp5 file. */
  readonly codePage?: string;
  readonly cacheFolder?: string;
  /** The absolute path of each other file that the user has placed, by the name that the file knows it by. */
  readonly mappedFiles?: readonly Pair[];
  /** Other files are sought only beside this one, as on a host. */
  readonly staysInFolder?: boolean;
  /** Follows the reading of a file that is not yet in the cache. */
  readonly onReading?: ReadingProgress;
  /** Told the database's name before a first read that will take more than a few seconds. */
  readonly onLongRead?: (database: string) => void;
}

/** Reads the locale keywords, which are the only reading options that a host's client may choose. */
export function readLocaleOverrides(keywords: Keywords): ReadingOptions {
  const order = keywords.text('DateOrder')?.trim().toLowerCase();
  const dateOrder = FILE_DATE_ORDERS.find((known) => known === order);
  if (order !== dateOrder) throw keywords.refuse('DateOrder', 'MDY, DMY or YMD');
  const decimal = keywords.text('DecimalSeparator')?.trim().toLowerCase();
  const [, decimalSeparator] = Object.entries(DECIMAL_SEPARATORS).find((pair) => pair.includes(decimal ?? '')) ?? [];
  if (decimal !== undefined && !decimalSeparator) throw keywords.refuse('DecimalSeparator', 'Point or Comma');
  return { dateOrder, decimalSeparator, codePage: keywords.text('CodePage')?.trim().toLowerCase() };
}

/** Reads `MapFiles=NAME=PATH|NAME=PATH`. A host's client has no say in it. */
export function readMappedFiles(keywords: Keywords): Pair[] | undefined {
  return keywords
    .text('MapFiles')
    ?.split('|')
    .map((entry): Pair => {
      const at = entry.indexOf('=');
      if (at < 1) throw keywords.refuse('MapFiles', 'NAME=PATH, with | between several');
      return [entry.slice(0, at).trim(), keywords.resolve(entry.slice(at + 1).trim())];
    });
}
