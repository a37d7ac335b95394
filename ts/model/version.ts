import { createRequire } from 'node:module';
import { SqlError } from './errors.js';

export function packageVersion(): string {
  return (createRequire(import.meta.url)('../../package.json') as { version: string }).version;
}

/** Large parts are loaded with `require` when they are first needed, which an older Node cannot do for a module. */
export function checkLateLoading(): void {
  if (!process.features.require_module)
    throw new SqlError('unsupported', 'This needs Node 20.19, 22.12 or later. Upgrade Node.');
}
