package fmsql.jdbc;

import fmsql.jdbc.wire.*;
import java.sql.SQLException;
import java.util.*;

/** Changes rows through a keyed cursor, and shows the cursor's own changes in place of the rows that it read. */
final class RowEditor {
  private final Cursor cursor;
  /** Values that are set but not yet sent, by column. */
  private final SortedMap<Integer, Object> pending = new TreeMap<>();
  /** Rows as they were read again, by position. One that is gone has an empty batch. */
  private final Map<Long, Batch> reread = new HashMap<>();
  private final Set<Long> updated = new HashSet<>();
  private boolean isOnInsertRow;

  RowEditor(Cursor cursor) { this.cursor = cursor; }

  boolean isOnInsertRow() { return isOnInsertRow; }

  boolean isUpdated() { return updated.contains(cursor.position()); }

  boolean isDeleted() { return reread.get(cursor.position()) == Batch.EMPTY; }

  Object value(int column) throws SQLException {
    if (isOnInsertRow || pending.containsKey(column)) return pending.get(column);
    checkOnRow();
    return valueAsRead(column);
  }

  private Object valueAsRead(int column) {
    Batch row = reread.get(cursor.position());
    return row == null ? cursor.value(column) : row.value(0, column);
  }

  void set(int column, Object value) throws SQLException {
    if (!isOnInsertRow) checkOnRow();
    pending.put(column, value);
  }

  /** Call it before the cursor moves. */
  void leaveRow() {
    switchRow(false);
    if (cursor.total >= 0) return;
    reread.clear();
    updated.clear();
  }

  void switchRow(boolean toInsertRow) {
    pending.clear();
    isOnInsertRow = toInsertRow;
  }

  void insert() throws SQLException {
    if (!isOnInsertRow) throw Errors.of("24000", "Call moveToInsertRow before insertRow.");
    sendPending(cursor.request("row").with("action", "add"));
  }

  void update() throws SQLException {
    Request request = onRow("update");
    if (pending.isEmpty()) return;
    checkUnchanged();
    Batch row = checkMade(sendPending(request.with("refresh", true))).batch;
    updated.add(cursor.position());
    // Read in a later request, the row could have another's change, which the next update would then overwrite.
    if (row == null) refresh();
    else reread.put(cursor.position(), row);
  }

  void delete() throws SQLException {
    checkUnchanged();
    checkMade(cursor.ask(onRow("delete")));
    pending.clear();
    reread.put(cursor.position(), Batch.EMPTY);
  }

  void refresh() throws SQLException {
    Batch row = cursor.ask(onRow("refresh")).batch;
    pending.clear();
    reread.put(cursor.position(), row == null || row.count == 0 ? Batch.EMPTY : row);
  }

  void cancel() throws SQLException {
    checkNotOnInsertRow();
    pending.clear();
  }

  private Reply sendPending(Request request) throws SQLException {
    Packer values = new Packer().addAll(new ArrayList<>(pending.values()));
    Reply reply = cursor.ask(request.with("columns", new ArrayList<>(pending.keySet())).withRows(values));
    pending.clear();
    return reply;
  }

  private Request onRow(String action) throws SQLException {
    checkNotOnInsertRow();
    checkOnRow();
    return cursor.request("row").with("action", action).with("key", cursor.key());
  }

  private void checkNotOnInsertRow() throws SQLException {
    if (isOnInsertRow) throw Errors.of("24000", "The cursor is on the insert row. Call moveToCurrentRow.");
  }

  private void checkOnRow() throws SQLException {
    if (!cursor.isOnRow()) throw FmsqlResultSet.notOnRow();
    if (isDeleted()) throw Errors.of("HY109", "The row has been deleted.");
  }

  /** The engine makes the change that follows only if the row is still as it was read here. */
  private void checkUnchanged() throws SQLException {
    Batch row = cursor.ask(onRow("refresh")).batch;
    if (row == null || row.count == 0) throw Errors.of("HY109", "The row was deleted after it was read.");
    for (int column = 0; column < cursor.columns.size(); column++) {
      boolean isSame = Objects.deepEquals(row.value(0, column), valueAsRead(column));
      if (!isSame && cursor.columns.get(column).writable) throw conflict();
    }
  }

  private static Reply checkMade(Reply reply) throws SQLException {
    if (reply.affected == 0) throw conflict();
    return reply;
  }

  private static SQLException conflict() {
    return Errors.of("01001", "The row was changed after it was read, so it is left alone. Call refreshRow first.");
  }
}
