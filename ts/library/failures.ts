/** Carries failures and notes from one thread to another, which a class does not survive. */
import { describeError } from '../model/describe-error.js';
import { SqlError } from '../model/errors.js';
import { Advice, advice, type Note, type Question, TransferError } from '../transfer/advice.js';
import { FmsqlError } from './errors.js';

export type SentNote = Advice['parts'];

export interface Failure {
  readonly message: string;
  readonly state?: string;
  readonly code?: number;
  readonly transfer?: { readonly note: SentNote; readonly question?: Question };
}

export const sendNote = (note: Note): SentNote => advice`${note}`.parts;

export function toFailure(error: unknown): Failure {
  if (error instanceof SqlError) return { message: error.message, state: error.state, code: error.code };
  if (!(error instanceof TransferError)) return { message: describeError(error) };
  return { message: error.message, transfer: { note: error.advice.parts, question: error.question } };
}

/** A transfer's own error is kept as the cause, so that a front end can name the options in its own way. */
export function toError({ message, state, code, transfer }: Failure): FmsqlError {
  if (!transfer) return Object.assign(new FmsqlError(message), state !== undefined && { state, code });
  const cause = new TransferError(new Advice(transfer.note), transfer.question);
  return Object.assign(new FmsqlError(message, { cause }), { option: cause.option, choices: cause.question?.choices });
}
