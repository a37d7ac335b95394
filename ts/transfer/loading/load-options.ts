/** The options that every import has, whatever it reads. */
import type { Pair } from '../../model/pair.js';
import { advice, option, TransferError } from '../advice.js';

export const LOAD_MODES = ['add', 'update-existing', 'update-matching'] as const;

export interface LoadOptions {
  readonly mode?: (typeof LOAD_MODES)[number];
  /** The fields that `update-matching` compares. */
  readonly match?: readonly string[];
  /** Rows that update nothing become new records. */
  readonly addRemaining?: boolean;
  /** A column, by name or number, and the field that it goes to. */
  readonly map?: readonly Pair[];
  readonly omit?: readonly string[];
  /** A column, and the type of the new field for it. */
  readonly type?: readonly Pair[];
}

export function modeOf({ mode: given, match, addRemaining }: LoadOptions): NonNullable<LoadOptions['mode']> {
  const mode = given ?? (match ? 'update-matching' : 'add');
  if (mode === 'update-matching' && !match)
    throw new TransferError(advice`Name the fields to compare with ${option('match')}.`);
  if (mode !== 'update-matching' && match)
    throw new TransferError(advice`${option('match')} belongs to ${option('mode', 'update-matching')}.`);
  if (mode === 'add' && addRemaining)
    throw new TransferError(
      advice`${option('addRemaining')} needs ${option('match')} or ${option('mode', 'update-existing')}.`,
    );
  return mode;
}
