package fmsql.jdbc.values;

import fmsql.jdbc.wire.Errors;
import java.io.*;
import java.math.*;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.sql.*;
import java.time.*;
import java.time.temporal.Temporal;
import java.util.Calendar;
import java.util.UUID;

/**
 * Turns what a program gives into a value that the protocol carries, and that later changes to the original do not
 * reach. The engine converts that to the type which the statement needs. Null stays null.
 */
public final class Inputs {
  /** In place of a stream's length. */
  public static final long TO_THE_END = Long.MIN_VALUE;

  private static final int LONGEST_STREAM = 512 << 20;

  private Inputs() {}

  public static Object of(Object given) throws SQLException {
    if (given == null || given instanceof String || given instanceof Long) return given;
    if (given instanceof Integer || given instanceof Short || given instanceof Byte)
      return ((Number) given).longValue();
    if (given instanceof Number) return ofNumber((Number) given);
    if (given instanceof Boolean) return (Boolean) given ? 1L : 0L;
    if (given instanceof byte[]) return ((byte[]) given).clone();
    if (given instanceof java.util.Date) return ofDate((java.util.Date) given, null);
    if (given instanceof LocalDate || given instanceof LocalDateTime || given instanceof Duration) return given;
    if (given instanceof LocalTime) return Moments.sinceMidnight((LocalTime) given);
    if (given instanceof OffsetTime) {
      return of(((OffsetTime) given).withOffsetSameInstant(Moments.presentOffset()).toLocalTime());
    }
    if (given instanceof Instant || given instanceof OffsetDateTime || given instanceof ZonedDateTime) {
      return inDefaultZone((Temporal) given);
    }
    if (given instanceof Calendar) return ofDate(((Calendar) given).getTime(), (Calendar) given);
    if (given instanceof Blob) return ofBytes(((Blob) given).getBinaryStream(), TO_THE_END);
    if (given instanceof Clob) return ofText(((Clob) given).getCharacterStream(), TO_THE_END);
    if (given instanceof InputStream) return ofBytes((InputStream) given, TO_THE_END);
    if (given instanceof Reader) return ofText((Reader) given, TO_THE_END);
    boolean isText = given instanceof CharSequence || given instanceof Character || given instanceof UUID;
    if (isText || given instanceof URL) return given.toString();
    throw Errors.unsupported("values of " + given.getClass());
  }

  /** For setObject with one of {@link Types}. */
  public static Object of(Object given, int sqlType) throws SQLException {
    Object value = of(given);
    if (value == null || "".equals(value)) return null;
    // The engine reads dates in text, and knows more forms of them.
    boolean isText = value instanceof String;
    switch (sqlType) {
      case Types.BIT:
      case Types.BOOLEAN: return of(Numbers.toBoolean(value));
      case Types.TINYINT: return Numbers.toInteger(value, Byte.MIN_VALUE, 0xff);
      case Types.SMALLINT: return Numbers.toInteger(value, Short.MIN_VALUE, Short.MAX_VALUE);
      case Types.INTEGER: return Numbers.toInteger(value, Integer.MIN_VALUE, Integer.MAX_VALUE);
      case Types.BIGINT: return Numbers.toInteger(value, Long.MIN_VALUE, Long.MAX_VALUE);
      case Types.REAL: return of(Numbers.toFloat(value));
      // Frameworks name the column's own type, which is DOUBLE until the field has had its first long key.
      case Types.FLOAT:
      case Types.DOUBLE: return Numbers.toDoubleIfFaithful(value);
      case Types.NUMERIC:
      case Types.DECIMAL: return Numbers.toDecimal(value);
      case Types.DATE: return isText ? value : Moments.toDate(value);
      case Types.TIME: return isText ? value : Moments.toDuration(value);
      case Types.TIMESTAMP: return isText ? value : Moments.toTimestamp(value);
      default: return value;
    }
  }

  public static Object of(Object given, int sqlType, int scaleOrLength) throws SQLException {
    if (given instanceof InputStream) return ofBytes((InputStream) given, scaleOrLength);
    if (given instanceof Reader) return ofText((Reader) given, scaleOrLength);
    Object value = of(given, sqlType);
    if (value == null || sqlType != Types.DECIMAL && sqlType != Types.NUMERIC) return value;
    BigDecimal number = Numbers.toDecimal(value);
    return number.scale() > scaleOrLength ? number.setScale(scaleOrLength, RoundingMode.HALF_UP) : number;
  }

  public static int codeOf(SQLType type) throws SQLException {
    if (type instanceof JDBCType) return type.getVendorTypeNumber();
    throw Errors.unsupported("the type " + type);
  }

  public static Object ofDate(java.util.Date given, Calendar zone) throws SQLException {
    if (given == null) return null;
    LocalDateTime shown = LegacyDates.shownBy(given, zone);
    if (given instanceof Date) return shown.toLocalDate();
    return given instanceof Time ? Moments.sinceMidnight(shown.toLocalTime()) : shown;
  }

  public static byte[] ofBytes(InputStream stream, long length) throws SQLException {
    if (stream == null) return null;
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    byte[] piece = new byte[8192];
    copy(length, most -> {
      int count = stream.read(piece, 0, Math.min(most, piece.length));
      if (count > 0) bytes.write(piece, 0, count);
      return count;
    });
    return bytes.toByteArray();
  }

  public static String ofText(Reader reader, long length) throws SQLException {
    if (reader == null) return null;
    StringBuilder text = new StringBuilder();
    char[] piece = new char[8192];
    copy(length, most -> {
      int count = reader.read(piece, 0, Math.min(most, piece.length));
      if (count > 0) text.append(piece, 0, count);
      return count;
    });
    return text.toString();
  }

  /** JDBC's ASCII streams carry a character in each byte. */
  public static String ofAscii(InputStream stream, long length) throws SQLException {
    return stream == null ? null : new String(ofBytes(stream, length), StandardCharsets.ISO_8859_1);
  }

  private interface Copier {
    /** Gives how much it copied, or -1 at the end. */
    int copy(int most) throws IOException;
  }

  private static void copy(long length, Copier copier) throws SQLException {
    boolean isBounded = length != TO_THE_END;
    if (isBounded && length < 0) throw Errors.of("HY090", "A stream's length cannot be negative.");
    long left = isBounded ? length : LONGEST_STREAM + 1;
    try {
      for (int count = 0; count >= 0 && left > 0 && length <= LONGEST_STREAM; left -= Math.max(count, 0)) {
        count = copier.copy((int) left);
      }
    } catch (IOException error) {
      throw Errors.causedBy(Errors.of("HY000", "The stream could not be read: " + error.getMessage()), error);
    }
    if (isBounded ? length > LONGEST_STREAM : left == 0) {
      throw Errors.of("54000", 14, "A value can take at most 512 MiB.");
    }
    if (isBounded && left > 0) {
      throw Errors.of("22026", "The stream ended after " + (length - left) + " of the " + length + " announced.");
    }
  }

  private static Object ofNumber(Number number) throws SQLException {
    if (number instanceof BigDecimal) return number;
    if (number instanceof BigInteger) return new BigDecimal((BigInteger) number);
    boolean isReal = number instanceof Double || number instanceof Float;
    // Data frames have NaN for a missing number.
    if (isReal && Double.isNaN(number.doubleValue())) return null;
    if (isReal && Double.isInfinite(number.doubleValue())) {
      throw Errors.of("22003", 14, number + " is not a number that a field can hold.");
    }
    if (number instanceof Double) return number;
    // By way of its text, 0.1f is 0.1 and not 0.10000000149.
    return number instanceof Float ? (Object) Double.valueOf(number.toString()) : Numbers.toDecimal(number.toString());
  }

  private static LocalDateTime inDefaultZone(Temporal instant) throws SQLException {
    try {
      return LocalDateTime.ofInstant(Instant.from(instant), ZoneId.systemDefault());
    } catch (DateTimeException error) {
      throw Errors.of("22008", 500, instant + " is outside the range of dates and times.");
    }
  }
}
