/* Parameters: descriptions, arrays and data at execution. */
#include "harness.h"

TEST("describes parameters and results before execution") {
  SQLSMALLINT count, type, digits, nullable;
  SQLULEN size;
  const char *types = "";
  RUN("CREATE TABLE t (id INT PRIMARY KEY, s VARCHAR(12), n DECIMAL, ts TIMESTAMP, b BLOB)");
  OK(SQLPrepare(stmt, NAMED("SELECT * FROM t WHERE s = ? AND ts > ? AND n = ?")));
  OK(SQLNumParams(stmt, &count));
  for (int i = 1; i <= count; i++) {
    OK(SQLDescribeParam(stmt, i, &type, &size, &digits, &nullable));
    types = format("%s%d ", types, type);
  }
  SAME(types, "12 93 8 ");
  FAILS("07009", SQLDescribeParam(stmt, 4, &type, &size, &digits, &nullable));
  OK(SQLNumResultCols(stmt, &count));
  types = "";
  for (int i = 1; i <= count; i++) {
    OK(SQLDescribeCol(stmt, i, NULL, 0, NULL, &type, &size, &digits, &nullable));
    types = format("%s%d(%lu,%d)%d ", types, type, size, digits, nullable);
  }
  SAME(types, "4(10,0)0 12(12,0)1 8(15,0)1 93(26,6)1 -4(2147483647,0)1 ");
  FAILS("07002", SQLExecute(stmt));
}

TEST("ignores bindings that the statement has no marker for") {
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_SLONG, SQL_INTEGER, 0, 0, &(SQLINTEGER){4}, 0, NULL));
  OK(SQLBindParameter(stmt, 2, SQL_PARAM_INPUT, SQL_C_CHAR, SQL_VARCHAR, 0, 0, NUMBER(8), 0, NUMBER(8)));
  RUN("SELECT '?', 1 + ?");
  SAME(rows(NULL), "?|5");
}

typedef struct {
  SQLINTEGER id;
  SQLLEN id_length;
  char name[8];
  SQLLEN name_length;
} Person;

static SQLUSMALLINT statuses[4];
static SQLULEN processed;

static void bind_people(Person *people, int count) {
  RUN("CREATE TABLE people (id INT PRIMARY KEY, name VARCHAR(7))");
  SET(SQL_ATTR_PARAM_BIND_TYPE, sizeof(Person));
  SET(SQL_ATTR_PARAMSET_SIZE, count);
  SET(SQL_ATTR_PARAM_STATUS_PTR, statuses);
  SET(SQL_ATTR_PARAMS_PROCESSED_PTR, &processed);
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_SLONG, SQL_INTEGER, 0, 0, &people->id, 0, &people->id_length));
  OK(SQLBindParameter(stmt, 2, SQL_PARAM_INPUT, SQL_C_CHAR, SQL_VARCHAR, 7, 0, people->name, 8, &people->name_length));
  OK(SQLPrepare(stmt, NAMED("INSERT INTO people (id, name) VALUES (?, ?)")));
}

static const char *reported(void) { return format("%lu: %d %d %d", processed, statuses[0], statuses[1], statuses[2]); }

TEST("runs an array bound by row, with an offset and an ignored set") {
  Person people[] = {{9, 0, "skip", 4}, {1, 0, "Ann", SQL_NTS}, {2, 0, "Bo", 2}, {3, 0, "", SQL_NULL_DATA}};
  SQLLEN offset = sizeof(Person);
  SQLUSMALLINT operations[] = {SQL_PARAM_PROCEED, SQL_PARAM_IGNORE, SQL_PARAM_PROCEED};
  bind_people(people, 3);
  SET(SQL_ATTR_PARAM_BIND_OFFSET_PTR, &offset);
  SET(SQL_ATTR_PARAM_OPERATION_PTR, operations);
  OK(SQLExecute(stmt));
  EQUAL(row_count(), 2);
  SAME(reported(), "3: 0 7 0");
  SAME(query("SELECT * FROM people ORDER BY id"), "1|Ann;3|NULL");
}

TEST("stores none of an array if one set fails, and names that set") {
  Person people[] = {{1, 0, "Ann", 3}, {1, 0, "Bo", 2}, {3, 0, "Cy", 2}};
  SQLLEN row;
  bind_people(people, 3);
  FAILS("23000", SQLExecute(stmt));
  SAME(reported(), "2: 7 5 7");
  if (is_direct) {
    OK(SQLGetDiagField(SQL_HANDLE_STMT, stmt, 1, SQL_DIAG_ROW_NUMBER, &row, 0, NULL));
    EQUAL(row, 2);
  }
  people[1].id = 2;
  people[2].name[0] = '\xFF';
  FAILS("22018", SQLExecute(stmt));
  SAME(reported(), "3: 7 7 5");
  SAME(query("SELECT COUNT(*) FROM people"), "0");
}

TEST("asks for each deferred value of an array by its address") {
  Person people[] = {{0, SQL_DATA_AT_EXEC, "Ann", 3}, {2, 0, "", SQL_DATA_AT_EXEC}, {3, 0, "", SQL_DATA_AT_EXEC}};
  SQLPOINTER token;
  bind_people(people, 3);
  GIVES(SQL_NEED_DATA, SQLExecute(stmt));
  GIVES(SQL_NEED_DATA, SQLParamData(stmt, &token));
  CHECK(token == &people[0].id);
  OK(SQLPutData(stmt, &(SQLINTEGER){1}, 0));
  GIVES(SQL_NEED_DATA, SQLParamData(stmt, &token));
  CHECK(token == people[1].name && processed == 2);
  OK(SQLPutData(stmt, "B\xC3", 2));
  OK(SQLPutData(stmt, "\xA9", SQL_NTS));
  GIVES(SQL_NEED_DATA, SQLParamData(stmt, &token));
  OK(SQLPutData(stmt, NULL, SQL_NULL_DATA));
  OK(SQLParamData(stmt, &token));
  SAME(query("SELECT * FROM people ORDER BY id"), "1|Ann;2|Bé;3|NULL");
}

TEST("lets SQLCancel abandon data at execution") {
  Person person = {1, SQL_DATA_AT_EXEC, "Ann", 3};
  SQLPOINTER token;
  bind_people(&person, 1);
  GIVES(SQL_NEED_DATA, SQLExecute(stmt));
  FAILS("HY010", SQLExecute(stmt));
  OK(SQLCancel(stmt));
  GIVES(SQL_NEED_DATA, SQLExecute(stmt));
  GIVES(SQL_NEED_DATA, SQLParamData(stmt, &token));
  OK(SQLPutData(stmt, &person.id, 0));
  FAILS("HY019", SQLPutData(stmt, &person.id, 0));
  SAME(query("SELECT COUNT(*) FROM people"), "0");
}

TEST("gives a result for each set of a query's array") {
  SQLINTEGER limits[] = {1, 0, 3};
  create_numbers(5);
  SET(SQL_ATTR_PARAMSET_SIZE, 3);
  OK(SQLBindParameter(stmt, 1, SQL_PARAM_INPUT, SQL_C_SLONG, SQL_INTEGER, 0, 0, limits, 0, NULL));
  RUN("SELECT n FROM numbers WHERE n <= ?");
  OK(SQLFetch(stmt));
  OK(SQLMoreResults(stmt));
  GIVES(SQL_NO_DATA, SQLFetch(stmt));
  OK(SQLMoreResults(stmt));
  SAME(rows(NULL), "1;2;3");
  GIVES(SQL_NO_DATA, SQLMoreResults(stmt));
}

TEST("counts the rows that a change matched, and says SQL_NO_DATA for none") {
  SQLINTEGER code;
  create_numbers(5);
  RUN("UPDATE numbers SET n = n WHERE n > 2");
  EQUAL(row_count(), 3);
  OK(SQLGetDiagField(SQL_HANDLE_STMT, stmt, 0, SQL_DIAG_DYNAMIC_FUNCTION_CODE, &code, 0, NULL));
  EQUAL(code, SQL_DIAG_UPDATE_WHERE);
  GIVES(SQL_NO_DATA, execute("DELETE FROM numbers WHERE n > 9"));
  EQUAL(row_count(), 0);
}
