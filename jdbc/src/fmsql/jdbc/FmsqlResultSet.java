package fmsql.jdbc;

import fmsql.jdbc.wire.Errors;
import java.sql.*;
import java.time.LocalDateTime;
import java.util.*;

/** A result, of which one batch of rows is in memory at a time. */
public final class FmsqlResultSet extends ColumnUpdaters {
  private final FmsqlConnection connection;
  /** Null for a catalog's result. */
  private final FmsqlStatement statement;
  private final Cursor cursor;
  private final FmsqlResultSetMetaData metaData;
  private int holdability = HOLD_CURSORS_OVER_COMMIT;
  private int maxFieldSize;
  private int fetchSize;
  private int fetchDirection = FETCH_FORWARD;
  private String cursorName;
  /** Null unless it is updatable. */
  private RowEditor editor;
  private volatile boolean closed;
  private boolean wasNull;
  private SQLWarning warnings;

  /** A result of generated keys or of a catalog call, to which a statement's options do not apply. */
  FmsqlResultSet(FmsqlConnection connection, FmsqlStatement statement, Cursor cursor) {
    this.connection = connection;
    this.statement = statement;
    this.cursor = cursor;
    metaData = new FmsqlResultSetMetaData(cursor.columns);
  }

  static FmsqlResultSet ofQuery(FmsqlStatement statement, Cursor cursor) {
    FmsqlResultSet result = new FmsqlResultSet(statement.connection, statement, cursor);
    result.holdability = statement.kind.holdability;
    result.maxFieldSize = statement.maxFieldSize;
    result.fetchSize = statement.fetchSize;
    if (cursor.isKeyed) {
      result.cursorName = statement.cursorName != null ? statement.cursorName : "SQL_CUR" + cursor.statementId;
      if (statement.kind.isUpdatable) result.editor = new RowEditor(cursor);
    } else if (statement.kind.isUpdatable) {
      statement.warn(new SQLWarning("The result is read-only, as its rows are not those of one table.", "01S02"));
    }
    if (cursor.isKeyed || result.holdability == CLOSE_CURSORS_AT_COMMIT)
      statement.connection.watchedResults.add(result);
    return result;
  }

  // Values

  @Override
  Object get(int index) throws SQLException {
    checkOpen();
    metaData.column(index);
    if (editor == null && !cursor.isOnRow()) throw notOnRow();
    Object value = editor == null ? cursor.value(index - 1) : editor.value(index - 1);
    wasNull = value == null;
    return maxFieldSize == 0 ? value : shortened(value);
  }

  private Object shortened(Object value) {
    if (value instanceof byte[]) return Arrays.copyOf((byte[]) value, Math.min(((byte[]) value).length, maxFieldSize));
    if (!(value instanceof String) || ((String) value).length() <= maxFieldSize) return value;
    String text = (String) value;
    return text.substring(0, Character.isLowSurrogate(text.charAt(maxFieldSize)) ? maxFieldSize - 1 : maxFieldSize);
  }

  static SQLException notOnRow() {
    return Errors.of("24000", "The cursor is not on a row. Call next, and check what it returns.");
  }

  @Override
  int typeOf(int index) {
    return cursor.columns.get(index - 1).type;
  }

  @Override
  void warnOfSkippedTime(LocalDateTime moment) {
    String remedy = "so its Timestamp is later. Read it as a LocalDateTime, or with a Calendar in UTC.";
    warnings = new SQLWarning("The time zone's clocks skipped " + moment + ", " + remedy, "01000");
  }

  @Override
  public boolean wasNull() throws SQLException {
    return ifOpen(wasNull);
  }

  @Override
  public int findColumn(String label) throws SQLException {
    return ifOpen(metaData).find(label);
  }

  @Override
  public ResultSetMetaData getMetaData() throws SQLException {
    return ifOpen(metaData);
  }

  // Moving

  @Override
  public boolean next() throws SQLException {
    leaveRow();
    return cursor.next();
  }

  @Override
  public boolean previous() throws SQLException {
    return relative(-1);
  }

  @Override
  public boolean first() throws SQLException {
    return scrollTo(0);
  }

  @Override
  public boolean last() throws SQLException {
    return scrollTo(cursor.total - 1);
  }

  @Override
  public void beforeFirst() throws SQLException {
    scrollTo(-1);
  }

  @Override
  public void afterLast() throws SQLException {
    scrollTo(cursor.total);
  }

  @Override
  public boolean absolute(int row) throws SQLException {
    return scrollTo(row < 0 ? cursor.total + row : row - 1);
  }

  @Override
  public boolean relative(int rows) throws SQLException {
    return scrollTo(cursor.position() + rows);
  }

  private boolean scrollTo(long position) throws SQLException {
    checkScrollable();
    leaveRow();
    return cursor.moveTo(position);
  }

  private void checkScrollable() throws SQLException {
    if (getType() != TYPE_FORWARD_ONLY) return;
    throw Errors.of("HY106", "The result only goes forward. Create its statement with TYPE_SCROLL_INSENSITIVE.");
  }

  private void leaveRow() throws SQLException {
    checkOpen();
    warnings = null;
    if (editor != null) editor.leaveRow();
  }

  @Override
  public int getRow() throws SQLException {
    return ifOpen(cursor).isOnRow() ? StatementOptions.narrow(cursor.position() + 1) : 0;
  }

  @Override
  public boolean isFirst() throws SQLException {
    return getRow() == 1;
  }

  @Override
  public boolean isLast() throws SQLException {
    return ifOpen(cursor).isLast();
  }

  @Override
  public boolean isBeforeFirst() throws SQLException {
    return !ifOpen(cursor).isEmpty() && cursor.position() < 0;
  }

  @Override
  public boolean isAfterLast() throws SQLException {
    return !ifOpen(cursor).isEmpty() && cursor.position() >= 0 && !cursor.isOnRow();
  }

  // Changing

  private RowEditor editor() throws SQLException {
    if (ifOpen(editor) != null) return editor;
    throw Errors.unsupported("changing a read-only result. Query one table with CONCUR_UPDATABLE");
  }

  @Override
  void set(int index, Object value) throws SQLException {
    metaData.column(index);
    editor().set(index - 1, value);
  }

  @Override
  public void insertRow() throws SQLException {
    editor().insert();
  }

  @Override
  public void updateRow() throws SQLException {
    editor().update();
  }

  @Override
  public void deleteRow() throws SQLException {
    editor().delete();
  }

  @Override
  public void refreshRow() throws SQLException {
    editor().refresh();
  }

  @Override
  public void cancelRowUpdates() throws SQLException {
    editor().cancel();
  }

  @Override
  public void moveToInsertRow() throws SQLException {
    editor().switchRow(true);
  }

  @Override
  public void moveToCurrentRow() throws SQLException {
    if (editor().isOnInsertRow()) editor.switchRow(false);
  }

  @Override
  public boolean rowInserted() throws SQLException {
    return ifOpen(false);
  }

  @Override
  public boolean rowUpdated() throws SQLException {
    return ifOpen(editor) != null && editor.isUpdated();
  }

  @Override
  public boolean rowDeleted() throws SQLException {
    return ifOpen(editor) != null && editor.isDeleted();
  }

  @Override
  public String getCursorName() throws SQLException {
    if (ifOpen(cursorName) == null) throw Errors.of("34000", "The result has no cursor name. Select FOR UPDATE.");
    return cursorName;
  }

  /** Tells the engine where this cursor is, for WHERE CURRENT OF. */
  void addPosition(List<Object> positions) {
    if (cursorName == null) return;
    Map<String, Object> position = new HashMap<>();
    position.put("name", cursorName);
    position.put("statement", cursor.statementId);
    Object key = cursor.key();
    if (key != null) position.put("key", key);
    positions.add(position);
  }

  // Settings

  @Override
  public Statement getStatement() throws SQLException {
    return ifOpen(statement);
  }

  @Override
  public int getType() throws SQLException {
    return ifOpen(cursor.total < 0 ? TYPE_FORWARD_ONLY : TYPE_SCROLL_INSENSITIVE);
  }

  @Override
  public int getConcurrency() throws SQLException {
    return ifOpen(editor == null ? CONCUR_READ_ONLY : CONCUR_UPDATABLE);
  }

  @Override
  public int getHoldability() throws SQLException {
    return ifOpen(holdability);
  }

  @Override
  public int getFetchDirection() throws SQLException {
    return ifOpen(fetchDirection);
  }

  @Override
  public int getFetchSize() throws SQLException {
    return ifOpen(fetchSize);
  }

  @Override
  public SQLWarning getWarnings() throws SQLException {
    return ifOpen(warnings);
  }

  @Override
  public void clearWarnings() throws SQLException {
    warnings = ifOpen(null);
  }

  @Override
  public void setFetchDirection(int direction) throws SQLException {
    if (ResultKind.checkDirection(direction) != FETCH_FORWARD) checkScrollable();
    fetchDirection = ifOpen(direction);
  }

  /** The size of the batches was settled when the statement ran. */
  @Override
  public void setFetchSize(int rows) throws SQLException {
    if (rows < 0) throw Errors.badArgument("A fetch size cannot be negative.");
    fetchSize = ifOpen(rows);
  }

  // Closing

  @Override
  public boolean isClosed() {
    return closed || connection.isClosed() || statement != null && statement.isClosed();
  }

  @Override
  public void close() throws SQLException {
    boolean wasOpen = !closed;
    release();
    if (statement != null && wasOpen) statement.noteClosed(this);
  }

  void endTransaction() throws SQLException {
    if (holdability == CLOSE_CURSORS_AT_COMMIT) close();
  }

  void release() {
    closed = true;
    connection.watchedResults.remove(this);
    cursor.close();
  }

  private void checkOpen() throws SQLException {
    if (!isClosed()) return;
    connection.channel.checkOpen();
    throw Errors.of("24000", "The result set is closed.");
  }

  private <T> T ifOpen(T value) throws SQLException {
    checkOpen();
    return value;
  }
}
