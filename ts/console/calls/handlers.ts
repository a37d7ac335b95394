/** The shape of the server's side of a call, and how its failures and notes are put into the page's words. */
import { FmsqlError } from '../../library/errors.js';
import type { Followable } from '../../library/types.js';
import { describeError } from '../../model/describe-error.js';
import { Advice, TransferError } from '../../transfer/advice.js';
import { OPTION_LABELS, type Problem } from '../api.js';

export type Handlers<Calls> = {
  readonly [Name in keyof Calls]: Calls[Name] extends (request: infer Request) => infer Result
    ? (request: Request, following: Required<Followable>) => Result | Promise<Result>
    : never;
};

/** Names each option by the label of its control. */
export function spellNote(parts: Advice['parts']): string {
  return new Advice(parts).spell(({ option }) => `“${OPTION_LABELS[option] ?? option}”`);
}

export function toProblem(error: unknown): Problem {
  const cause = error instanceof FmsqlError ? error.cause : error;
  if (cause instanceof TransferError) {
    const { question, advice, option } = cause;
    return { message: question?.problem ?? spellNote(advice.parts), option, choices: question?.choices };
  }
  if (error instanceof Error && 'state' in error) return { message: error.message, state: String(error.state) };
  return { message: describeError(error) };
}
