import path from 'node:path';

/** `pathToFileURL` will not do: it makes the server of `\\server\share` the URI's host, which SQLite refuses. */
function uriOf(file: string, paths: path.PlatformPath): string {
  const slashed = paths.resolve(file).replaceAll(paths.sep, '/');
  return `file://${slashed.startsWith('/') ? '' : '/'}${slashed.replace(/[%?#]/g, encodeURIComponent)}`;
}

/** The URI by which SQLite reads a file without locks. */
export const sealedUri = (file: string, paths: path.PlatformPath = path): string => `${uriOf(file, paths)}?immutable=1`;

/** The URI by which SQLite reads a file that others may change, and makes nothing beside it. */
export const visitingUri = (file: string): string => `${uriOf(file, path)}?readonly_shm=1`;
