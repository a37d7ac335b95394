/* A client whose C locale writes 1,5 for one and a half. */
#include <locale.h>
#include "harness.h"

TEST("reads and writes numbers with a point in a German locale") {
  double real;
  CHECK(setlocale(LC_ALL, "de_DE.UTF-8"));
  SAME(format("%.1f", 1.5), "1,5");
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_CHAR, SQL_DOUBLE, 0, 0, "0.25", 0, NULL));
  OK(SQLBindParameter(stmt, 2, SQL_PARAM_INPUT, SQL_C_DOUBLE, SQL_VARCHAR, 0, 0, &(double){0.1 + 0.2}, 0, NULL));
  RUN("SELECT 1 + ?, '=' || ?, 1234.5");
  SAME(rows(NULL), "1.25|=0.30000000000000004|1234.5");
  RUN("SELECT '1.2345678901234567e-30'");
  OK(SQLFetch(stmt));
  OK(SQLGetData(stmt, 1, SQL_C_DOUBLE, &real, 0, NULL));
  CHECK(real == 1.2345678901234567e-30);
}
