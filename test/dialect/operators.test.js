import { itDecides, itEvaluates, ONE_ROW, useDatabase } from '../support/sql.js';

describe('operators', () => {
  const db = useDatabase(`${ONE_ROW}
    CREATE TABLE dates (d DATE, ts TIMESTAMP, t TIME, s VARCHAR);
    INSERT INTO dates VALUES (DATE '2024-03-15', TIMESTAMP '2024-03-15 08:05:30', TIME '08:05:30', 'N/A')`);

  describe('on numbers and text', () => {
    itEvaluates(
      db,
      `
      -3^2                       → 9
      -x^2                       → 1
      2^2^3                      → 64
      2**3 * 2                   → 16
      2^-2                       → 0.25
      2^100                      → 1267650600228229401496703205376
      9^.5                       → 3
      1 + 2 * 3 - 4 / 8          → 6.5
      10 - 3 - 2                 → 5
      8 / 4 / 2                  → 1
      5 --2                      → 7
      0.1 + 0.2                  → 0.3
      1.1 * 1.1                  → 1.21
      9223372036854775807 + 1    → 9223372036854775808
      1e30 + 0.5 - 1e30          → 0.5
      9 / 2                      → 4.5
      1 / 3                      → 0.3333333333333333
      -2 / 3                     → -0.6666666666666667
      100 / 3                    → 33.3333333333333333
      1e-20 / 4                  → 0.0000000000000000000025
      1 / 0                      → ! 22012 15
      0 / (x - 1)                → ! 22012 15
      NULL + 2                   → NULL
      2 + NULL                   → NULL

      'ab ' + 'cd'               → ab cd
      'ab ' - 'cd'               → 'abcd '
      'n' || 5                   → n5
      'n' || .5                  → n.5
      'n' || 1 + 2               → 3
      'a' || NULL                → a
      NULL || 'a'                → a
      5 || 'n'                   → ! 42000 FQL0018
      4 + '3'                    → 7
      '3' - 4                    → -1
      4 + 'x'                    → 4
      4 * '3'                    → ! 42000 FQL0018
      '8' / 2                    → ! 42000 FQL0018`,
    );
  });

  describe('on dates and times', () => {
    itEvaluates(
      db,
      `
      DATE '2024-02-28' + 2                                       → 2024-03-01
      2 + DATE '2023-02-28'                                       → 2023-03-02
      DATE '2024-03-15' + 1.9                                     → 2024-03-16
      DATE '2024-03-15' - 1.9                                     → 2024-03-14
      DATE '2024-03-15' - DATE '2023-03-15'                       → 366
      DATE '0001-01-01' - 1                                       → ! 22008 500
      DATE '2024-03-15' + 1e40                                    → ! 22008 500
      DATE '2024-03-15' + DATE '2024-03-15'                       → ! 42000 FQL0018
      1 - DATE '2024-03-15'                                       → ! 42000 FQL0018
      DATE '2024-03-15' * 2                                       → ! 42000 FQL0018
      TIME '23:59:30' + 60                                        → 24:00:30
      TIME '00:00:01' - 1.5                                       → -00:00:00.500000
      TIMESTAMP '2024-12-31 23:59:30' + 60                        → 2025-01-01 00:00:30
      TIME '10:00:00' - TIME '08:30:00'                           → 01:30:00
      TIMESTAMP '2024-03-17 01:00:00' - {ts '2024-03-15 00:00:00'} → 49:00:00
      DATE '2024-03-15' + TIME '08:05:30'                         → 2024-03-15 08:05:30
      TIME '25:00:00' + DATE '2024-03-15'                         → 2024-03-16 01:00:00
      DATE '2023-01-31' + INTERVAL 1 MONTH                        → 2023-03-03
      DATE '2024-02-29' - INTERVAL 1 YEAR                         → 2023-03-01
      DATE '2024-03-15' + INTERVAL -15 DAY                        → 2024-02-29
      DATE '2024-03-15' + INTERVAL 90 MINUTE                      → 2024-03-15 01:30:00
      TIMESTAMP '2024-03-15 08:05:30' + INTERVAL 2 HOUR           → 2024-03-15 10:05:30
      TIMESTAMP '2024-03-15 08:05:30' - INTERVAL '3' MONTH        → 2023-12-15 08:05:30
      TIME '08:05:30' + INTERVAL 30 SECOND                        → 08:06:00
      TIME '08:05:30' + INTERVAL 1 MONTH                          → ! 42000 FQL0018
      DATE '2024-03-15' + INTERVAL 1e30 YEAR                      → ! 22008 500`,
    );

    it("prints a date column after || in the file's locale", () =>
      db.gives("SELECT 'on ' || d FROM dates", 'on 3/15/2024'));

    it('compares a date with text, and with a timestamp', () => {
      const matches = (condition) => `SELECT COUNT(*) FROM dates WHERE ${condition}`;
      for (const condition of ["d = '3/15/2024'", "'2024-03-15' = d", "d = {ts '2024-03-15 00:00:00'}", 'd < ts'])
        db.gives(matches(condition), '1');
      for (const condition of ["ts > {d '2024-03-15'}", "t = '8:05:30 AM'", "ts = '3/15/2024 8:05:30'"])
        db.gives(matches(condition), '1');
      for (const condition of ['d = ts', "d >= {ts '2024-03-15 00:00:01'}", 'd = s', 'd <> s', "d = ''"])
        db.gives(matches(condition), '0');
      db.refuses(matches("d = '15/3/2024'"), '22007', 500);
    });
  });

  describe('in conditions', () => {
    itDecides(
      db,
      `
      1 = 1 OR 1 = 2 AND 1 = 3                     → true
      NOT 1 = 2 AND 1 = 2                          → false
      1 != 2                                       → true
      0.1 + 0.2 = 0.3                              → true
      1 < 1.00000000000000000000001                → true
      x >= 1.00000000000000000000001               → false
      -1e400 < -1e399                              → true
      1e22 = 10000000000000000000000               → true
      x = NULL                                     → unknown
      1 = UPPER('1')                               → ! 42000 FQL0017
      1 < DATE '2024-03-15'                        → ! 42000 FQL0017

      'a' = 'A'                                    → false
      'e' = 'é'                                    → false
      'a' = 'a '                                   → false
      'Z' < 'a'                                    → true
      '20' < '3'                                   → true
      '😀' < 'ｚ'                                  → true
      '' IS NULL                                   → true
      x IS NOT NULL                                → true

      2 BETWEEN 1 AND 2                            → true
      2 BETWEEN 3 AND 1                            → false
      2 NOT BETWEEN 1 AND 3                        → false
      2 BETWEEN 3 AND NULL                         → false
      'b' BETWEEN 'A' AND 'Z'                      → false
      x IN (3, -1, 1)                              → true
      x NOT IN (x + 1, 3)                          → true
      x IN (UPPER('1'))                            → ! 42000 FQL0017
      x > ALL (0, -1)                              → true
      x > ALL (0, 1)                               → false
      x = ANY (0, 1)                               → true
      x < SOME (0, 1)                              → false

      'Oslo' LIKE 'O%'                             → true
      'Oslo' LIKE 'o%'                             → false
      'Oslo' LIKE '_s_o'                           → true
      'Oslo' NOT LIKE '%l'                         → true
      'é😀' LIKE '__'                              → true
      'a*[b' LIKE 'a*[b'                           → true
      'a' LIKE NULL                                → unknown
      x LIKE '1'                                   → ! 42000 FQL0018
      'sl' PART OF 'Oslo'                          → true
      'SL' NOT PART OF 'Oslo'                      → true

      (1 = 1) IS TRUE                              → true
      (x = NULL) IS UNKNOWN                        → true
      (x = NULL) IS NOT FALSE                      → true
      x                                            → ! 42000 FQL0011`,
    );
  });
});
