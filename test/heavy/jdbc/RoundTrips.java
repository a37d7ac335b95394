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
