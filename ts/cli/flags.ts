/** Names a transfer's options as the flags that set them. */
import type { Note, OptionName, Setting } from '../transfer/advice.js';

/** A flag that is repeated has a singular name. */
const SINGULARS: Partial<Record<OptionName, string>> = { nulls: 'null', omitLines: 'omit-line', tables: 'table' };

function flagOf({ option, value }: Setting): string {
  const name = SINGULARS[option] ?? option.replace(/[A-Z]/g, (capital) => `-${capital.toLowerCase()}`);
  if (typeof value === 'string') return `--${name} ${value}`;
  return value === false ? `--no-${name}` : `--${name}`;
}

export const withFlags = (note: Note): string => (typeof note === 'string' ? note : note.spell(flagOf));
