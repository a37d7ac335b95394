/** Limits the SQL, the globals and the `$$` variables that all clients keep between statements, outside any budget. */
import { SqlError } from '../../model/errors.js';
import { KEPT_CHARACTERS } from '../../storage/allowances.js';
import { STATUS, STATUS_SIZE } from './assignment.js';

/** A client may always keep this much, so that ordinary work goes on whatever the others keep. */
const OWN_CHARACTERS = 100_000;

function keptByAll(statuses: Int32Array): number {
  let total = 0;
  for (let at = STATUS.keptCharacters; at < statuses.length; at += STATUS_SIZE) total += Atomics.load(statuses, at);
  return total;
}

/** `status` is the client's slot in `statuses`. `characters` is negative for text that it drops. */
export function countKeptText(statuses: Int32Array, status: Int32Array, characters: number): void {
  const before = status[STATUS.keptCharacters]!;
  const after = Math.max(before + characters, 0);
  // Storing first keeps two workers from both taking the last of the room.
  Atomics.store(status, STATUS.keptCharacters, after);
  if (characters < 0 || after <= OWN_CHARACTERS || keptByAll(statuses) <= KEPT_CHARACTERS) return;
  Atomics.store(status, STATUS.keptCharacters, before);
  throw new SqlError(
    'overBudget',
    "The host has no more memory for its clients' statements, globals and $$ variables. Free some, or try again later.",
  );
}
