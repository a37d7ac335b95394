import java.sql.*;
import java.util.Arrays;
import java.util.TimeZone;

public final class RoundTrips extends Checks {
  public RoundTrips() throws SQLException {}

  public void findsEachRowByTheValuesThatItGave() throws Exception {
    // A zone with summer time skips moments that a Timestamp then cannot show.
    TimeZone.setDefault(TimeZone.getTimeZone("GMT+05:30"));
    try (Connection trips = DriverManager.getConnection(URL.replace("/shop", "/trips"), "admin", PASSWORD)) {
      findEach(trips.createStatement().executeQuery("SELECT * FROM Trip"));
    }
  }

  public void changesARowThatWasSoughtByAFractionWhichNoDoubleHolds() throws Exception {
    run("CREATE TABLE T (part NUMERIC PRIMARY KEY, id INT)", "INSERT INTO T VALUES (1, 1), (10 / 3, 2)");
    PreparedStatement find = db.prepareStatement(
        "SELECT part, id FROM T WHERE part = ?", ResultSet.TYPE_SCROLL_INSENSITIVE, ResultSet.CONCUR_UPDATABLE);
    find.setDouble(1, row("SELECT MAX(part) FROM T").getDouble(1));
    ResultSet rows = find.executeQuery();
    check(rows.next());
    rows.updateInt("id", 20);
    rows.updateRow();
    equal(20, rows.getInt("id"));
    equal("1,1;3.3333333333333333,20", query("SELECT * FROM T"));
    rows.deleteRow();
    equal("1", query("SELECT id FROM T"));
  }

  private static void findEach(ResultSet rows) throws SQLException {
    ResultSetMetaData columns = rows.getMetaData();
    int count = 0;
    for (; rows.next(); count++) {
      for (int at = 2; at <= columns.getColumnCount(); at++) {
        String name = columns.getColumnName(at);
        try (PreparedStatement find = rows.getStatement().getConnection().prepareStatement(
                 "SELECT Id FROM Trip WHERE " + name + (count % 2 == 0 ? " = ?" : " IN (?, NULL)"))) {
          if (count % 4 < 2) find.setObject(1, rows.getObject(at));
          else find.setObject(1, rows.getObject(at), columns.getColumnType(at));
          boolean isFound = Arrays.asList(text(find.executeQuery()).split(";")).contains(rows.getString(1));
          if (!isFound) throw new AssertionError(name + " does not find " + rows.getString(at));
        }
      }
    }
    equal(200, count);
  }
}
