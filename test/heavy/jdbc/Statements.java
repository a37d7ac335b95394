import java.sql.*;
import java.util.*;
import java.util.concurrent.*;

public final class Statements extends Checks {
  public Statements() throws SQLException {}

  public void givesOneResultOrOneCount() throws Exception {
    equal(0, statement.executeUpdate("CREATE TABLE T (a INT)"));
    check(!statement.execute("INSERT INTO T VALUES (1), (2)"));
    equal(2, statement.getUpdateCount());
    check(!statement.getMoreResults() && statement.getUpdateCount() == -1);
    check(statement.execute("SELECT a FROM T") && statement.getUpdateCount() == -1);
    ResultSet first = statement.getResultSet();
    statement.closeOnCompletion();
    ResultSet second = statement.executeQuery("SELECT a FROM T");
    check(first.isClosed() && !statement.isClosed());
    second.close();
    fails("HY010", () -> statement.execute("SELECT 1"));
  }

  public void closesOnCompletionOnlyWithItsLastResult() throws Exception {
    run("CREATE TABLE T (a INT)");
    statement.closeOnCompletion();
    ResultSet rows = statement.executeQuery("SELECT 1");
    statement.getGeneratedKeys().close();
    check(rows.next());
    statement.executeUpdate("INSERT INTO T VALUES (1)", Statement.RETURN_GENERATED_KEYS);
    ResultSet first = statement.getGeneratedKeys();
    statement.getGeneratedKeys().close();
    check(first.next());
    first.close();
    check(statement.isClosed());
  }

  public void takesTheLimitEscape() throws Exception {
    equal("1;2", query(countTo(9) + "i FROM n {limit 2}"));
    equal("6;5", query(countTo(9) + "i FROM n ORDER BY i DESC {LIMIT 2 OFFSET 3}"));
  }

  public void refusesTheWrongKindBeforeRunningIt() throws Exception {
    run("CREATE TABLE T (a INT)");
    fails("07005", () -> statement.executeQuery("INSERT INTO T VALUES (1)"));
    fails("07005", () -> statement.executeUpdate("SELECT a FROM T"));
    equal("0", query("SELECT COUNT(*) FROM T"));
  }

  public void throwsTheFittingClassWithFileMakersCode() throws Exception {
    run("CREATE TABLE T (a INT PRIMARY KEY)", "INSERT INTO T VALUES (1)");
    SQLException syntax = fails(SQLSyntaxErrorException.class, "42000", () -> run("SELEC"));
    check(syntax.getErrorCode() == 8310 && syntax.getMessage().startsWith("FQL0001/(1:1)"));
    equal(8309, fails(SQLSyntaxErrorException.class, "42S02", () -> run("SELECT * FROM nowhere")).getErrorCode());
    fails(SQLIntegrityConstraintViolationException.class, "23000", () -> run("INSERT INTO T VALUES (1)"));
    fails(SQLDataException.class, "22012", () -> run("SELECT a / 0 FROM T"));
    fails(SQLFeatureNotSupportedException.class, "HYC00", () -> db.prepareCall("{call x}"));
    equal("1", query("SELECT a FROM T"));
  }

  public void givesWarnings() throws Exception {
    statement.execute("CREATE TABLE T (a INT FOREIGN KEY REFERENCES Kinds (Id))");
    check(statement.getWarnings().getSQLState().startsWith("01"));
    statement.execute("DROP TABLE T");
    equal(null, statement.getWarnings());
  }

  public void describesAndChecksParameters() throws Exception {
    PreparedStatement select = db.prepareStatement("SELECT Id AS n FROM Kinds WHERE Words = ? OR Born > ?");
    ParameterMetaData parameters = select.getParameterMetaData();
    equal(2, parameters.getParameterCount());
    equal(Types.DATE, parameters.getParameterType(2));
    equal("java.lang.String", parameters.getParameterClassName(1));
    equal("n", select.getMetaData().getColumnLabel(1));
    fails("07002", select::executeQuery);
    select.setString(2, "9999-12-31");
    fails("07002", select::executeQuery);
    select.setString(1, "plain");
    equal("1", text(select.executeQuery()));
    select.setInt(3, 0);
    fails("07002", select::executeQuery);
    fails("07009", () -> select.setInt(0, 0));
    fails("HY010", () -> select.executeQuery("SELECT 1"));
    PreparedStatement none = db.prepareStatement("SELECT 1");
    none.setInt(1, 1);
    fails("07002", none::executeQuery);
  }

  public void followsASchemaThatChanges() throws Exception {
    run("CREATE TABLE T (a INT)", "INSERT INTO T VALUES (1)");
    PreparedStatement select = db.prepareStatement("SELECT * FROM T");
    equal("1", text(select.executeQuery()));
    connect("").createStatement().execute("ALTER TABLE T ADD b VARCHAR");
    equal("1,null", text(select.executeQuery()));
    run("DROP TABLE T");
    fails("42S02", select::executeQuery);
    run("CREATE TABLE T (c DATE)");
    equal(Types.DATE, select.executeQuery().getMetaData().getColumnType(1));
  }

  public void outlastsAProgramThatNeverClosesStatements() throws Exception {
    for (int count = 0; count < 10_200; count++) equal(count, row("SELECT " + count).getInt(1));
  }

  public void runsBatches() throws Exception {
    run("CREATE TABLE T (a INT PRIMARY KEY, b VARCHAR)");
    PreparedStatement insert = db.prepareStatement("INSERT INTO T VALUES (?, ?)", Statement.RETURN_GENERATED_KEYS);
    char[] filler = new char[3000];
    Arrays.fill(filler, 'x');
    for (int a = 1; a <= 2001; a++) {
      insert.setInt(1, a);
      insert.setString(2, new String(filler));
      insert.addBatch();
    }
    check(Arrays.stream(insert.executeBatch()).filter(count -> count == 1).count() == 2001);
    equal(query("SELECT ROWID FROM T ORDER BY a"), text(insert.getGeneratedKeys()));
    equal(0, insert.executeBatch().length);
    PreparedStatement delete = db.prepareStatement("DELETE FROM T WHERE a > ?");
    for (int least : new int[] {1000, 5000, 2}) {
      delete.setInt(1, least);
      delete.addBatch();
    }
    equal(new long[] {1001, 0, 998}, delete.executeLargeBatch());
  }

  public void saysWhatAFailedBatchKept() throws Exception {
    run("CREATE TABLE T (a INT PRIMARY KEY, b INT)");
    PreparedStatement insert = db.prepareStatement("INSERT INTO T VALUES (?, 0)");
    for (int a : new int[] {1, 2, 1}) {
      insert.setInt(1, a);
      insert.addBatch();
    }
    BatchUpdateException failure = fails(BatchUpdateException.class, "23000", insert::executeBatch);
    equal(new int[] {-3, -3, -3}, failure.getUpdateCounts());
    check(failure.getMessage().contains("set 3"));
    PreparedStatement narrow = db.prepareStatement("INSERT INTO T VALUES (?, ?)");
    for (int a = 0; a < 600; a++) {
      narrow.setInt(1, a);
      narrow.addBatch();
    }
    fails(BatchUpdateException.class, "07002", narrow::executeBatch);
    for (int a : new int[] {5, 5, 6}) statement.addBatch("INSERT INTO T VALUES (" + a + ", 0)");
    equal(new int[] {1}, fails(BatchUpdateException.class, "23000", statement::executeBatch).getUpdateCounts());
    equal("5", query("SELECT a FROM T"));
  }

  public void givesGeneratedKeys() throws Exception {
    run("CREATE TABLE T (\"a \"\"b\" VARCHAR DEFAULT 'made', Id INT AUTO_INCREMENT)", "INSERT INTO T (Id) VALUES (40)");
    equal(2, statement.executeUpdate("INSERT INTO T (Id) VALUES (NULL), (NULL)", Statement.RETURN_GENERATED_KEYS));
    equal("41;42", text(statement.getGeneratedKeys(), "Id"));
    String insert = "INSERT INTO T DEFAULT VALUES";
    check(!statement.execute(insert, new String[] {"rowid", "a \"b"}));
    equal("4,made", text(statement.getGeneratedKeys()));
    statement.executeUpdate(insert, new int[] {2, 1});
    equal("44,made", text(statement.getGeneratedKeys()));
    statement.executeUpdate(insert);
    equal("", text(statement.getGeneratedKeys()));
    fails("42S22", () -> statement.executeUpdate(insert, new String[] {"nothing"}));
    fails("42S22", () -> statement.executeUpdate(insert, new int[] {3}));
    statement.executeUpdate("INSERT INTO T (Id) SELECT Id FROM Kinds WHERE Id < 0", Statement.RETURN_GENERATED_KEYS);
    equal("", text(statement.getGeneratedKeys()));
    equal(6, statement.executeUpdate("UPDATE T SET Id = Id", Statement.RETURN_GENERATED_KEYS));
    Statement strict = connect("Dialect=FileMaker&user=clerk").createStatement();
    strict.executeUpdate("INSERT INTO T (Id) VALUES (77)", Statement.RETURN_GENERATED_KEYS);
    equal("77", text(strict.getGeneratedKeys()));
  }

  public void timesOut() throws Exception {
    statement.setQueryTimeout(1);
    fails(SQLTimeoutException.class, "HYT00", () -> statement.executeQuery(ENDLESS + "COUNT(*) FROM n"));
    equal("1", query("SELECT 1"));
  }

  public void cancelsFromAnotherThread() throws Exception {
    ExecutorService worker = Executors.newSingleThreadExecutor();
    Connection secure = connect("LocalSSL=Yes&ServerFingerprint=" + Runner.ask("fingerprint"));
    try {
      for (Connection connection : new Connection[] {db, secure}) {
        Statement endless = connection.createStatement();
        FutureTask<?> query = new FutureTask<>(() -> fails("HY008", () -> endless.execute(ENDLESS + "MAX(i) FROM n")));
        worker.execute(query);
        for (int tries = 0; tries < 1000 && !query.isDone(); tries++, Thread.sleep(50)) endless.cancel();
        query.get(1, TimeUnit.SECONDS);
        endless.cancel();
        equal("1", text(endless.executeQuery("SELECT 1")));
      }
    } finally {
      worker.shutdownNow();
    }
  }

  public void sharesAConnectionBetweenThreads() throws Exception {
    ExecutorService threads = Executors.newFixedThreadPool(4);
    List<Future<String>> lasts = new ArrayList<>();
    for (int task = 0; task < 12; task++) {
      String sql = countTo(20_000) + "i + " + task % 2 + " FROM n";
      lasts.add(threads.submit(() -> query(sql)));
    }
    threads.shutdown();
    for (int task = 0; task < 12; task++) {
      String[] values = lasts.get(task).get().split(";");
      equal(20_000, values.length);
      for (int at = 0; at < values.length; at++) equal(at + 1 + task % 2, Integer.valueOf(values[at]));
    }
  }
}
