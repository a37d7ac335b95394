/** Works out which rows and columns of a grid are on the screen. */

export const ROW_HEIGHT = 32;
export const HEADER_HEIGHT = 36;

/** Browsers cap an element's height, Firefox at 17 million pixels. Past this, a pixel of scrolling moves further. */
const MOST_HEIGHT = 8_000_000;

export interface Viewport {
  readonly top: number;
  readonly left: number;
  readonly width: number;
  readonly height: number;
}

export const scrollHeight = (total: number): number => HEADER_HEIGHT + Math.min(total * ROW_HEIGHT, MOST_HEIGHT);

/** How many pixels of rows go by for one that is scrolled. */
function gearing(total: number, { height }: Viewport): number {
  const range = scrollHeight(total) - height;
  return range > 0 ? (HEADER_HEIGHT + total * ROW_HEIGHT - height) / range : 1;
}

/** `shift` is how much of the first row lies under the header. */
export function visibleRows(total: number, viewport: Viewport): { first: number; count: number; shift: number } {
  const top = Math.min(Math.max(viewport.top, 0), Math.max(scrollHeight(total) - viewport.height, 0));
  const offset = top * gearing(total, viewport);
  const first = Math.floor(offset / ROW_HEIGHT);
  return { first, count: Math.min(Math.ceil(viewport.height / ROW_HEIGHT), total - first), shift: offset % ROW_HEIGHT };
}

/** The nearest scroll position at which the whole of that row shows. */
export function topShowing(row: number, total: number, viewport: Viewport): number {
  const gear = gearing(total, viewport);
  const least = Math.ceil(((row + 1) * ROW_HEIGHT + HEADER_HEIGHT - viewport.height) / gear);
  return Math.min(Math.max(viewport.top, least), Math.floor((row * ROW_HEIGHT) / gear));
}

/** `lefts` has one more item than there are columns. A neighbour on each side is included, for the Tab key to reach. */
export function visibleColumns(lefts: readonly number[], { left, width }: Viewport): number[] {
  const count = lefts.length - 1;
  return Array.from({ length: count }, (_, at) => at).filter(
    (at) => lefts[Math.min(at + 2, count)]! > left && lefts[Math.max(at - 1, 0)]! < left + width,
  );
}
