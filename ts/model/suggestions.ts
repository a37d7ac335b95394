/** Finds the name that a mistyped one was meant to be. */
import { nameKey, quoteName } from './schema.js';

/** Edits that insert, remove or replace a letter, or swap two neighbours. */
function editDistance(left: string, right: string): number {
  let older: number[] = [];
  let previous = Array.from({ length: right.length + 1 }, (_, column) => column);
  for (let row = 1; row <= left.length; row++) {
    const current = [row];
    for (let column = 1; column <= right.length; column++) {
      const replaced = previous[column - 1]! + (left[row - 1] === right[column - 1] ? 0 : 1);
      const swaps = row > 1 && column > 1 && left[row - 1] === right[column - 2] && left[row - 2] === right[column - 1];
      const swapped = swaps ? older[column - 2]! + 1 : Infinity;
      current.push(Math.min(previous[column]! + 1, current[column - 1]! + 1, replaced, swapped));
    }
    [older, previous] = [previous, current];
  }
  return previous[right.length]!;
}

/** A sentence to append to a message, or nothing when no candidate is near. */
export function suggestion(name: string, candidates: Iterable<string>): string {
  const key = nameKey(name);
  let nearest: string | undefined;
  let distanceToBeat = Math.min(4, Math.floor(key.length / 3) + 1) + 1;
  for (const candidate of candidates) {
    if (Math.abs(candidate.length - key.length) >= distanceToBeat) continue;
    const distance = editDistance(key, nameKey(candidate));
    if (distance < distanceToBeat && distance < key.length) [nearest, distanceToBeat] = [candidate, distance];
  }
  return nearest === undefined ? '' : ` Did you mean ${quoteName(nearest)}?`;
}
