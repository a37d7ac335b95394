package fmsql.jdbc;

import fmsql.jdbc.values.MemoryBlob;
import fmsql.jdbc.values.MemoryClob;
import fmsql.jdbc.wire.*;
import java.sql.*;
import java.util.*;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicInteger;

/** One session on a host. Threads may share it, each with statements of its own. */
public final class FmsqlConnection implements Connection, Unwrappable {
  private static final int PROTOCOL_VERSION = 1;
  private static final int DISCONNECT_MS = 10_000;

  final Channel channel;
  final Slots slots = new Slots();
  /** The open results that have a cursor name, or that end with the transaction. */
  final Set<FmsqlResultSet> watchedResults = ConcurrentHashMap.newKeySet();

  private final String database;
  private final DatabaseMetaData metaData;
  private final boolean isAlwaysReadOnly;
  private final AtomicInteger lastSavepoint = new AtomicInteger();
  private volatile boolean autoCommit = true;
  private volatile boolean readOnly;
  private volatile int isolation = TRANSACTION_READ_COMMITTED;
  private volatile int holdability = ResultSet.HOLD_CURSORS_OVER_COMMIT;
  private SQLWarning warnings;

  private FmsqlConnection(Settings settings, Channel channel, String database) throws SQLException {
    this.channel = channel;
    this.database = database;
    isAlwaysReadOnly = settings.isOn(Property.READ_ONLY);
    metaData = new FmsqlDatabaseMetaData(this, settings.publicUrl());
  }

  static FmsqlConnection open(Settings settings, int loginTimeoutSeconds) throws SQLException {
    int connectMs = settings.connectTimeoutMs(loginTimeoutSeconds);
    int socketMs = settings.number(Property.SOCKET_TIMEOUT);
    Trust trust = settings.trust();
    Channel channel =
        Dialer.dial(settings.host(), settings.port(), settings.isOn(Property.LOCAL_SSL), trust, connectMs);
    try {
      channel.setTimeoutMs(socketMs);
      Request login = new Request("connect").with("protocol", PROTOCOL_VERSION).with("options", settings.forHost());
      Reply reply = channel.ask(login.with("locks", true).within(connectMs));
      FmsqlConnection connection = new FmsqlConnection(settings, channel, reply.database);
      connection.warn(trust.warning());
      connection.warn(reply.warnings);
      return connection;
    } catch (SQLException error) {
      channel.close();
      throw error;
    }
  }

  synchronized void warn(SQLWarning warning) { warnings = Errors.chain(warnings, warning); }

  private <T> T ifOpen(T value) throws SQLException {
    channel.checkOpen();
    return value;
  }

  // Statements

  @Override
  public Statement createStatement() throws SQLException {
    return createStatement(ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_READ_ONLY);
  }

  @Override
  public Statement createStatement(int type, int concurrency) throws SQLException {
    return createStatement(type, concurrency, holdability);
  }

  @Override
  public Statement createStatement(int type, int concurrency, int holding) throws SQLException {
    return new FmsqlStatement(this, kindOf(type, concurrency, holding));
  }

  @Override
  public PreparedStatement prepareStatement(String sql) throws SQLException {
    return prepare(sql, null);
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int keys) throws SQLException {
    return prepare(sql, Keys.of(keys));
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int[] keys) throws SQLException {
    return prepare(sql, Keys.of(keys));
  }

  @Override
  public PreparedStatement prepareStatement(String sql, String[] keys) throws SQLException {
    return prepare(sql, Keys.of(keys));
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int type, int concurrency) throws SQLException {
    return prepareStatement(sql, type, concurrency, holdability);
  }

  @Override
  public PreparedStatement prepareStatement(String sql, int type, int concurrency, int holding) throws SQLException {
    return new FmsqlPreparedStatement(this, kindOf(type, concurrency, holding), sql, null);
  }

  private PreparedStatement prepare(String sql, List<?> keys) throws SQLException {
    ResultKind kind = kindOf(ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_READ_ONLY, holdability);
    return new FmsqlPreparedStatement(this, kind, sql, keys);
  }

  private ResultKind kindOf(int type, int concurrency, int holding) throws SQLException {
    channel.checkOpen();
    if (type == ResultSet.TYPE_SCROLL_SENSITIVE) {
      warn(new SQLWarning("A result does not see later changes, so it is TYPE_SCROLL_INSENSITIVE.", "01S02"));
    }
    return ResultKind.of(type, concurrency, holding);
  }

  /** The engine reads escapes itself. */
  @Override
  public String nativeSQL(String sql) throws SQLException {
    return ifOpen(sql);
  }

  // Transactions

  @Override
  public boolean getAutoCommit() throws SQLException {
    return ifOpen(autoCommit);
  }

  @Override
  public void setAutoCommit(boolean isOn) throws SQLException {
    if (isOn == getAutoCommit()) return;
    Request request = new Request("configure").with("autocommit", isOn);
    if (isOn) endTransaction(request);
    else channel.ask(request);
    autoCommit = isOn;
  }

  @Override
  public void commit() throws SQLException {
    endTransaction(new Request("commit"));
  }

  @Override
  public void rollback() throws SQLException {
    endTransaction(new Request("rollback"));
  }

  private void endTransaction(Request request) throws SQLException {
    if (getAutoCommit()) throw Errors.of("25000", "There is no transaction to end. Call setAutoCommit(false) first.");
    for (FmsqlResultSet result : watchedResults) result.endTransaction();
    channel.ask(request);
  }

  @Override
  public Savepoint setSavepoint() throws SQLException {
    return mark(null);
  }

  @Override
  public Savepoint setSavepoint(String name) throws SQLException {
    if (name == null) throw Errors.badArgument("A savepoint's name cannot be null.");
    return mark(name);
  }

  @Override
  public void rollback(Savepoint savepoint) throws SQLException {
    actOn(savepoint, "rollback");
  }

  @Override
  public void releaseSavepoint(Savepoint savepoint) throws SQLException {
    actOn(savepoint, "release");
  }

  private Savepoint mark(String name) throws SQLException {
    Savepoint savepoint = new FmsqlSavepoint(this, lastSavepoint.incrementAndGet(), name);
    actOn(savepoint, "set");
    return savepoint;
  }

  private void actOn(Savepoint savepoint, String action) throws SQLException {
    int number = FmsqlSavepoint.numberOf(savepoint, this);
    channel.ask(new Request("savepoint").with("action", action).with("savepoint", number));
  }

  @Override
  public int getTransactionIsolation() throws SQLException {
    return ifOpen(isolation);
  }

  /** The two levels that the engine lacks become the next stricter. */
  @Override
  public void setTransactionIsolation(int level) throws SQLException {
    boolean isSerial = level == TRANSACTION_REPEATABLE_READ || level == TRANSACTION_SERIALIZABLE;
    if (!isSerial && level != TRANSACTION_READ_UNCOMMITTED && level != TRANSACTION_READ_COMMITTED) {
      throw Errors.badArgument(level + " is not an isolation level.");
    }
    channel.ask(new Request("configure").with("isolation", isSerial ? "serializable" : "read committed"));
    isolation = isSerial ? TRANSACTION_SERIALIZABLE : TRANSACTION_READ_COMMITTED;
  }

  @Override
  public boolean isReadOnly() throws SQLException {
    return ifOpen(readOnly || isAlwaysReadOnly);
  }

  @Override
  public void setReadOnly(boolean isOn) throws SQLException {
    if (ifOpen(isOn) != readOnly) channel.ask(new Request("configure").with("readOnly", isOn));
    readOnly = isOn;
  }

  @Override
  public int getHoldability() throws SQLException {
    return ifOpen(holdability);
  }

  @Override
  public void setHoldability(int holding) throws SQLException {
    holdability = kindOf(ResultSet.TYPE_FORWARD_ONLY, ResultSet.CONCUR_READ_ONLY, holding).holdability;
  }

  // The link

  @Override
  public boolean isClosed() {
    return channel.isClosed();
  }

  /** Rolls back what was not committed. It does not wait for a statement that another thread is running. */
  @Override
  public void close() {
    channel.closeAfter(new Request("disconnect").within(DISCONNECT_MS));
  }

  @Override
  public void abort(Executor executor) throws SQLException {
    if (executor == null) throw Errors.badArgument("abort needs an executor.");
    channel.close();
  }

  @Override
  public boolean isValid(int seconds) throws SQLException {
    if (seconds < 0) throw Errors.badArgument("A timeout cannot be negative.");
    return channel.answers(new Request("ping").within(1000L * seconds));
  }

  @Override
  public int getNetworkTimeout() throws SQLException {
    return ifOpen(channel.timeoutMs());
  }

  @Override
  public void setNetworkTimeout(Executor executor, int milliseconds) throws SQLException {
    if (milliseconds < 0) throw Errors.badArgument("A timeout cannot be negative.");
    channel.setTimeoutMs(ifOpen(milliseconds));
  }

  @Override
  public synchronized SQLWarning getWarnings() throws SQLException {
    return ifOpen(warnings);
  }

  @Override
  public synchronized void clearWarnings() throws SQLException {
    warnings = ifOpen(null);
  }

  // The database. JDBC has a driver without catalogs or schemas ignore a request to change them.

  @Override
  public DatabaseMetaData getMetaData() throws SQLException {
    return ifOpen(metaData);
  }

  @Override
  public String getCatalog() throws SQLException {
    return ifOpen(database);
  }

  @Override
  public void setCatalog(String catalog) throws SQLException {
    channel.checkOpen();
  }

  @Override
  public String getSchema() throws SQLException {
    return ifOpen(null);
  }

  @Override
  public void setSchema(String schema) throws SQLException {
    channel.checkOpen();
  }

  @Override
  public String getClientInfo(String name) throws SQLException {
    return ifOpen(null);
  }

  @Override
  public Properties getClientInfo() throws SQLException {
    return ifOpen(new Properties());
  }

  @Override
  public void setClientInfo(Properties info) {
    info.stringPropertyNames().forEach(name -> setClientInfo(name, ""));
  }

  @Override
  public void setClientInfo(String name, String value) {
    warn(new SQLWarning("The host keeps no client information, so " + name + " was ignored.", "01S02"));
  }

  @Override
  public Blob createBlob() throws SQLException {
    return ifOpen(new MemoryBlob(new byte[0]));
  }

  @Override
  public Clob createClob() throws SQLException {
    return createNClob();
  }

  @Override
  public NClob createNClob() throws SQLException {
    return ifOpen(new MemoryClob(""));
  }

  @Override
  public Map<String, Class<?>> getTypeMap() throws SQLException {
    return ifOpen(new HashMap<>());
  }

  // What the engine lacks

  @Override
  public void setTypeMap(Map<String, Class<?>> map) throws SQLException {
    if (map != null && !map.isEmpty()) throw Errors.unsupported("type maps");
  }

  @Override
  public SQLXML createSQLXML() throws SQLException {
    throw Errors.unsupported("SQLXML");
  }

  @Override
  public Array createArrayOf(String type, Object[] items) throws SQLException {
    throw Errors.unsupported("arrays");
  }

  @Override
  public Struct createStruct(String type, Object[] parts) throws SQLException {
    throw Errors.unsupported("structs");
  }

  @Override
  public CallableStatement prepareCall(String sql) throws SQLException {
    throw Errors.unsupported("stored procedures");
  }

  @Override
  public CallableStatement prepareCall(String sql, int type, int concurrency) throws SQLException {
    return prepareCall(sql);
  }

  @Override
  public CallableStatement prepareCall(String sql, int type, int concurrency, int holding) throws SQLException {
    return prepareCall(sql);
  }
}
