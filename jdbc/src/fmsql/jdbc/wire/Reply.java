package fmsql.jdbc.wire;

import java.net.ProtocolException;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.util.List;

/** The engine's answer, checked against its request. docs/protocol.md explains the fields. */
public final class Reply {
  public final String database;
  public final List<Column> columns;
  public final List<Column> parameters;
  /** -1 unless the statement changes rows. */
  public final long affected;
  public final long[] counts;
  /** Null unless a cursor was opened or read. */
  public final Batch batch;
  public final boolean done;
  public final boolean keyed;
  public final boolean locks;
  public final long first;
  /** -1 unless the cursor is scrollable. */
  public final long total;
  public final SQLWarning warnings;
  final SQLException error;

  Reply(Request request, byte[] message, byte[] rows) throws ProtocolException {
    Unpacker unpacker = new Unpacker(message);
    Fields fields = new Fields(unpacker.next(0));
    if (!unpacker.isAtEnd()) throw new ProtocolException("bytes follow its message");
    error = fields.has("error") ? errorOf(request, fields.fields("error")) : null;
    warnings = warningsOf(fields);
    database = fields.text("database");
    columns = fields.has("columns") ? Column.listOf(fields.list("columns")) : request.columns;
    parameters = Column.listOf(fields.list("parameters"));
    affected = fields.number("affected", -1);
    counts = fields.numbers("counts");
    done = fields.flag("done");
    keyed = fields.flag("keyed");
    locks = fields.flag("locks");
    first = fields.number("first", 0);
    total = fields.number("total", -1);
    batch = fields.has("rows") ? new Batch(rows, fields.number("rows", 0), columns.size() + (keyed ? 1 : 0)) : null;
    if (error == null && !answers(request, fields)) throw new ProtocolException("it does not answer the request");
  }

  private boolean answers(Request request, Fields fields) {
    if (request.is("connect")) return fields.has("protocol");
    if (request.is("execute") && !fields.has("command")) return false;
    Object sets = request.fields.get("sets");
    if (sets != null && counts.length > (Integer) sets) return false;
    if (batch == null) return !request.is("fetch") && !request.is("catalog");
    Long position = (Long) request.fields.get("position");
    if (position != null) return position >= first && position < first + batch.count;
    // An empty batch that promises more could keep a reader waiting for ever.
    return batch.count > 0 || done || request.is("row");
  }

  private static SQLException errorOf(Request request, Fields error) throws ProtocolException {
    String message = error.text("message");
    if (request.fields.containsKey("sets") && error.has("set")) {
      message += " (Parameter set " + (request.earlierSets + error.number("set", 0) + 1) + ")";
    }
    return Errors.of(error.text("state"), (int) error.number("code", 0), message);
  }

  private static SQLWarning warningsOf(Fields reply) throws ProtocolException {
    SQLWarning all = null;
    for (Object item : reply.list("warnings")) {
      Fields fields = new Fields(item);
      SQLWarning next = new SQLWarning(fields.text("message"), fields.text("state"), (int) fields.number("code", 0));
      all = Errors.chain(all, next);
    }
    return all;
  }
}
