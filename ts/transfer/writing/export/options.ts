export const EXPORT_FORMATS = ['xlsx', 'csv', 'json', 'sqlite', 'parquet'] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number];

export interface ExportChoices {
  /** The default is the target's extension. `csv`, `json` and `parquet` write a folder. */
  readonly format?: ExportFormat;
  /** Base tables, by their own names or those of their occurrences. The default is all. */
  readonly tables?: readonly string[];
  /** Replaces what has the names that the export writes. Without it that is an error. */
  readonly replace?: boolean;
  /** Begins each CSV file with a byte order mark, which Excel needs to read it as UTF-8. */
  readonly bom?: boolean;
  /** False writes CSV text as it is, with no `'` before what a spreadsheet would run as a formula. */
  readonly formulaGuard?: boolean;
}
