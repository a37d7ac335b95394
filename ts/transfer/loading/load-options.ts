/** The options that every import has, whatever it reads. */
import { UserError } from '../../model/errors.js';
import type { Pair } from '../../model/pair.js';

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
  if (mode === 'update-matching' && !match) throw new UserError('Name the fields to compare with --match.');
  if (mode !== 'update-matching' && match) throw new UserError('--match belongs to --mode update-matching.');
  if (mode === 'add' && addRemaining) throw new UserError('--add-remaining needs --match or --mode update-existing.');
  return mode;
}
