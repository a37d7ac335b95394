import path from 'node:path';

/**
 * The URI by which SQLite reads a file without locks. `pathToFileURL` will not do: it makes the server of
 * `\\server\share` the URI's host, which SQLite refuses.
 */
export function sealedUri(file: string, paths: path.PlatformPath = path): string {
  const slashed = paths.resolve(file).replaceAll(paths.sep, '/');
  return `file://${slashed.startsWith('/') ? '' : '/'}${slashed.replace(/[%?#]/g, encodeURIComponent)}?immutable=1`;
}
