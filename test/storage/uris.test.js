import assert from 'node:assert/strict';
import path from 'node:path';
import { sealedUri } from '../../dist/storage/uris.js';

describe("SQLite's URI for a file", () => {
  const cases = [
    [path.posix, '/data/50% #1?\\é.fmp12', 'file:///data/50%25 %231%3F\\é.fmp12'],
    [path.win32, 'C:\\Data\\a.fmp12', 'file:///C:/Data/a.fmp12'],
    [path.win32, '\\\\server\\share\\a.fmp12', 'file:////server/share/a.fmp12'],
    [path.win32, '\\\\localhost\\C$\\a.fmp12', 'file:////localhost/C$/a.fmp12'],
  ];
  for (const [paths, file, uri] of cases) {
    it(`has no host for ${file}`, () => assert.equal(sealedUri(file, paths), `${uri}?immutable=1`));
  }
});
