package fmsql.jdbc;

import fmsql.jdbc.Slots.Slot;
import fmsql.jdbc.wire.*;
import java.sql.*;
import java.util.*;

/** Runs SQL, and holds what the last run gave. Another thread may call {@link #cancel} or {@link #close}. */
public class FmsqlStatement extends StatementOptions {
  /** What a run must give, in the protocol's words. The engine refuses anything else before running it. */
  static final String ROWS = "rows";
  static final String COUNT = "count";

  /** The engine keeps the time itself. A host that is silent for this much longer is lost. */
  private static final int GRACE_MS = 20_000;

  private final List<String> batch = new ArrayList<>();
  private volatile boolean closed;
  private volatile boolean cancelled;
  private volatile FmsqlResultSet result;
  private long updateCount = -1;
  private Cursor keys;
  /** The result sets of the last run's generated keys that are still open. */
  private final List<ResultSet> keysResults = new ArrayList<>();
  private SQLWarning warnings;

  FmsqlStatement(FmsqlConnection connection, ResultKind kind) { super(connection, kind); }

  /** Ends what the last run left. */
  final void reset() throws SQLException {
    checkOpen();
    cancelled = false;
    dropResult();
    warnings = null;
    keys = null;
    keysResults.clear();
  }

  final Request request(String expected, List<?> keyColumns) {
    return new Request("execute")
        .with("expects", expected)
        .with("keys", keyColumns)
        .with("timeout", timeoutSeconds == 0 ? null : timeoutSeconds)
        .with("maxRows", maxRows == 0 ? null : maxRows)
        .with("batchRows", fetchSize == 0 ? null : fetchSize)
        .with("scrollable", kind.isScrollable ? true : null)
        .with("keyed", kind.isUpdatable ? true : null)
        .with("cursors", namedCursors());
  }

  final Reply run(String sql, Request request) throws SQLException {
    if (sql == null) throw Errors.of("HY009", "The SQL is null.");
    checkNotCancelled();
    Slot slot = connection.slots.take(sql);
    Reply reply = slot.start(connection.channel, supervised(request), sql);
    warnings = Errors.chain(warnings, reply.warnings);
    Cursor cursor = reply.batch == null ? null : new Cursor(connection.channel, this::ask, slot, reply);
    if (cursor != null && reply.affected < 0) {
      result = FmsqlResultSet.ofQuery(this, cursor);
      if (closed) dropResult();
      return reply;
    }
    updateCount = Math.max(reply.affected, 0);
    if (cursor != null) addKeys(cursor);
    return reply;
  }

  private void addKeys(Cursor cursor) throws SQLException {
    cursor.drained();
    if (keys == null || keys.columns.size() != cursor.columns.size()) keys = cursor;
    else keys.append(cursor);
  }

  /** For a cursor. A cancel that came while the statement was idle has no bearing on its rows. */
  private Reply ask(Request request) throws SQLException {
    if (closed) checkNotCancelled();
    return connection.channel.ask(supervised(request));
  }

  private Request supervised(Request request) {
    return request.ownedBy(this).within(timeoutSeconds == 0 ? 0 : 1000L * timeoutSeconds + GRACE_MS);
  }

  /** A cancel may come between two requests of one run, when the engine has nothing to stop. */
  private void checkNotCancelled() throws SQLException {
    if (cancelled) throw Errors.of("HY008", 1, "The statement was cancelled.");
  }

  private List<Object> namedCursors() {
    if (connection.watchedResults.isEmpty()) return null;
    List<Object> positions = new ArrayList<>();
    for (FmsqlResultSet open : connection.watchedResults) open.addPosition(positions);
    return positions;
  }

  private void dropResult() {
    FmsqlResultSet last = result;
    result = null;
    updateCount = -1;
    if (last != null) last.release();
  }

  final void noteClosed(FmsqlResultSet closedResult) throws SQLException {
    boolean isOfLastRun = keysResults.remove(closedResult) || closedResult == result;
    FmsqlResultSet rows = result;
    if (closesOnCompletion && isOfLastRun && keysResults.isEmpty() && (rows == null || rows.isClosed())) close();
  }

  /** A prepared statement refuses the methods that take SQL. */
  void checkTakesSql() throws SQLException { checkOpen(); }

  private void runText(String sql, String expected, List<?> keyColumns) throws SQLException {
    checkTakesSql();
    reset();
    run(sql, request(expected, keyColumns));
  }

  private boolean runAny(String sql, List<?> keyColumns) throws SQLException {
    runText(sql, null, keyColumns);
    return getResultSet() != null;
  }

  private long runChange(String sql, List<?> keyColumns) throws SQLException {
    runText(sql, COUNT, keyColumns);
    return updateCount;
  }

  @Override
  public ResultSet executeQuery(String sql) throws SQLException {
    runText(sql, ROWS, null);
    return queryResult();
  }

  final ResultSet queryResult() throws SQLException {
    ResultSet rows = getResultSet();
    if (rows == null) throw Errors.of("07005", "The statement gave no rows. Run it with execute or executeUpdate.");
    return rows;
  }

  @Override
  public boolean execute(String sql) throws SQLException {
    return runAny(sql, null);
  }

  @Override
  public boolean execute(String sql, int wanted) throws SQLException {
    return runAny(sql, Keys.of(wanted));
  }

  @Override
  public boolean execute(String sql, int[] wanted) throws SQLException {
    return runAny(sql, Keys.of(wanted));
  }

  @Override
  public boolean execute(String sql, String[] wanted) throws SQLException {
    return runAny(sql, Keys.of(wanted));
  }

  @Override
  public int executeUpdate(String sql) throws SQLException {
    return narrow(runChange(sql, null));
  }

  @Override
  public int executeUpdate(String sql, int wanted) throws SQLException {
    return narrow(runChange(sql, Keys.of(wanted)));
  }

  @Override
  public int executeUpdate(String sql, int[] wanted) throws SQLException {
    return narrow(runChange(sql, Keys.of(wanted)));
  }

  @Override
  public int executeUpdate(String sql, String[] wanted) throws SQLException {
    return narrow(runChange(sql, Keys.of(wanted)));
  }

  @Override
  public long executeLargeUpdate(String sql) throws SQLException {
    return runChange(sql, null);
  }

  @Override
  public long executeLargeUpdate(String sql, int wanted) throws SQLException {
    return runChange(sql, Keys.of(wanted));
  }

  @Override
  public long executeLargeUpdate(String sql, int[] wanted) throws SQLException {
    return runChange(sql, Keys.of(wanted));
  }

  @Override
  public long executeLargeUpdate(String sql, String[] wanted) throws SQLException {
    return runChange(sql, Keys.of(wanted));
  }

  @Override
  public void addBatch(String sql) throws SQLException {
    checkTakesSql();
    batch.add(sql);
  }

  @Override
  public void clearBatch() throws SQLException {
    ifOpen(batch).clear();
  }

  @Override
  public int[] executeBatch() throws SQLException {
    return Arrays.stream(executeLargeBatch()).mapToInt(StatementOptions::narrow).toArray();
  }

  /** Stops at the first statement that fails. The exception has the counts of those before it. */
  @Override
  public long[] executeLargeBatch() throws SQLException {
    reset();
    long[] counts = new long[batch.size()];
    int done = 0;
    try {
      for (; done < counts.length; done++)
        counts[done] = Math.max(run(batch.get(done), request(COUNT, null)).affected, 0);
      return counts;
    } catch (SQLException error) {
      throw batchFailure(error, Arrays.copyOf(counts, done));
    } finally {
      batch.clear();
      dropResult();
    }
  }

  static BatchUpdateException batchFailure(SQLException error, long[] counts) {
    BatchUpdateException failure =
        new BatchUpdateException(error.getMessage(), error.getSQLState(), error.getErrorCode(), counts, error);
    failure.setNextException(error);
    return failure;
  }

  @Override
  public ResultSet getResultSet() throws SQLException {
    return ifOpen(result);
  }

  @Override
  public int getUpdateCount() throws SQLException {
    return narrow(getLargeUpdateCount());
  }

  @Override
  public long getLargeUpdateCount() throws SQLException {
    return ifOpen(updateCount);
  }

  @Override
  public boolean getMoreResults() throws SQLException {
    return getMoreResults(CLOSE_CURRENT_RESULT);
  }

  /** A statement has one result at most. */
  @Override
  public boolean getMoreResults(int current) throws SQLException {
    checkOpen();
    if (current == KEEP_CURRENT_RESULT) throw Errors.unsupported("several open results of one statement");
    if (current != CLOSE_CURRENT_RESULT && current != CLOSE_ALL_RESULTS) {
      throw Errors.badArgument(current + " does not say what to do with the current result.");
    }
    dropResult();
    return false;
  }

  @Override
  public ResultSet getGeneratedKeys() throws SQLException {
    checkOpen();
    ResultSet rows = new FmsqlResultSet(connection, this, keys == null ? new Cursor() : keys.copy());
    keysResults.add(rows);
    return rows;
  }

  @Override
  public SQLWarning getWarnings() throws SQLException {
    return ifOpen(warnings);
  }

  @Override
  public void clearWarnings() throws SQLException {
    warnings = ifOpen(null);
  }

  final void warn(SQLWarning warning) { warnings = Errors.chain(warnings, warning); }

  @Override
  public void cancel() throws SQLException {
    checkOpen();
    cancelled = true;
    connection.channel.cancel(this);
  }

  @Override
  public boolean isClosed() {
    return closed || connection.isClosed();
  }

  @Override
  public void close() throws SQLException {
    if (closed) return;
    closed = true;
    cancelled = true;
    connection.channel.cancel(this);
    dropResult();
  }
}
