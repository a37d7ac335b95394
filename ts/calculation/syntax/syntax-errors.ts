/** FileMaker's codes for what can be wrong with a formula's text. */
const CODES = {
  tooFewArguments: 1201,
  tooManyArguments: 1202,
  operandExpected: 1204,
  openComment: 1205,
  openText: 1206,
  unbalanced: 1207,
  unknownFunction: 1208,
  misplacedList: 1211,
  operatorExpected: 1212,
  fieldExpected: 1214,
  unknownSelector: 1215,
  badNumber: 1218,
} as const;

/** Thrown within the parsers, and never out of them. */
export class BadSyntax extends Error {
  readonly code: number;

  constructor(fault: keyof typeof CODES) {
    super(fault);
    this.code = CODES[fault];
  }
}
