import java.io.*;
import java.math.*;
import java.sql.*;
import java.time.*;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.Random;
import java.util.TimeZone;
import java.util.UUID;

public final class Values extends Checks {
  private static final String KEY = "1234567890123456789012345678901234567890123456789012345678";

  public Values() throws SQLException {
    run("CREATE TABLE T (n NUMERIC, s VARCHAR, d DATE, t TIME, ts TIMESTAMP, b BLOB)");
  }

  private interface Setter {
    void set(PreparedStatement insert) throws Exception;
  }

  /** On a row that has the field, and then the engine's own text of it. */
  private ResultSet storedBy(String field, Setter setter) throws Exception {
    PreparedStatement insert = db.prepareStatement("INSERT INTO T (" + field + ") VALUES (?)", new String[] {"ROWID"});
    setter.set(insert);
    insert.executeUpdate();
    return row(
        "SELECT " + field + ", CAST(" + field + " AS VARCHAR) FROM T WHERE ROWID = " + text(insert.getGeneratedKeys()));
  }

  private ResultSet stored(String field, Object value) throws Exception {
    return storedBy(field, insert -> insert.setObject(1, value));
  }

  public void keepsEveryDigit() throws Exception {
    db.setAutoCommit(false);
    Random random = new Random(2);
    for (int count = 0; count < 500; count++) {
      BigDecimal number = new BigDecimal(
          new BigInteger(1 + random.nextInt(count % 2 == 0 ? 60 : 200), random), random.nextInt(45) - 15);
      if (random.nextBoolean()) number = number.negate();
      ResultSet row = stored("n", number);
      equal(number.stripTrailingZeros().toPlainString(), row.getString(1));
      equal(0, number.compareTo(row.getBigDecimal(1)));
    }
    equal(KEY, stored("n", new BigInteger(KEY)).getObject(1));
    equal(Long.MIN_VALUE, stored("n", Long.MIN_VALUE).getLong(1));
    equal("0.1", stored("n", 0.1f).getString(1));
    equal("200000000000000000000000", stored("n", 2e23).getString(1));
    equal("1.50", stored("s", new BigDecimal("1.50")).getString(1));
    equal("1.01", storedBy("n", insert -> insert.setObject(1, "1.005", JDBCType.DECIMAL, 2)).getString(1));
    equal(null, stored("n", Double.NaN).getObject(1));
    fails("22003", () -> stored("n", Double.POSITIVE_INFINITY));
    fails("22003", () -> stored("n", new BigDecimal("1e999999999")));
  }

  public void givesLongKeysInAClassThatHoldsThem() throws Exception {
    Object[] keys = {1.5, 9007199254740993L, new BigDecimal(KEY.substring(0, 30)), KEY};
    int[] types = {Types.DOUBLE, Types.BIGINT, Types.DECIMAL, Types.VARCHAR};
    for (int at = 0; at < keys.length; at++) {
      run("DROP TABLE T", "CREATE TABLE T (n NUMERIC)");
      ResultSet row = stored("n", keys[at]);
      equal(keys[at], row.getObject(1));
      ResultSetMetaData column = row.getMetaData();
      equal(types[at], column.getColumnType(1));
      equal(keys[at].getClass().getName(), column.getColumnClassName(1));
      equal(types[at] + "," + column.getPrecision(1),
          text(connect("").getMetaData().getColumns(null, null, "T", "n"), "DATA_TYPE", "COLUMN_SIZE"));
    }
    ResultSet asDouble = connect("Numbers=Double").createStatement().executeQuery("SELECT n FROM T");
    check(asDouble.next());
    equal(new BigDecimal(KEY), asDouble.getObject(1));
  }

  public void convertsToANumericTargetType() throws Exception {
    equal("7", storedBy("s", insert -> insert.setObject(1, "007", Types.INTEGER)).getString(1));
    equal("3", storedBy("n", insert -> insert.setObject(1, 3.7, Types.BIGINT)).getString(1));
    equal("1.5", storedBy("s", insert -> insert.setObject(1, "1.50", JDBCType.DOUBLE)).getString(1));
    equal("0.33333334", storedBy("n", insert -> insert.setObject(1, 1.0 / 3, Types.REAL)).getString(1));
    equal(KEY, storedBy("n", insert -> insert.setObject(1, new BigInteger(KEY), Types.DOUBLE)).getString(1));
    fails("22003", () -> storedBy("n", insert -> insert.setObject(1, 40_000, Types.SMALLINT)));
    fails("22018", () -> storedBy("s", insert -> insert.setObject(1, "seven", Types.DECIMAL)));
  }

  public void takesATimeWithAnOffsetInTheDefaultZone() throws Exception {
    TimeZone.setDefault(TimeZone.getTimeZone("Asia/Tokyo"));
    ResultSet row = stored("t", OffsetTime.parse("08:05:30+01:00"));
    equal("16:05:30", row.getString(1));
    equal(OffsetTime.parse("16:05:30+09:00"), row.getObject(1, OffsetTime.class));
  }

  public void readsADoubleAsTheEngineDoes() throws Exception {
    db.setAutoCommit(false);
    Random random = new Random(3);
    for (int count = 0; count < 600; count++) {
      double number = Math.scalb(count % 3 == 0 ? 1 : random.nextDouble(), random.nextInt(240) - 120);
      ResultSet row = stored("n", number);
      equal(number, row.getDouble(1));
      equal(0, new BigDecimal(row.getString(2)).compareTo(row.getBigDecimal(1)));
    }
  }

  public void convertsOrSaysWhyNot() throws Exception {
    ResultSet row =
        row("SELECT -7.8, 300, " + KEY + ", ' 12 ', 'x', DATE '2024-03-15', CAST(NULL AS INT), '1e999999999'");
    check(row.getInt(1) == -7 && row.getShort(2) == 300 && row.getLong(4) == 12 && row.getBoolean(1) && !row.wasNull());
    check(row.getInt(7) == 0 && row.wasNull() && row.getObject(7, Integer.class) == null);
    fails("22003", () -> row.getByte(2));
    fails("22003", () -> row.getLong(3));
    fails("22003", () -> row.getFloat(3));
    fails("22003", () -> row.getInt(8));
    fails("22018", () -> row.getInt(5));
    fails("22018", () -> row.getDate(5));
    fails("07006", () -> row.getInt(6));
    fails("07006", () -> row.getDate(1));
    fails("HYC00", () -> row.getObject(1, Random.class));
    equal(Timestamp.valueOf("2024-03-15 08:05:30.25"), row("SELECT '2024-03-15T08:05:30.25'").getTimestamp(1));
  }

  public void keepsText() throws Exception {
    for (int length : new int[] {1, 31, 32, 255, 256, 65_535, 65_536}) {
      String text = String.format("%" + length + "s", "x");
      equal(text, stored("s", text).getString(1));
    }
    equal("é\0😀'?", stored("s", new StringReader("é\0😀'?")).getString(1));
    equal("ab",
        storedBy("s", insert -> insert.setCharacterStream(1, new StringReader("abc"), 2))
            .getClob(1)
            .getSubString(1, 9));
    equal(null, stored("s", "").getString(1));
    UUID id = UUID.randomUUID();
    equal(id, stored("s", id).getObject(1, UUID.class));
    fails("22018", () -> stored("s", "half \ud83d"));
  }

  public void keepsDatesInAnyZoneAndCentury() throws Exception {
    db.setAutoCommit(false);
    for (String zone :
        new String[] {"UTC", "America/Sao_Paulo", "Pacific/Kiritimati", "Asia/Kathmandu", "Etc/GMT+12"}) {
      TimeZone.setDefault(TimeZone.getTimeZone(zone));
      for (String day : new String[] {"0001-01-01", "1000-03-01", "1582-10-04", "1582-10-15", "1883-11-18",
               "1969-12-31", "2018-11-04", "9999-12-31"}) {
        ResultSet date = stored("d", Date.valueOf(day));
        equal(day + day, date.getString(1) + date.getDate(1));
        equal(LocalDate.parse(day), stored("d", LocalDate.parse(day)).getObject(1, LocalDate.class));
        String moment = day + " 23:59:59.123456";
        ResultSet stamp = stored("ts", Timestamp.valueOf(moment + "789"));
        equal(moment + moment, stamp.getString(1) + stamp.getTimestamp(1));
        equal(LocalDateTime.parse(moment.replace(' ', 'T')), stamp.getObject(1, LocalDateTime.class));
      }
      ResultSet time = stored("t", Time.valueOf("00:30:05"));
      equal("00:30:05 00:30:05", time.getString(1) + " " + time.getTime(1));
    }
    equal("1500-03-01", row("SELECT DATE '1500-03-01'").getDate(1).toString());
  }

  public void takesOnlyTheZoneOfACalendar() throws Exception {
    Calendar tokyo =
        new Calendar.Builder().setCalendarType("buddhist").setTimeZone(TimeZone.getTimeZone("Asia/Tokyo")).build();
    Timestamp instant = Timestamp.from(Instant.parse("2024-03-15T20:00:00Z"));
    ResultSet row = storedBy("ts", insert -> insert.setTimestamp(1, instant, tokyo));
    equal("2024-03-16 05:00:00", row.getString(1));
    equal(instant, row.getTimestamp(1, tokyo));
    equal(Instant.parse("2024-03-15T15:00:00Z").toEpochMilli(), row.getDate(1, tokyo).getTime());
    TimeZone.setDefault(tokyo.getTimeZone());
    equal("2024-03-16 05:00:00", stored("ts", instant.toInstant().atOffset(ZoneOffset.UTC)).getString(1));
    equal(instant.toInstant(), row.getObject(1, Instant.class));
  }

  public void reportsMomentsThatTheOldClassesLack() throws Exception {
    ResultSet reform = stored("d", LocalDate.of(1582, 10, 10));
    fails("22008", () -> reform.getDate(1));
    fails("22008", () -> reform.getTimestamp(1));
    fails("22008", () -> stored("d", Date.valueOf("1500-02-29")));
    fails("22008", () -> stored("d", new Date(new GregorianCalendar(-44, 2, 15).getTimeInMillis())));
    fails("22008", () -> stored("ts", LocalDateTime.MAX));
    fails("22008", () -> stored("d", LocalDate.of(10_000, 1, 1)));
    TimeZone.setDefault(TimeZone.getTimeZone("Europe/Oslo"));
    ResultSet spring = stored("ts", LocalDateTime.of(2024, 3, 31, 2, 30));
    equal("2024-03-31 02:30:00", spring.getString(1));
    check(spring.getTimestamp(1).toString().contains("03:30") && spring.getWarnings() != null);
  }

  public void readsLongAndNegativeTimesAsDurations() throws Exception {
    ResultSet longTime = stored("t", Duration.ofHours(100));
    equal("100:00:00", longTime.getString(1));
    equal(Duration.ofHours(100), longTime.getObject(1));
    fails("22008", () -> longTime.getTime(1));
    equal("-00:00:01.5", stored("t", Duration.ofMillis(-1500)).getString(1));
    equal(LocalTime.of(23, 59, 59, 999_999_000), stored("t", LocalTime.MAX).getObject(1, LocalTime.class));
  }

  public void keepsContainers() throws Exception {
    byte[] bytes = new byte[3_000_000];
    new Random(4).nextBytes(bytes);
    ResultSet row = storedBy("b", insert -> insert.setBinaryStream(1, new ByteArrayInputStream(bytes)));
    check(java.util.Arrays.equals(bytes, row.getBytes(1)));
    check(row.getBinaryStream(1).available() == bytes.length && row.getBlob(1).length() == bytes.length);
    Blob blob = db.createBlob();
    blob.setBinaryStream(1).write(new byte[] {1, 2, 3, 4});
    blob.setBytes(4, new byte[] {-1, 6});
    equal(3L, blob.position(new byte[] {3, -1}, 1));
    fails("22011", () -> blob.getBytes(0, 1));
    equal("010203FF06", stored("b", blob).getString(1));
    fails("22026", () -> storedBy("b", insert -> insert.setBlob(1, blob.getBinaryStream(), 6)));
    PreparedStatement named = db.prepareStatement("UPDATE T SET b = ? AS 'logo.png'");
    named.setBytes(1, new byte[] {9});
    named.executeUpdate();
    equal("logo.png,09", query("SELECT CAST(b AS VARCHAR), GetAs(b, 'PNGf') FROM T FETCH FIRST ROW ONLY"));
  }
}
