/** A progress bar on standard error. It draws only on a terminal, and only once the work has proved long. */
import { countOf } from '../model/counts.js';

const QUIET_MS = 400;
const REDRAW_MS = 100;
const BAR_WIDTH = 24;
const CLEAR_LINE = '\r\x1b[K';

export class ProgressBar {
  readonly #shown: boolean;
  #label = '';
  #started = 0;
  #nextDraw = performance.now() + QUIET_MS;
  #drawn = false;

  constructor(shown = true) {
    this.#shown = shown && process.stderr.isTTY && process.env.TERM !== 'dumb';
  }

  /**
   * Cheap enough to call for every row. It uses no timer, so it also draws during synchronous work.
   * With a `total`, the bar shows the share done and the time left; without one, it counts rows.
   */
  update(label: string, done: number, total?: number): void {
    if (!this.#shown) return;
    const now = performance.now();
    if (label !== this.#label) [this.#label, this.#started] = [label, now];
    if (now < this.#nextDraw) return;
    this.#nextDraw = now + REDRAW_MS;
    const state = total ? describeShare(Math.min(done / total, 1), now - this.#started) : countOf(done, 'row');
    process.stderr.write(CLEAR_LINE + `${label} ${state}`.slice(0, (process.stderr.columns || 80) - 1));
    this.#drawn = true;
  }

  /** Call it when the work ends or fails, and before printing anything. */
  clear(): void {
    if (this.#drawn) process.stderr.write(CLEAR_LINE);
    this.#drawn = false;
  }
}

function describeShare(share: number, elapsedMs: number): string {
  const bar = '█'.repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, '░');
  const seconds = Math.ceil(((elapsedMs / 1000) * (1 - share)) / share);
  const left = seconds < 120 ? `${seconds} s` : `${Math.round(seconds / 60)} min`;
  return `${bar} ${Math.floor(share * 100)}%${elapsedMs > QUIET_MS && share > 0 ? `, ${left} left` : ''}`;
}
