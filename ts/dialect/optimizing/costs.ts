/** What each kind of work takes, in nanoseconds, as measured roughly on tables of some 100,000 rows. */
export const COSTS = {
  scannedRow: 55,
  test: 20,
  /** Finding a value's place in an index, or a row by its ROWID. */
  seek: 350,
  indexedRow: 40,
  hashedRow: 70,
  probe: 45,
  matchedRow: 25,
  /** For each value that a hash table stores or gives. */
  value: 20,
  /** Reading a page that SQLite's cache lacks. */
  page: 3000,
} as const;

/** SQLite's cache holds 2,048 pages, which the tables and indexes of a statement share. */
const CACHED_PAGES = 1500;
const PAGE_BYTES = 8192;

/** What the pages take that so many searches of a table or index reach, in no order. */
export function pageCost(searches: number, rows: number, rowBytes: number): number {
  const pages = (rows * rowBytes) / PAGE_BYTES;
  const again = Math.max(0, searches - pages) * Math.max(0, 1 - CACHED_PAGES / pages);
  return (Math.min(searches, pages) + again) * COSTS.page;
}
