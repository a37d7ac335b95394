import assert from 'node:assert/strict';
import { itEvaluates, ONE_ROW, useDatabase } from '../support/sql.js';

describe("FileMaker's functions", () => {
  const db = useDatabase(`${ONE_ROW} CREATE TABLE v (n NUMERIC, s VARCHAR);
    INSERT INTO v VALUES (2, 'b'), (2, 'Z'), (5, 'a'), (NULL, NULL)`);

  describe('for text', () => {
    itEvaluates(
      db,
      `
      CHR(90)                               → Z
      CHR(-346)                             → ! 22003 14
      UPPER('Oslo')                         → OSLO
      UPPER('größe привет')                 → GRÖßE ПРИВЕТ
      LOWER('ÉCOLE Ω')                      → école ω
      LTRIM('  a ')                         → 'a '
      RTRIM(' a  ')                         → ' a'
      TRIM(' a ')                           → a
      LENGTH(TRIM(CHR(9) || 'a'))           → 2
      TRIM('  ')                            → NULL
      TRIM(LEADING '0' FROM '007')          → 7
      TRIM(TRAILING '0x' FROM 'x70x0x')     → x7
      TRIM(BOTH FROM ' a ')                 → a
      TRIM('*' FROM '*a*')                  → a
      LEFT('Bergen', 3)                     → Ber
      LEFT('Bergen', 0)                     → NULL
      LEFT('👨‍👩‍👧x', 1)                        → 👨‍👩‍👧
      RIGHT('Bergen', 3)                    → gen
      RIGHT('Bergen', 30)                   → Bergen
      RIGHT('Bergen', 0)                    → NULL
      LEFT('Bergen', -1)                    → ! 22011 14
      SUBSTR('Bergen', 2, 3)                → erg
      SUBSTRING('Bergen', 4)                → gen
      SUBSTR('Bergen', -1, 3)               → Ber
      SUBSTR('Bergen', 9)                   → NULL
      SUBSTR('Bergen', 1, -1)               → ! 22011 14
      SPACE(2)                              → '  '
      SPACE(0)                              → NULL
      SPACE(1e12)                           → ! 54000 14
      STRVAL(6 * 7)                         → 42
      STRVAL(-0.5)                          → -.5
      STRVAL(DATE '2024-03-15')             → 2024-03-15
      STRVAL(TRUE)                          → True
      STRVAL(1 > 2)                         → False
      DAYNAME(DATE '2024-03-15')            → Friday
      MONTHNAME(DATE '2024-03-15')          → March
      DAYNAME(DATE '0001-01-01')            → Monday
      LENGTH('Oslo')                        → 4
      LEN('Oslo ')                          → 5
      LENGTH('😀e\u0301')                   → 2
      LENGTH('')                            → NULL
      UPPER(1)                              → ! 42000 FQL0021
      UPPER('a', 'b')                       → ! 42000 FQL0020
      INSTR('a', 'b')                       → ! 42000 FQL0030
      constructor(1)                        → ! 42000 FQL0030`,
    );

    it('counts the characters of long text that has emoji', () => {
      db.gives('SELECT LENGTH(?) FROM one', '30000', 'a👨‍👩‍👧e\u0301'.repeat(10_000));
    });

    it('gives the account that connected', () => {
      const clerk = db.connect({ uid: 'clerk' });
      clerk.gives('SELECT USER, USERNAME, CURRENT_USER FROM one', 'clerk|clerk|clerk');
      clerk.close();
    });
  });

  describe('for numbers', () => {
    itEvaluates(
      db,
      `
      ABS(-4)                     → 4
      SIGN(-4)                    → -1
      SIGN(1e-400)                → 1
      CEIL(2.1)                   → 3
      CEILING(-2.1)               → -2
      FLOOR(-2.1)                 → -3
      INT(8.9)                    → 8
      INT(-8.9)                   → -8
      INT(-0.5)                   → 0
      ROUND(2.345, 2)             → 2.35
      ROUND(1.005, 2)             → 1.01
      ROUND(-2.5, 0)              → -3
      ROUND(1260, -2)             → 1300
      ROUND(1260, -1e9)           → 0
      MOD(17, 5)                  → 2
      MOD(-1, 5)                  → 4
      MOD(1, -5)                  → -4
      MOD(5.5, 2)                 → 1.5
      MOD(7, 0)                   → 7
      MAX(3, 8)                   → 8
      MIN(3, 8)                   → 3
      MAX('a', 'b')               → ! 42000 FQL0021
      SQRT(81)                    → 9
      SQRT(-1)                    → ! 22003 14
      EXP(0)                      → 1
      EXP(1e6)                    → ! 22003 14
      LN(1)                       → 0
      LN(0)                       → ! 22003 14
      LOG(1000)                   → 3
      LG(8)                       → 3
      ROUND(PI(), 5)              → 3.14159
      COS(0)                      → 1
      SIN(PI())                   → 0
      TAN(PI() / 4)               → 1
      ROUND(ATAN(1), 6)           → 0.785398
      ROUND(ATAN2(2, 0), 6)       → 1.570796
      DEGREES(PI())               → 180
      DEG(PI() / 3)               → 60
      ROUND(RADIANS(90), 6)       → 1.570796
      POW(2, 5)                   → 32
      NUMVAL('2.5')               → 2.5
      NUMVAL(' -1,234.5 ')        → -1234.5
      NUMVAL('2,5')               → ! 22018 502
      NUMVAL('x')                 → ! 22018 502
      VAL('x')                    → 0
      ABS('4')                    → ! 42000 FQL0021`,
    );
  });

  describe('for dates and times', () => {
    itEvaluates(
      db,
      `
      YEAR(DATE '2024-03-15')                             → 2024
      MONTH(TIMESTAMP '2024-03-15 23:59:59')              → 3
      DAY(DATE '2024-03-15')                              → 15
      YEAR(DATE '0099-12-31')                             → 99
      DAYOFWEEK(DATE '2024-03-15')                        → 6
      DAYOFWEEK(DATE '2024-03-17')                        → 1
      HOUR(TIME '30:05:30')                               → 30
      HOUR(TIMESTAMP '2024-03-15 08:05:30')               → 8
      MINUTE(TIME '08:05:30')                             → 5
      SECOND(TIME '08:05:30.25')                          → 30.25
      EXTRACT(YEAR FROM DATE '2024-03-15')                → 2024
      EXTRACT(MINUTE FROM {ts '2024-03-15 08:05:30'})     → 5
      YEAR('2024-03-15')                                  → ! 42000 FQL0021
      DAY(TIME '08:05:30')                                → ! 42000 FQL0021
      HOUR(DATE '2024-03-15')                             → ! 42000 FQL0021
      DATEVAL('2024-03-15')                               → 2024-03-15
      DATEVAL(738960)                                     → 2024-03-15
      DATEVAL('03/15/2024')                               → ! 22007 500
      TIMEVAL('8:05')                                     → 08:05:00
      TIMEVAL('x')                                        → ! 22007 501
      TIMESTAMPVAL('2024-03-15')                          → 2024-03-15 00:00:00
      TIMESTAMPVAL('x')                                   → ! 22007 501`,
    );

    it("gives this machine's clock, in whole seconds and once for a statement", () => {
      const before = Math.floor(Date.now() / 1000) * 1000;
      const [row] = db.strict.rows(`SELECT CURRENT_TIMESTAMP, CURTIMESTAMP, TIMESTAMP(), CURRENT_DATE + CURRENT_TIME,
        CURDATE + CURTIME, TODAY + TIME(), DATE() + TIME() FROM one`);
      const [now, ...others] = new Set(row.split('|'));
      assert.deepEqual(others, []);
      assert.match(now, /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/);
      const instant = new Date(now.replace(' ', 'T')).getTime();
      assert.ok(instant >= before && instant <= Date.now(), now);
    });
  });

  describe('that choose', () => {
    itEvaluates(
      db,
      `
      CASE WHEN 2 > 1 THEN 'y' END                      → y
      CASE WHEN 2 < 1 THEN 'y' END                      → NULL
      CASE 'a' WHEN 'A' THEN 1 ELSE 0 END               → 0
      CASE x WHEN 0 THEN 'a' WHEN 1 THEN 'b' END        → b
      CASE WHEN x = 1 THEN 0 ELSE 1 / 0 END             → 0
      CASE WHEN x = 1 THEN 1 ELSE 'a' END               → ! 42000 FQL0018
      COALESCE(NULL, 'z')                               → z
      COALESCE('', NULL, 'z')                           → z
      COALESCE(x, 'z')                                  → ! 42000 FQL0018
      COALESCE(x)                                       → ! 42000 FQL0020
      NULLIF(3, 3)                                      → NULL
      NULLIF(3, 4)                                      → 3
      NULLIF(0.1 + 0.2, 0.3)                            → NULL
      NULLIF(3, UPPER('a'))                             → ! 42000 FQL0017`,
    );
  });

  describe('that aggregate', () => {
    it('skips NULL', () => {
      const sql =
        'SELECT COUNT(*), COUNT(n), COUNT(DISTINCT n), SUM(n), SUM(DISTINCT n), AVG(n), MIN(n), MAX(n) FROM v';
      db.strict.gives(sql, '4|3|2|9|7|3|2|5');
    });
    it('gives 0 or NULL over no rows', () => {
      db.strict.gives(
        'SELECT COUNT(*), COUNT(n), SUM(n), AVG(n), MIN(s), MAX(n) FROM v WHERE n > 9',
        '0|0|NULL|NULL|NULL|NULL',
      );
    });
    it('takes MIN and MAX of any type', () =>
      db.strict.gives("SELECT MIN(s), MAX(s), MAX({d '2024-03-15'} + n) FROM v", 'Z|b|2024-03-20'));
    it('takes an expression', () => db.strict.gives('SELECT SUM(ROUND(n / 3, 1)) FROM v', '3.1'));
    it('has EVERY and SOME', () => db.gives('SELECT EVERY(n > 1), EVERY(n > 2), SOME(n > 2) FROM v', '1|0|1'));
    it('sums numbers only', () => db.refuses('SELECT SUM(s) FROM v', '42000', 'FQL0021'));
    it('refuses an aggregate in WHERE', () => db.refuses('SELECT n FROM v WHERE SUM(n) > 1', '42000', 'FQL0049'));
    it('refuses one inside another', () => db.refuses('SELECT SUM(MAX(n)) FROM v', '42000', 'FQL0005'));
  });

  describe('CAST', () => {
    itEvaluates(
      db,
      `
      CAST(0.5 AS VARCHAR)                                    → .5
      CAST(1e21 AS VARCHAR)                                   → 1000000000000000000000
      CAST(TIME '08:05:30.25' AS CHARACTER VARYING)           → 08:05:30.250000
      CAST({ts '2024-03-15 08:05:30'} AS VARCHAR)             → 2024-03-15 08:05:30
      CAST('Bergen' AS VARCHAR(3))                            → Ber
      CAST(7.8 AS INT)                                        → 7
      CAST(-7.8 AS INT)                                       → -7
      CAST(7.8 AS NUMERIC)                                    → 7.8
      CAST(7.85 AS DECIMAL(5, 1))                             → 7.9
      CAST('2.5' AS NUMERIC)                                  → 2.5
      CAST('x' AS NUMERIC)                                    → ! 22018 502
      CAST('2024-03-15' AS DATE)                              → 2024-03-15
      CAST('x' AS DATE)                                       → ! 22007 500
      CAST(DATE '2024-03-15' AS INT)                          → 738960
      CAST(1 AS DATE)                                         → 0001-01-01
      CAST(0 AS DATE)                                         → ! 22008 500
      CAST(3661.5 AS TIME)                                    → 01:01:01.500000
      CAST(TIME '01:01:01' AS NUMERIC)                        → 3661
      CAST(86401 AS TIMESTAMP)                                → 0001-01-02 00:00:01
      CAST({ts '2024-03-15 08:05:30'} AS DATE)                → 2024-03-15
      CAST({ts '2024-03-15 08:05:30'} AS TIME)                → 08:05:30
      CAST(DATE '2024-03-15' AS TIMESTAMP)                    → 2024-03-15 00:00:00
      CAST(NULL AS DATE)                                      → NULL
      CAST(TIME '08:05:30' AS DATE)                           → ! 42000 FQL0023
      CAST(1 AS BOOLEAN)                                      → ! 42000 FQL0023
      CAST('a' AS BLOB)                                       → ! 42000 FQL0023`,
    );
  });
});
