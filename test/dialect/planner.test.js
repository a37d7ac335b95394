/** What the planner chooses for large tables, and that each value is worked out once. */
import assert from 'node:assert/strict';
import { useDatabase } from '../support/sql.js';

const ORDERS = 3000;
const CUSTOMERS = 300;
/** Only the first 200 customers have orders. One order in ten has no customer, and those alone have a quantity of 0. */
const orders = Array.from({ length: ORDERS }, (_, id) => ({
  id,
  customer: id % 10 === 0 ? -1 : (id * 7) % 201,
  quantity: id % 10,
}));
const ordersOf = (customer) => orders.filter((order) => order.customer === customer);
const customers = Array.from({ length: CUSTOMERS }, (_, id) => id);
const countOf = (test) => String(customers.filter((id) => test(ordersOf(id))).length);

const HASHED = 'Search "orders" by a hash table that is built once: "customer" = ?';

function useShop(indexes = '') {
  const db = useDatabase(
    `CREATE TABLE customers (id INT, region INT); CREATE TABLE orders (id INT, customer INT, quantity INT); ${indexes}`,
  );
  before(() => {
    db.database.runMany(
      'INSERT INTO customers VALUES (?, ?)',
      customers.map((id) => [id, id % 3]),
    );
    db.database.runMany('INSERT INTO orders VALUES (?, ?, ?)', orders.map(Object.values));
  });
  return db;
}

function chooses(db, sql, pattern, ...parameters) {
  assert.match(
    db.rows(`EXPLAIN ${sql}`, ...parameters).join('\n'),
    pattern instanceof RegExp ? pattern : new RegExp(pattern.replace('?', '\\?')),
  );
}

describe('the planner, on tables without indexes', () => {
  const db = useShop();
  const own = 'FROM orders o WHERE o.customer = c.id';

  it('builds one hash table for a correlated subquery, also on a connection that cannot write', () => {
    const reader = db.connect({ readOnly: 'Yes' });
    const tests = {
      [`EXISTS (SELECT * ${own})`]: (some) => some.length > 0,
      [`NOT EXISTS (SELECT * ${own} AND o.quantity > 5)`]: (some) => !some.some(({ quantity }) => quantity > 5),
      [`(SELECT SUM(quantity) ${own}) > 70`]: (some) => some.reduce((sum, { quantity }) => sum + quantity, 0) > 70,
      [`(SELECT COUNT(*) ${own}) = 0`]: (some) => some.length === 0,
      [`4 IN (SELECT quantity ${own})`]: (some) => some.some(({ quantity }) => quantity === 4),
    };
    for (const [test, holds] of Object.entries(tests)) {
      const sql = `SELECT COUNT(*) FROM customers c WHERE ${test}`;
      reader.gives(sql, countOf(holds));
      chooses(reader, sql, HASHED);
    }
    reader.close();
  });

  it('does so for the subqueries of a change', () => {
    chooses(db, `UPDATE customers c SET region = (SELECT MAX(quantity) ${own})`, HASHED);
    chooses(db, `DELETE FROM customers c WHERE NOT EXISTS (SELECT 1 ${own})`, HASHED);
  });

  it('finds the join that all arms of an OR share', () => {
    const sql = `SELECT COUNT(*) FROM orders o, customers c
      WHERE (c.id = o.customer AND c.region = 1 AND o.quantity < 3) OR (o.customer = c.id AND c.region = 2)`;
    const fits = ({ customer, quantity }) => (customer % 3 === 1 && quantity < 3) || customer % 3 === 2;
    db.gives(sql, String(orders.filter(fits).length));
    chooses(db, sql, 'Search "customers" by a hash table that is built once: "id" = ?');
  });

  it('sees through views and WITH', () => {
    db.run('CREATE VIEW sales AS SELECT o.id, c.region FROM orders o JOIN customers c ON c.id = o.customer');
    chooses(db, 'WITH w AS (SELECT * FROM sales) SELECT * FROM w JOIN orders USING (id)', /^(?!.*a subquery)/s);
  });

  it('works out a WITH that is read twice once', () => {
    const sql = `WITH sums AS (SELECT customer, SUM(quantity) AS total FROM orders GROUP BY customer)
      SELECT customer FROM sums WHERE total = (SELECT MIN(total) FROM sums)`;
    db.gives(sql, '-1');
    assert.deepEqual(
      db.rows(`EXPLAIN ${sql}`).filter((line) => line.includes('orders')),
      ['Scan "orders"'],
    );
  });

  it('counts distinct values without a sort', () => {
    const sql = 'SELECT COUNT(DISTINCT customer), COUNT(*), MAX(id) FROM orders';
    db.gives(sql, `${new Set(orders.map(({ customer }) => customer)).size}|${ORDERS}|${ORDERS - 1}`);
    db.gives(`${sql} WHERE id < 0`, '0|0|NULL');
    db.gives(`EXPLAIN ${sql}`, ['Group in a hash table', 'Scan "orders"']);
  });

  it("gives a derived table's groups in the order of their keys", () => {
    db.gives('SELECT * FROM (SELECT 9 - quantity AS n FROM orders GROUP BY 9 - quantity) g', [...'0123456789']);
  });

  it('gives a window the groups that tie in the order of their keys', () => {
    const places = 'ROW_NUMBER() OVER (), ROW_NUMBER() OVER (ORDER BY COUNT(*))';
    db.gives(`SELECT 9 - quantity, ${places} FROM orders GROUP BY 1 LIMIT 2`, ['0|1|1', '1|2|2']);
  });

  it('shows a condition that can fail only the rows that have passed the others', () => {
    const fits = ({ customer, quantity }) => customer >= 0 && 10 / quantity > 4;
    const joined = 'SELECT COUNT(*) FROM orders o JOIN customers c ON c.id = o.customer';
    db.gives(`${joined} WHERE 10 / o.quantity > 4`, String(orders.filter(fits).length));
    db.gives(
      `SELECT COUNT(*) FROM customers c WHERE EXISTS (SELECT 1 ${own} AND 10 / quantity > 4)`,
      countOf((some) => some.some(fits)),
    );
    db.gives(
      `SELECT COUNT((SELECT SUM(10 / quantity) ${own})) FROM customers c`,
      countOf((some) => some.length > 0),
    );
    db.gives(
      `SELECT COUNT(DISTINCT c.id) FROM customers c LEFT JOIN orders o ON o.customer = c.id AND 10 / quantity > 4`,
      String(CUSTOMERS),
    );
    const wide = Array.from({ length: 90 }, (_, at) => `id AS c${at}`);
    db.run(`CREATE TABLE wide AS SELECT id, quantity, ${wide.join(', ')} FROM orders`);
    const pairs = 'SELECT * FROM wide v JOIN wide w ON w.id = v.id WHERE v.quantity > 0 AND 10 / w.quantity > 4';
    assert.equal(db.rows(pairs).length, orders.filter(fits).length);
    db.refuses(`${joined} WHERE 10 / (o.quantity - 1) > 4`, '22012', 15);
  });

  it('tests such a condition early where the join would multiply the rows', () => {
    const sql =
      'SELECT COUNT(*) FROM orders o JOIN orders p ON p.quantity = o.quantity AND p.id = o.id / (o.id + 1) * 0';
    db.gives(sql, String(ORDERS / 10));
    chooses(db, sql, '"quantity" = . AND ');
  });

  it('tests a condition that reads no table before any row', () => {
    for (const tables of ['customers c, orders o', 'orders o, customers c'])
      db.gives(`SELECT COUNT(*) FROM ${tables} WHERE c.id = o.id AND ? <> 0 AND o.id / ? > c.id / ?`, '0', 0, 0, 0);
    db.gives('SELECT COUNT(*) FROM customers c, orders o WHERE c.id = o.id AND 0 <> 0 AND o.id / 0 > 1', '0');
  });

  it('tests what HAVING asks of the keys before it totals the rows', () => {
    const sql = 'SELECT SUM(10 / quantity) FROM orders GROUP BY quantity HAVING quantity IN (2, 5) AND COUNT(*) > 1';
    db.gives(sql, [String(ORDERS / 2), String(ORDERS / 5)]);
  });

  it('chooses the rows of a random sample once, however many rows each one joins', () => {
    const sample = 'SELECT * FROM customers WHERE id < 10 AND RAND() < 0.9';
    const sql = 'SELECT DISTINCT COUNT(*) FROM sample s JOIN orders o ON o.quantity = s.id GROUP BY s.id';
    db.gives(`WITH sample AS (${sample}) ${sql}`, String(ORDERS / 10));
    db.gives(sql.replace('sample', `(${sample})`), String(ORDERS / 10));
  });

  it('makes no copies that multiply with the depth of a statement', () => {
    const levels = Array.from({ length: 14 }, (_, at) => at);
    const totals = levels.reduce(
      (rows) => `(SELECT id, SUM(region) AS region FROM ${rows} GROUP BY id) x`,
      'customers',
    );
    db.gives(`SELECT SUM(region) FROM ${totals}`, String(CUSTOMERS));
    const steps = levels.map((at) => `s${at + 1} AS (SELECT id, COUNT(DISTINCT id) AS n FROM s${at} GROUP BY id)`);
    db.gives(`WITH s0 AS (SELECT id FROM customers), ${steps.join(', ')} SELECT SUM(n) FROM s14`, String(CUSTOMERS));
    const among = levels.reduce(
      (test, at) => `c${at + 1}.region IN (SELECT region FROM customers c${at} WHERE id = c${at + 1}.id AND ${test})`,
      'id < 7',
    );
    db.gives(`SELECT COUNT(*) FROM customers c14 WHERE ${among}`, '7');
    const joins = levels.map((at) => `FULL JOIN customers c${at + 1} ON c${at + 1}.id = c${at}.id`);
    db.gives(`SELECT COUNT(*) FROM customers c0 ${joins.join(' ')}`, String(CUSTOMERS));
  });

  it('still refuses a subquery that gives several rows for one value', () => {
    db.refuses(`SELECT (SELECT id ${own}) FROM customers c`, '21000', /several rows/);
    db.gives(`SELECT COUNT((SELECT id ${own})) FROM customers c WHERE c.id > 200`, '0');
  });

  it('takes subqueries nested as deep as the stated limit', () => {
    const level = (inner, at) =>
      `SELECT c${at}.id FROM customers c${at} WHERE c${at}.ROWID = c${at + 1}.ROWID AND c${at}.id IN (${inner})`;
    for (const depth of [15, 49]) {
      const nested = Array.from({ length: depth }, (_, at) => at).reduce(level, 'SELECT c0.id');
      db.gives(`SELECT COUNT(*) FROM customers c${depth} WHERE id IN (${nested})`, String(CUSTOMERS));
    }
  });

  it('draws anew in a subquery that has RAND()', () => {
    const sql = 'SELECT COUNT(DISTINCT (SELECT MAX(RAND()) FROM customers d WHERE d.id = c.region)) FROM customers c';
    db.gives(sql, String(CUSTOMERS));
  });

  it('builds its tables anew for each run, and for each set of parameters', () => {
    db.run('CREATE TABLE counted AS SELECT id, 0 AS n FROM customers');
    const add = 'UPDATE counted c SET n = n + (SELECT COUNT(*) FROM orders o WHERE o.customer = c.id AND quantity = ?)';
    db.database.runMany(add, [[1], [2], [2]]);
    db.gives('SELECT SUM(n) FROM counted', String((3 * ORDERS) / 10));
  });

  it('notices that a table has grown, whoever filled it', () => {
    db.run('CREATE TABLE notes (customer INT)');
    db.run('CREATE TABLE few AS SELECT id FROM customers WHERE id < 5');
    const sql = 'SELECT COUNT(*) FROM few f WHERE EXISTS (SELECT 1 FROM notes n WHERE n.customer = f.id)';
    chooses(db, sql, /^(?!.*hash)/s);
    const other = db.connect();
    other.run('INSERT INTO notes SELECT customer FROM orders');
    other.close();
    chooses(db, sql, 'Search "notes" by a hash table');
  });

  it('reports a wrong literal or parameter as it does for small tables', () => {
    const sql = 'SELECT COUNT(*) FROM orders o JOIN customers c ON c.id = o.customer WHERE o.quantity = ';
    db.refuses(`${sql}'many'`, '22018', /many/);
    db.refuses(`${sql}?`, '22018', /Parameter 1/, 'many');
    db.refuses(`${sql}?`, '07002', /takes 1 parameters/);
  });
});

describe('the planner, on tables with indexes', () => {
  const db = useShop(`CREATE UNIQUE INDEX ci ON customers (id); CREATE INDEX oi ON orders (id);
    CREATE INDEX oq ON orders (quantity); CREATE INDEX oc ON orders (customer)`);

  it('searches an index for few rows and scans for many, though the statement is the same', () => {
    const sql = 'SELECT SUM(quantity) FROM orders WHERE id < ?';
    chooses(db, sql, 'Scan "orders"', 2900);
    db.run('ANALYZE orders');
    chooses(db, sql, 'Search "orders" by index: "id" < ?', 10);
  });

  it('takes the index that narrows the rows most', () => {
    const sql = 'SELECT c.id FROM customers c WHERE c.region = 1 AND c.id < 9 AND EXISTS (SELECT 1 FROM orders o WHERE';
    chooses(db, `${sql} o.customer = c.id AND o.quantity = 3)`, 'Search "orders" by index: "customer" = ?');
    chooses(db, `${sql} o.quantity = 3 AND o.customer = c.id)`, 'Search "orders" by index: "customer" = ?');
  });

  it("searches an index for another table's ROWID", () => {
    const sql = 'SELECT COUNT(*) FROM customers c JOIN orders o ON o.customer = c.ROWID WHERE c.id = 4';
    db.gives(sql, String(ordersOf(5).length));
    chooses(db, sql, 'Search "orders" by index: "customer" = ?');
  });

  it('searches an index for a condition that can fail, where nothing else links two tables', () => {
    const tests = {
      'o.id BETWEEN c.id AND c.id + 2 / (c.id - c.id + 1)': 3 * CUSTOMERS,
      'o.id IN (SELECT d.id + 1 FROM customers d WHERE d.id = c.id)': CUSTOMERS,
      'o.id = c.id / (c.id - c.id + 1) OR o.customer = c.id + 1000': CUSTOMERS,
    };
    for (const [test, count] of Object.entries(tests)) {
      const sql = `SELECT COUNT(*) FROM customers c JOIN orders o ON ${test}`;
      db.gives(sql, String(count));
      chooses(db, sql, 'Search "orders" by index: "id"');
    }
  });

  it('searches an index of two fields for a value and a range', () => {
    db.script('CREATE TABLE prices AS SELECT * FROM orders; CREATE INDEX pi ON prices (quantity, id)');
    const earlier = 'FROM prices p WHERE p.quantity = c.region AND p.id <= c.id * 10 + 9';
    const latest = `SELECT (SELECT p.customer ${earlier} ORDER BY p.id DESC LIMIT 1) FROM customers c`;
    db.gives(
      latest,
      customers.map((id) => String(orders[id * 10 + (id % 3)].customer)),
    );
    const near = `SELECT p.customer FROM customers c
      JOIN prices p ON p.quantity = c.region AND p.id BETWEEN c.id AND c.id + 9`;
    for (const sql of [latest, near]) chooses(db, sql, 'Search "prices" by index: "quantity" = . AND "id"');
  });

  it('reads MIN or MAX from the end of an index', () => {
    const sql = 'SELECT COALESCE(MAX(id), 0) FROM orders WHERE id < 2900 AND ROWMODID = 0';
    db.gives(sql, '2899');
    chooses(db, sql, 'Search "orders" by index: "id" < ?');
  });

  it('reaches into a view that groups, numbers or unites its rows', () => {
    db.script(`CREATE VIEW sums AS SELECT customer, SUM(quantity) AS n FROM orders GROUP BY customer;
      CREATE VIEW places AS SELECT customer, RANK() OVER (PARTITION BY customer ORDER BY id) AS n FROM orders;
      CREATE VIEW twice AS SELECT customer, id FROM orders UNION ALL SELECT customer, quantity FROM orders`);
    for (const view of ['sums', 'places', 'twice']) {
      const search = /^(?!.*Scan "orders").*Search "orders" by index/s;
      chooses(db, `SELECT * FROM ${view} WHERE customer = 7`, search);
      chooses(db, `SELECT * FROM customers c JOIN ${view} v ON v.customer = c.id WHERE c.id = 7`, search);
    }
  });

  it('reads the first rows of a join in the order of an index, however many rows fit', () => {
    const sql = `SELECT o.customer FROM orders o LEFT JOIN customers c ON c.region = o.quantity
      WHERE o.id > 5 ORDER BY o.id DESC LIMIT 2`;
    db.gives(sql, [String(orders.at(-1).customer), String(orders.at(-2).customer)]);
    chooses(db, sql, 'Search "orders" by index: "id" > ?');
  });

  it('copies no container into a hash table where an index finds it', () => {
    db.script(`CREATE TABLE scans (id INT PRIMARY KEY, image BLOB); INSERT INTO scans (id) SELECT id FROM customers`);
    chooses(db, 'SELECT s.image FROM orders o LEFT JOIN scans s ON s.id = o.customer', 'Search "scans" by index');
  });

  it('builds nothing for the first rows of a join', () => {
    chooses(db, 'SELECT * FROM orders o JOIN customers c ON c.id = o.customer ORDER BY o.id LIMIT 5', /^(?!.*hash)/s);
  });
});

describe('a value that is read several times', () => {
  const db = useDatabase('CREATE TABLE t (b NUMERIC); INSERT INTO t VALUES (1)');
  const nested = (depth, innermost, wrap) => Array.from({ length: depth }).reduce(wrap, innermost);
  const draws = (test) => {
    const rows = 'WITH RECURSIVE r (n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM r WHERE n < 300)';
    return db.rows(`${rows} SELECT DISTINCT ${test} FROM r`);
  };

  it('is worked out once in a chain of WITH steps or derived tables', () => {
    const steps = Array.from({ length: 100 }, (_, at) => `s${at + 1} AS (SELECT b + b AS b FROM s${at})`);
    db.gives(`WITH s0 AS (SELECT b FROM t), ${steps.join(', ')} SELECT b FROM s100 WHERE b > 0`, String(2n ** 100n));
    const tables = nested(40, 't', (inner) => `(SELECT DISTINCT b + b AS b FROM ${inner}) x`);
    db.gives(`SELECT b FROM ${tables} WHERE b > 0`, String(2n ** 40n));
    const interest = Array.from({ length: 24 }, (_, at) => `s${at + 1} AS (SELECT b + b * 0.01 AS b FROM s${at})`);
    const digits = String(101n ** 24n);
    db.gives(
      `WITH s0 AS (SELECT b FROM t), ${interest.join(', ')} SELECT b FROM s24`,
      `${digits[0]}.${digits.slice(1)}`,
    );
  });

  it('is worked out once however deep it is nested', () => {
    db.gives(
      `SELECT ${nested(61, 'b', (inner) => `CASE ${inner} WHEN 1 THEN 2 WHEN 2 THEN 1 WHEN 3 THEN 3 END`)} FROM t`,
      '2',
    );
    db.gives(`SELECT ${nested(61, 'b', (inner) => `(${inner} BETWEEN -1 AND 0)`)} FROM t`, '0');
    db.gives(`SELECT ${nested(61, 'b', (inner) => `(${inner} > ALL (-1, 0))`)} FROM t`, '1');
    db.gives(`SELECT ${nested(41, 'b', (inner) => `((${inner}, 1) < (1, 0))`)} FROM t`, '0');
  });

  it('can be a key of GROUP BY', () => {
    const key = nested(12, 'b', (inner) => `CASE ${inner} WHEN 1 THEN 2 WHEN 2 THEN 1 END`);
    db.gives(`SELECT ${key}, COUNT(*) FROM t GROUP BY ${key}`, '1|1');
  });

  it('is drawn once if it is RAND()', () => {
    assert.deepEqual(draws('RAND() BETWEEN 0.6 AND 0.4'), ['0']);
    assert.deepEqual(draws('CASE FLOOR(RAND() * 2) WHEN 0 THEN 1 WHEN 1 THEN 1 END'), ['1']);
    assert.deepEqual(draws('FLOOR(RAND() * 2) <> ALL (0, 1)'), ['0']);
    assert.deepEqual(draws('FLOOR(RAND() * 2) = ALL (SELECT 0 UNION SELECT 1)'), ['0']);
    assert.deepEqual(draws('(FLOOR(RAND() * 2), 0) < (1, 1)'), ['1']);
  });
});
