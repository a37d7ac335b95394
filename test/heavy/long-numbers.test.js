import { checkColumn } from '../support/python-reference.js';
import { useDatabase } from '../support/sql.js';

describe('a column of numbers of any length', () => {
  const db = useDatabase();

  it('is sorted, summed and searched as Python does, with an index and without', () => checkColumn(db));
});
