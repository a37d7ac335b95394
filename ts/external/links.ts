/** What the engine loads when a statement first names a linked table. */
import type { Warning } from '../model/errors.js';
import { REMOTE_WIDTHS } from '../model/links.js';
import type { NativeDatabase } from '../storage/addon.js';
import { defineRemoteTables } from './client/addon.js';
import { Sources } from './running/sources.js';

export { linkPlanner } from './planning/link-planner.js';

export function attachSources(
  database: NativeDatabase,
  watcher: () => void,
  warn: (warning: Warning) => void,
): { close(): void } {
  const sources = new Sources(watcher, warn);
  for (const width of REMOTE_WIDTHS) defineRemoteTables(database, sources, width);
  return sources;
}
