import { fuzzHost } from '../support/frame-fuzzer.js';
import { useHost } from '../support/host.js';
import { STAFF } from '../support/sql.js';

describe('malformed frames', () => {
  const host = useHost(STAFF, ['--statement-timeout=5']);

  it('harm only their own connection', () => fuzzHost(host, 1, 120));
});
