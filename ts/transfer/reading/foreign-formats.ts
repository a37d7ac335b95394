/** Files that are no export which fmsql reads, and what to do with each. */

const SAVE_AS = 'which fmsql does not read. Save or export the records as CSV, .xlsx or FileMaker XML.';

interface ForeignFormat {
  /** How the file begins: as text where it has a byte order mark, and else byte by byte. */
  readonly start?: RegExp;
  readonly extension?: RegExp;
  readonly refusal: string;
}

const FOREIGN_FORMATS: readonly ForeignFormat[] = [
  {
    start: /^\x00\x01\x00\x00\x00\x02\x00\x01.{0,8}HBAM/s,
    refusal: 'is a FileMaker file, not an export. Query it directly, or use `fmsql convert`.',
  },
  { start: /^SQLite format 3\0/, refusal: 'is a database, not an export. The order is: fmsql import DB FILE' },
  {
    start: /^\xd0\xcf\x11\xe0/,
    refusal: 'is an old .xls workbook or an encrypted one. Save it as .xlsx without a password, or as CSV.',
  },
  { start: /^\x1f\x8b/, refusal: 'is compressed with gzip. Unpack it first.' },
  { start: /^%PDF-/, refusal: 'is a PDF. Export the records as CSV, Excel or XML instead.' },
  // A CSV file may begin with "ID;Price" too.
  { start: /^ID;P.*[\r\n]([BC];[XY]\d|P;P|F;P\d)/s, extension: /^\.sy?lk$/, refusal: `is a SYLK file, ${SAVE_AS}` },
  { start: /^TABLE[\r\n]+0,1[\r\n]/, refusal: `is a DIF file, ${SAVE_AS}` },
  { start: /^\s*(\[\s*\{|\[\s*\[\s*["\d]|\{\s*")/, extension: /^\.(nd)?jsonl?$/, refusal: `is JSON, ${SAVE_AS}` },
  {
    start: /^\s*(<\?xml[^>]*>\s*)?<(!DOCTYPE html|html|head|body|meta|table)[\s>]/i,
    extension: /^\.html?$/,
    refusal: `is an HTML page, ${SAVE_AS}`,
  },
  {
    start: /^[\x03-\x05\x30-\x32\x83\x8b\xf5].[\x01-\x0c][\x01-\x1f].{3}\0/s,
    extension: /^\.dbf$/,
    refusal: `is a dBASE (DBF) file, ${SAVE_AS}`,
  },
  {
    start: /^PK\x03\x04.{26}mimetypeapplication\/vnd\.oasis\.opendocument/s,
    extension: /^\.f?ods$/,
    refusal: `is an OpenDocument (.ods) file, ${SAVE_AS}`,
  },
  { extension: /^\.numbers$/, refusal: `is a Numbers document, ${SAVE_AS}` },
  { extension: /^\.xlsb$/, refusal: `is a binary Excel workbook, ${SAVE_AS}` },
  { start: /^.{4}Standard (Jet|ACE) DB/s, refusal: `is an Access database, ${SAVE_AS}` },
  { start: /^PAR1\x15/, refusal: `is a Parquet file, ${SAVE_AS}` },
  { start: /^\{\\rtf/, refusal: `is an RTF document, ${SAVE_AS}` },
];

/** The rest of a sentence that begins with the file's name. */
export function refusalOf(starts: readonly string[], fileExtension: string): string | undefined {
  const found =
    FOREIGN_FORMATS.find(({ start }) => starts.some((text) => start?.test(text))) ??
    FOREIGN_FORMATS.find(({ extension }) => extension?.test(fileExtension));
  return found?.refusal;
}
