export const FILE_FORMATS = ['csv', 'tab', 'mer', 'xlsx', 'xml'] as const;
export const DATE_ORDERS = ['mdy', 'dmy', 'ymd'] as const;
export const DECIMAL_MARKS = ['point', 'comma'] as const;

export type FileFormat = (typeof FILE_FORMATS)[number];
export type DateOrder = (typeof DATE_ORDERS)[number];
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** What the user says of a file. Whatever is absent is worked out from the file, if it can be. */
export interface ExportOptions {
  readonly format?: FileFormat;
  readonly encoding?: string;
  readonly delimiter?: string;
  readonly quotes?: boolean;
  readonly sheet?: string;
  /** Lines, or a sheet's rows, before the table. */
  readonly skip?: number;
  /** Lines or rows to leave out, such as a total. */
  readonly omitLines?: readonly number[];
  readonly header?: boolean;
  /** Names for the columns, in place of the file's own. */
  readonly columns?: readonly string[];
  readonly dateOrder?: DateOrder;
  readonly decimal?: DecimalMark;
  /** The earliest year that two digits can stand for. */
  readonly firstYear?: number;
  /** Spellings of "no value". */
  readonly nulls?: readonly string[];
  readonly onProgress?: (pass: 'survey' | 'rows', done: number, total: number) => void;
}
