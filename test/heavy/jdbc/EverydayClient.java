import java.sql.*;

/** Reads, writes, rolls back and fails, and prints what came of each. It needs only the first release's features. */
public final class EverydayClient {
  private static void printCount(Statement statement) throws SQLException {
    ResultSet count = statement.executeQuery("SELECT COUNT(*) FROM Kinds");
    count.next();
    System.out.println(count.getInt(1));
  }

  private static void updateTwice(Connection connection, Connection other) throws SQLException {
    Statement updatable = connection.createStatement(ResultSet.TYPE_SCROLL_INSENSITIVE, ResultSet.CONCUR_UPDATABLE);
    ResultSet row = updatable.executeQuery("SELECT Words, Id FROM Kinds");
    row.next();
    row.updateString(1, "first");
    row.updateRow();
    other.createStatement().executeUpdate("UPDATE Kinds SET Id = 7");
    row.updateString(1, "second");
    row.updateRow();
    System.out.println(row.getString(1) + " " + row.getInt(2));
  }

  public static void main(String[] args) throws SQLException {
    Connection connection = DriverManager.getConnection(args[0], "admin", args[1]);
    Statement statement = connection.createStatement();
    ResultSet row = statement.executeQuery("SELECT * FROM Kinds");
    row.next();
    System.out.println(row.getString(2) + "|" + row.getDouble(3) + "|" + row.getBigDecimal(4) + "|" + row.getDate(5)
        + "|" + row.getTime(6) + "|" + row.getTimestamp(7) + "|" + row.getBytes(8).length);
    ResultSet tables = connection.getMetaData().getTables(null, null, "%", new String[] {"TABLE"});
    while (tables.next()) System.out.println(tables.getString("TABLE_NAME"));

    connection.setAutoCommit(false);
    PreparedStatement insert = connection.prepareStatement("INSERT INTO Kinds (Id) VALUES (?)");
    for (int id = 2; id <= 3; id++) {
      insert.setInt(1, id);
      insert.addBatch();
    }
    insert.executeBatch();
    printCount(statement);
    connection.rollback();
    printCount(statement);
    try {
      statement.executeUpdate("INSERT INTO Kinds (Id) VALUES (1)");
    } catch (SQLException error) {
      System.out.println(error.getSQLState() + " " + error.getErrorCode());
    }
    connection.setAutoCommit(true);
    updateTwice(connection, DriverManager.getConnection(args[0], "admin", args[1]));
    connection.close();
  }
}
