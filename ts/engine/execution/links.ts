/** Loads the code for linked tables on first use, so that other databases pay nothing for it. */
import { createRequire } from 'node:module';
import type * as links from '../../external/links.js';
import { SqlError } from '../../model/errors.js';

export function loadLinks(): typeof links {
  if (!process.features.require_module)
    throw new SqlError('unsupported', 'Linked tables need Node 20.19, 22.12 or later. Upgrade Node.');
  return createRequire(import.meta.url)('../../external/links.js') as typeof links;
}
