/** Every error that a statement or a connection can give, with its SQLSTATE and FileMaker's code. */

interface Problem {
  readonly state: string;
  readonly code: number;
  /** FileMaker's number for an error in a statement's text. */
  readonly fql?: number;
}

const SEMANTIC_ERROR = 8309;
const SYNTAX_ERROR = 8310;

const fql = (number: number, state = '42000', code = SEMANTIC_ERROR): Problem => ({ state, code, fql: number });

export const PROBLEMS = {
  syntax: fql(1, '42000', SYNTAX_ERROR),
  noSuchTable: fql(2, '42S02'),
  aliasRepeated: fql(3),
  tooManyTables: fql(4, '54001'),
  misplacedAggregate: fql(5),
  ambiguousColumn: fql(6),
  noSuchColumn: fql(7, '42S22'),
  noSuchQualifier: fql(8, '42S02'),
  noSuchColumnInTable: fql(9, '42S22'),
  badMomentLiteral: fql(10, '22007', SYNTAX_ERROR),
  notACondition: fql(11),
  badPosition: fql(12),
  assignmentType: fql(13),
  valuesCount: fql(14, '21S01'),
  selectCount: fql(15, '21S01'),
  readsInsertTarget: fql(16),
  incomparable: fql(17),
  incompatibleTypes: fql(18),
  caseAllNull: fql(19),
  argumentCount: fql(20),
  argumentType: fql(21),
  subqueryColumns: fql(22),
  badCast: fql(23),
  ambiguousRowId: fql(24),
  ungrouped: fql(25),
  unionCount: fql(26),
  unionTypes: fql(27),
  badRepetition: fql(28),
  repetitionNotConstant: fql(29),
  noSuchFunction: fql(30),
  untypedParameter: fql(31),
  mixedParameters: fql(32),
  derivedNameRepeated: fql(33),
  derivedNameCount: fql(34, '21S02'),
  noCursorStatements: fql(35, 'HYC00'),
  noSuchCursor: fql(37, '34000'),
  cursorNotOnRow: fql(39, '24000'),
  cursorNotUpdatable: fql(40, '34000'),
  cursorOnOtherTable: fql(41, '34000'),
  defaultType: fql(42),
  badStreamCode: fql(43),
  notAContainer: fql(44),
  badBinaryLiteral: fql(45),
  containerInUnion: fql(46),
  schemaChanged: fql(47, 'HY000'),
  systemTable: fql(48),
  aggregateInWhere: fql(49),
  badOffset: fql(50),
  tiesWithoutOrder: fql(51, '42000', SYNTAX_ERROR),
  badFetchCount: fql(52),

  tableExists: { state: '42S01', code: 12 },
  columnExists: { state: '42S21', code: 12 },
  indexExists: { state: '42S11', code: 12 },
  noSuchIndex: { state: '42S12', code: SEMANTIC_ERROR },
  badStatement: { state: '42000', code: SEMANTIC_ERROR },
  tooComplex: { state: '54001', code: SEMANTIC_ERROR },
  overBudget: { state: '54001', code: 2 },
  tooLarge: { state: '54000', code: 14 },
  unsupported: { state: 'HYC00', code: 3 },

  outOfRange: { state: '22003', code: 14 },
  negativeLength: { state: '22011', code: 14 },
  divisionByZero: { state: '22012', code: 15 },
  momentOutOfRange: { state: '22008', code: 500 },
  badDate: { state: '22007', code: 500 },
  badTime: { state: '22007', code: 501 },
  badNumber: { state: '22018', code: 502 },
  badEscapeCharacter: { state: '22019', code: SEMANTIC_ERROR },
  badEscapeSequence: { state: '22025', code: SEMANTIC_ERROR },
  notUnique: { state: '23000', code: 504 },
  outsideRange: { state: '23000', code: 503 },
  notExisting: { state: '23000', code: 505 },
  notInValueList: { state: '23000', code: 506 },
  failsFormula: { state: '23000', code: 507 },
  valueRequired: { state: '23000', code: 509 },
  valueTooLong: { state: '22001', code: 511 },
  severalRows: { state: '21000', code: 8303 },
  parameterCount: { state: '07002', code: SEMANTIC_ERROR },
  wrongKind: { state: '07005', code: SEMANTIC_ERROR },
  parameterType: { state: '07006', code: SEMANTIC_ERROR },

  tableUnavailable: { state: 'HY000', code: 100 },
  fieldUnavailable: { state: 'HY000', code: 102 },
  notPermitted: { state: '42000', code: 9 },
  fieldReadOnly: { state: '42000', code: 201 },
  readOnly: { state: '25006', code: 803 },
  lockTimeout: { state: 'HYT00', code: 301 },
  deadlock: { state: '40001', code: 301 },
  changedMeanwhile: { state: '40001', code: 306 },
  queryTimeout: { state: 'HYT00', code: 1 },
  cancelled: { state: 'HY008', code: 1 },
  transactionLost: { state: '40000', code: 1 },
  commitInDoubt: { state: '40003', code: 800 },
  transactionOpen: { state: 'HY011', code: 3 },
  noSuchSavepoint: { state: '3B001', code: 3 },
  noCursor: { state: '24000', code: 3 },

  sourceMissing: { state: 'HY000', code: 1408 },
  sourceFailed: { state: 'HY000', code: 1408 },
  sourceValue: { state: '22000', code: 1408 },
  sourceConstraint: { state: '23000', code: 1408 },

  cannotOpen: { state: '08001', code: 802 },
  badLogin: { state: '28000', code: 212 },
  hostBusy: { state: '08004', code: 812 },
  hostUnreachable: { state: '08001', code: 1631 },
  hostUntrusted: { state: '08001', code: 1632 },
  disconnected: { state: '08S01', code: 1 },
  badKeyword: { state: '08001', code: 5 },
  badRequest: { state: '08S01', code: 5 },
  fileMoved: { state: 'HY000', code: 100 },
  damaged: { state: 'HY000', code: 805 },
  diskFull: { state: 'HY000', code: 800 },
  outOfMemory: { state: 'HY001', code: 2 },
  internal: { state: 'HY000', code: -1 },
} satisfies Record<string, Problem>;

export type ProblemName = keyof typeof PROBLEMS;

/** Lines count from 1, and offsets from 0. */
export interface Place {
  readonly line: number;
  readonly offset: number;
}

function heading({ code, fql }: Problem, place: Place | undefined): string {
  if (fql === undefined) return place ? `(${code}) at (${place.line}:${place.offset})` : `(${code})`;
  const { line, offset } = place ?? { line: 1, offset: 0 };
  // FileMaker counts from 1 in syntax errors alone.
  return `FQL${String(fql).padStart(4, '0')}/(${line}:${fql === 1 ? offset + 1 : offset})`;
}

/** A failure as a client sees it: the problem gives its SQLSTATE and code, and the detail its cause and remedy. */
export class SqlError extends Error {
  readonly state: string;
  readonly code: number;
  /** The parameter set at fault, counted from 0. */
  set?: number;

  constructor(
    readonly problem: ProblemName,
    readonly detail: string,
    place?: Place,
  ) {
    super(`${heading(PROBLEMS[problem], place)}: ${detail}`);
    this.name = 'SqlError';
    this.state = PROBLEMS[problem].state;
    this.code = PROBLEMS[problem].code;
  }
}

export interface Warning {
  readonly state: string;
  readonly code: number;
  readonly message: string;
}

/** Users' text as a message shows it: short, and on one line. */
export function excerpt(text: string): string {
  const shown = text.length > 60 ? `${Array.from(text.slice(0, 120)).slice(0, 57).join('')}...` : text;
  return shown.replace(/\p{Cc}/gu, ' ');
}

/** A failure outside any statement, which the user can mend. Its message names the cause and the remedy. */
export class UserError extends Error {}

export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && 'syscall' in error;
}
