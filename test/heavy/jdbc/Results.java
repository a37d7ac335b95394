import static java.sql.ResultSet.*;

import java.sql.*;
import java.util.Random;

public final class Results extends Checks {
  public Results() throws SQLException {}

  public void streamsMoreThanTheHeapHolds() throws Exception {
    ResultSet rows = statement.executeQuery(countTo(100_000) + "i, '" + String.format("%1000s", "x") + "' FROM n");
    long characters = 0;
    while (rows.next()) characters += rows.getString(2).length();
    check(characters == 100_000_000 && characters > Runtime.getRuntime().maxMemory());
  }

  public void knowsItsPlaceAtEveryFetchSize() throws Exception {
    for (int size : new int[] {0, 1, 2, 3, 6, 7}) {
      statement.setFetchSize(size);
      ResultSet rows = statement.executeQuery(countTo(6) + "i FROM n");
      check(rows.isBeforeFirst() && !rows.isAfterLast());
      fails("24000", () -> rows.getInt(1));
      for (int i = 1; i <= 6; i++) {
        check(rows.next() && rows.isFirst() == (i == 1) && rows.isLast() == (i == 6));
        check(rows.getRow() == i && rows.getInt("I") == i);
      }
      check(!rows.next() && !rows.next() && rows.isAfterLast() && rows.getRow() == 0);
      fails("HY106", rows::previous);
    }
    ResultSet none = statement.executeQuery("SELECT Id FROM Kinds WHERE Id < 0");
    check(!none.isBeforeFirst() && !none.next() && !none.isAfterLast());
  }

  /** A row that fails takes its whole batch with it, which shows how many rows the driver had. */
  public void fetchesNoMoreThanTheFetchSize() throws Exception {
    statement.setFetchSize(3);
    ResultSet rows = statement.executeQuery(ENDLESS + "1 / (5 - i) FROM n");
    check(rows.next() && rows.next() && rows.next());
    fails("22012", rows::next);
  }

  public void outlastsACancelWhileIdle() throws Exception {
    statement.setFetchSize(2);
    ResultSet rows = statement.executeQuery(countTo(5) + "i FROM n");
    statement.cancel();
    equal("1;2;3;4;5", text(rows));
  }

  public void keepsToMaximumRowsAndFieldSize() throws Exception {
    statement.setMaxRows(2);
    statement.setMaxFieldSize(3);
    equal("1,ab;2,ab", text(statement.executeQuery(ENDLESS + "i, 'ab😀' FROM n")));
  }

  public void keepsFailingAfterAnErrorInTheMiddle() throws Exception {
    ResultSet rows = statement.executeQuery(countTo(30_000) + "1 / (i - 20000) FROM n");
    fails("22012", () -> text(rows));
    fails("22012", rows::next);
    fails("24000", () -> rows.getString(1));
  }

  public void scrolls() throws Exception {
    ResultSet rows =
        db.createStatement(TYPE_SCROLL_SENSITIVE, CONCUR_READ_ONLY).executeQuery(countTo(50_000) + "i FROM n");
    check(rows.getType() == TYPE_SCROLL_INSENSITIVE && db.getWarnings() != null);
    check(rows.last() && rows.getRow() == 50_000 && !rows.next() && rows.previous() && rows.isLast());
    Random random = new Random(1);
    for (int jump = 0; jump < 200; jump++) {
      int row = 2 + random.nextInt(49_999);
      check(rows.absolute(jump % 2 == 0 ? row : row - 50_001) && rows.getInt(1) == row);
      check(rows.relative(-1) && rows.getInt(1) == row - 1);
    }
    check(!rows.absolute(Integer.MIN_VALUE) && rows.isBeforeFirst() && !rows.absolute(50_001) && rows.isAfterLast());
    for (int row = 50_000; row > 0; row--) check(rows.previous() && rows.getInt(1) == row);
    check(!rows.previous() && rows.first());
  }

  public void changesRows() throws Exception {
    run("CREATE TABLE T (a INT, b VARCHAR, c INT AS (a * 2))", "INSERT INTO T (a) VALUES (1), (2), (3)");
    Statement editing = db.createStatement(TYPE_SCROLL_INSENSITIVE, CONCUR_UPDATABLE);
    ResultSet rows = editing.executeQuery("SELECT a, b, c FROM T");
    rows.next();
    rows.updateInt("a", 10);
    rows.updateString(2, "ten");
    rows.updateRow();
    rows.next();
    rows.deleteRow();
    fails("HY109", () -> rows.getInt(1));
    rows.next();
    rows.updateInt(1, 99);
    rows.cancelRowUpdates();
    equal(3, rows.getInt(1));
    rows.moveToInsertRow();
    rows.updateInt(1, 4);
    rows.insertRow();
    check(rows.first() && rows.rowUpdated() && rows.getInt("c") == 20);
    equal("10,ten;3,null;4,null", query("SELECT a, b FROM T"));
    run("DELETE FROM T WHERE a = 10");
    rows.updateNull(2);
    fails("HY109", rows::updateRow);
    ResultSet totals = editing.executeQuery("SELECT SUM(a) FROM T");
    check(totals.getConcurrency() == CONCUR_READ_ONLY && editing.getWarnings() != null && totals.next());
    fails("HYC00", totals::deleteRow);
  }

  public void updatesWhereCurrentOf() throws Exception {
    run("CREATE TABLE T (a INT)", "INSERT INTO T VALUES (1), (2)");
    statement.setCursorName("mine");
    ResultSet rows = statement.executeQuery("SELECT a FROM T FOR UPDATE");
    check(rows.next() && rows.next());
    run("UPDATE T SET a = 7 WHERE CURRENT OF " + rows.getCursorName());
    equal("1;7", query("SELECT a FROM T"));
  }

  public void leavesARowThatAnotherHasChanged() throws Exception {
    run("CREATE TABLE T (a INT)", "INSERT INTO T VALUES (1)");
    ResultSet rows = db.createStatement(TYPE_FORWARD_ONLY, CONCUR_UPDATABLE).executeQuery("SELECT a FROM T");
    check(rows.next());
    connect("").createStatement().execute("UPDATE T SET a = 5");
    rows.updateInt(1, 2);
    fails("01001", rows::updateRow);
    fails("01001", rows::deleteRow);
    rows.refreshRow();
    rows.updateInt(1, rows.getInt(1) + 1);
    rows.updateRow();
    equal("6", query("SELECT a FROM T"));
  }

  public void locksForUpdateUntilPastTheLastRow() throws Exception {
    run("CREATE TABLE T (a INT)", "INSERT INTO T VALUES (1)");
    ResultSet rows = row("SELECT a FROM T FOR UPDATE");
    Statement hasty = connect("LockTimeout=0").createStatement();
    fails("HYT00", () -> hasty.execute("UPDATE T SET a = 5"));
    check(!rows.next());
    equal(1, connect("").createStatement().executeUpdate("UPDATE T SET a = 5"));
  }

  public void describesColumns() throws Exception {
    ResultSet rows = row("SELECT Id AS n, Words, Amount + 1 AS more, ROWID FROM Kinds");
    ResultSetMetaData about = rows.getMetaData();
    equal("n Id Kinds", about.getColumnLabel(1) + " " + about.getColumnName(1) + " " + about.getTableName(1));
    check(about.isNullable(1) == 0 && about.getPrecision(2) == 40 && about.isWritable(2) && about.isAutoIncrement(4));
    check(about.isReadOnly(3) && about.getTableName(3).isEmpty() && rows.findColumn("ID") == 1);
    fails("42S22", () -> rows.getString("nothing"));
    fails("07009", () -> rows.getString(5));
    ResultSet all = row("SELECT * FROM Kinds");
    for (int at = 1; at <= all.getMetaData().getColumnCount(); at++) {
      equal(all.getMetaData().getColumnClassName(at), all.getObject(at).getClass().getName());
    }
  }
}
