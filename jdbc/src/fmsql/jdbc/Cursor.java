package fmsql.jdbc;

import fmsql.jdbc.Slots.Slot;
import fmsql.jdbc.wire.*;
import java.sql.SQLException;
import java.util.*;

/** A place in a result, and the batch of rows around it. */
final class Cursor {
  /** Sends a request on the cursor's behalf. */
  interface Link {
    Reply ask(Request request) throws SQLException;
  }

  final List<Column> columns;
  final boolean isKeyed;
  final int statementId;
  /** -1 unless it is scrollable. */
  final long total;

  private final Channel channel;
  private final Link link;
  private final Deque<Batch> ahead = new ArrayDeque<>();
  /** Null once the engine has closed its side. */
  private Slot slot;
  private Batch batch;
  /** Rows count from 0 here, and -1 is before the first. */
  private long first;
  private long position = -1;
  private boolean isAllFetched;
  /** Those of FOR UPDATE in autocommit. */
  private boolean hasLocks;
  private SQLException failure;

  Cursor(Channel channel, Link link, Slot slot, Reply reply) {
    this.channel = channel;
    this.link = link;
    this.slot = slot;
    columns = reply.columns;
    isKeyed = reply.keyed;
    statementId = slot.id;
    total = reply.total;
    batch = reply.batch;
    hasLocks = reply.locks;
    noteEnd(reply);
    if (total == batch.count && !isKeyed) close();
  }

  /** One with no columns and no rows. */
  Cursor() { this(Collections.emptyList()); }

  private Cursor(List<Column> columns) {
    this.columns = columns;
    channel = null;
    link = null;
    isKeyed = false;
    statementId = 0;
    total = -1;
    batch = Batch.EMPTY;
    isAllFetched = true;
  }

  long position() { return position; }

  boolean isOnRow() { return position >= first && position < first + batch.count; }

  boolean isEmpty() { return total < 0 ? first + batch.count == 0 && ahead.isEmpty() : total == 0; }

  Object value(int column) { return batch.value((int) (position - first), column); }

  /** The current row's ROWID, or null. */
  Object key() { return isKeyed && isOnRow() ? value(columns.size()) : null; }

  /** A request about the engine's side, which a keyed cursor keeps until it is closed. */
  Request request(String op) { return new Request(op).with("statement", statementId).knowing(columns); }

  Reply ask(Request request) throws SQLException { return link.ask(request); }

  boolean next() throws SQLException {
    if (total >= 0) return moveTo(position + 1);
    if (position + 1 >= first + batch.count) {
      long end = first + batch.count;
      // If the fetch fails, the last row must not seem to be the current one.
      position = end;
      if (!hasBatchAhead()) {
        unlock();
        return false;
      }
      first = end;
      batch = ahead.remove();
    } else {
      position++;
    }
    return true;
  }

  boolean isLast() throws SQLException {
    if (total >= 0) return isOnRow() && position == total - 1;
    return isOnRow() && position == first + batch.count - 1 && !hasBatchAhead();
  }

  /** For a scrollable cursor. */
  boolean moveTo(long target) throws SQLException {
    position = Math.max(-1, Math.min(target, total));
    if (position >= 0 && position < total && !isOnRow()) {
      Reply reply = fetch(position);
      first = reply.first;
      batch = reply.batch;
    }
    return isOnRow();
  }

  /** Reads all the rows, so that the host need not keep them. */
  Cursor drained() throws SQLException {
    while (!isAllFetched) fetchAhead();
    return this;
  }

  /** Puts another's rows after this one's. Both are drained, unread, and have the same number of columns. */
  void append(Cursor other) {
    if (other.batch.count > 0) ahead.add(other.batch);
    ahead.addAll(other.ahead);
  }

  /** Of one that is drained and unread. */
  Cursor copy() {
    Cursor copy = new Cursor(columns);
    copy.append(this);
    return copy;
  }

  void close() { giveSlotBack(true); }

  private boolean hasBatchAhead() throws SQLException {
    while (ahead.isEmpty() && !isAllFetched) fetchAhead();
    return !ahead.isEmpty();
  }

  private void fetchAhead() throws SQLException {
    Reply reply = fetch(null);
    if (reply.batch.count > 0) ahead.add(reply.batch);
    noteEnd(reply);
  }

  /** After an error every later fetch fails too, so that a result is never cut short in silence. */
  private synchronized Reply fetch(Long target) throws SQLException {
    if (failure != null) throw failure;
    if (slot == null) throw Errors.of("24000", "The result set is closed.");
    try {
      Reply reply = link.ask(request("fetch").with("position", target));
      if (reply.keyed == isKeyed && reply.columns.size() == columns.size()) return reply;
      channel.close();
      throw Errors.linkFailure("The reply is malformed: its rows are not those of the result.", null);
    } catch (SQLException error) {
      failure = error;
      if (!isKeyed) close();
      throw error;
    }
  }

  private synchronized void unlock() {
    if (hasLocks && slot != null) channel.tell(request("close").with("locksOnly", true));
    hasLocks = false;
  }

  private void noteEnd(Reply reply) {
    isAllFetched = reply.done;
    if (reply.done && total < 0 && !isKeyed) giveSlotBack(false);
  }

  /** Another thread may close the result while this one reads its end. A slot must go back only once. */
  private synchronized void giveSlotBack(boolean isOpenInEngine) {
    if (slot == null) return;
    if (isOpenInEngine) channel.tell(request("close"));
    slot.release();
    slot = null;
  }
}
