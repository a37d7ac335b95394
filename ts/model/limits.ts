/** How large things may be. docs/sql.md lists these. */
export const LIMITS = {
  statementCharacters: 64_000_000,
  statementTokens: 2_000_000,
  /** Tokens outside lists of constants. Ohm's time and memory grow with these. */
  parsedTokens: 50_000,
  /** Parentheses, braces and CASE. */
  nesting: 200,
  /** Arithmetic operators in a row, each of which nests in the plan. */
  operatorChain: 500,
  planCharacters: 32_000_000,
  tablesInJoin: 64,
  blocksInUnion: 1000,
  /** Each use counts, also within other views. */
  viewsInStatement: 500,
  groupingSets: 256,
  /** The values of one group are held in memory. */
  valuesInPercentile: 10_000_000,
  /** For each connection: those that have rows left, and the SQL that its statements keep. */
  openCursors: 1000,
  keptCharacters: 200_000_000,
  nameCharacters: 100,
  fieldsInTable: 10_000,
  repetitions: 32_000,
  /** On each side of the point. */
  numberDigits: 1000,
  textCharacters: 128_000_000,
  containerBytes: 256 * 1024 * 1024,
} as const;
