/**
 * Lets the page stop a change and still read its reply. A page that dropped the request could not tell whether the
 * change had been committed by then.
 */
import { UserError } from '../../model/errors.js';

export class Tickets {
  private readonly running = new Map<string, AbortController>();

  /** `work` is given a signal that also aborts when the ticket is stopped. */
  async run<Result>(
    ticket: string | null,
    signal: AbortSignal,
    work: (signal: AbortSignal) => Result,
  ): Promise<Result> {
    if (ticket === null) return work(signal);
    const stopper = new AbortController();
    this.running.set(ticket, stopper);
    try {
      return await work(AbortSignal.any([signal, stopper.signal]));
    } finally {
      this.running.delete(ticket);
    }
  }

  stop(ticket: string | null): void {
    this.running.get(ticket ?? '')?.abort(new UserError('It was cancelled before it had finished, and undone.'));
  }
}
