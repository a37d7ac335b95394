package fmsql.jdbc.values;

import fmsql.jdbc.wire.Errors;
import java.io.*;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.MalformedURLException;
import java.net.URI;
import java.net.URL;
import java.nio.charset.StandardCharsets;
import java.sql.*;
import java.time.*;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.HashMap;
import java.util.Map;
import java.util.UUID;

/** Turns a value of a result into the class that a program asks for. Null stays null. */
public final class Conversions {
  private interface Conversion {
    Object apply(Object value) throws SQLException;
  }

  private static final char[] HEX_DIGITS = "0123456789ABCDEF".toCharArray();
  private static final Map<Class<?>, Conversion> BY_CLASS = new HashMap<>();

  static {
    add(Conversions::toText, String.class);
    add(Conversions::toBytes, byte[].class);
    add(Numbers::toBoolean, Boolean.class, boolean.class);
    add(value -> (byte) Numbers.toInteger(value, Byte.MIN_VALUE, Byte.MAX_VALUE), Byte.class, byte.class);
    add(value -> (short) Numbers.toInteger(value, Short.MIN_VALUE, Short.MAX_VALUE), Short.class, short.class);
    add(value -> (int) Numbers.toInteger(value, Integer.MIN_VALUE, Integer.MAX_VALUE), Integer.class, int.class);
    add(value -> Numbers.toInteger(value, Long.MIN_VALUE, Long.MAX_VALUE), Long.class, long.class);
    add(Numbers::toFloat, Float.class, float.class);
    add(Numbers::toDouble, Double.class, double.class);
    add(Numbers::toDecimal, BigDecimal.class, Number.class);
    add(value -> Numbers.toDecimal(value).toBigInteger(), BigInteger.class);
    add(Moments::toDate, LocalDate.class);
    add(Moments::toTime, LocalTime.class);
    add(value -> Moments.toTime(value).atOffset(Moments.presentOffset()), OffsetTime.class);
    add(Moments::toDuration, Duration.class);
    add(Moments::toTimestamp, LocalDateTime.class);
    add(Conversions::inDefaultZone, ZonedDateTime.class);
    add(value -> inDefaultZone(value).toOffsetDateTime(), OffsetDateTime.class);
    add(value -> inDefaultZone(value).toInstant(), Instant.class);
    add(value -> LegacyDates.toDate(Moments.toDate(value), null), Date.class);
    add(value -> LegacyDates.toTime(Moments.toTime(value), null), Time.class);
    add(value
        -> LegacyDates.toTimestamp(Moments.toTimestamp(value), null, skipped -> {}),
        Timestamp.class, java.util.Date.class);
    add(Conversions::toCalendar, Calendar.class);
    add(Conversions::toUrl, URL.class);
    add(Conversions::toUuid, UUID.class);
    add(value -> new MemoryBlob(toBytes(value)), Blob.class);
    add(value -> new MemoryClob(toText(value)), Clob.class, NClob.class);
    add(value -> new ByteArrayInputStream(toBytes(value)), InputStream.class);
    add(value -> new StringReader(toText(value)), Reader.class);
  }

  private Conversions() {}

  private static void add(Conversion conversion, Class<?>... types) {
    for (Class<?> type : types) BY_CLASS.put(type, conversion);
  }

  @SuppressWarnings("unchecked") // Class.cast refuses the boxed value of a primitive class.
  public static <T> T to(Class<T> type, Object value) throws SQLException {
    Conversion conversion = BY_CLASS.get(type);
    if (conversion == null) throw Errors.unsupported("reading a value as " + type);
    return value == null ? null : (T) conversion.apply(value);
  }

  /** The class that getObject gives for one of {@link Types}. */
  public static Class<?> classOf(int sqlType) {
    switch (sqlType) {
      case Types.BIT: return Boolean.class;
      case Types.SMALLINT:
      case Types.INTEGER: return Integer.class;
      case Types.BIGINT: return Long.class;
      case Types.DECIMAL: return BigDecimal.class;
      case Types.DOUBLE: return Double.class;
      case Types.DATE: return Date.class;
      case Types.TIME: return Time.class;
      case Types.TIMESTAMP: return Timestamp.class;
      case Types.LONGVARBINARY: return byte[].class;
      default: return String.class;
    }
  }

  /** A value that its column's class cannot hold comes in a class that can. */
  public static Object toObject(Object value, int sqlType) throws SQLException {
    if (value == null) return null;
    if (sqlType == Types.DOUBLE) return Numbers.toDoubleIfFaithful(value);
    if (sqlType == Types.INTEGER && value instanceof Long && (Long) value != ((Long) value).intValue()) return value;
    if (sqlType == Types.BIGINT && !(value instanceof Long)) return Numbers.toDecimal(value);
    if (sqlType == Types.TIME && value instanceof Duration && !Moments.isTimeOfDay((Duration) value)) return value;
    return to(classOf(sqlType), value);
  }

  /** Numbers have all their digits and no exponent, moments are in ISO order, and bytes are in hexadecimal. */
  public static String toText(Object value) {
    if (value == null || value instanceof String) return (String) value;
    if (value instanceof Double) return Numbers.shortestDecimal((Double) value).toPlainString();
    if (value instanceof BigDecimal) return ((BigDecimal) value).toPlainString();
    if (value instanceof LocalDateTime) return Moments.format((LocalDateTime) value);
    if (value instanceof Duration) return Moments.format((Duration) value);
    if (!(value instanceof byte[])) return value.toString();
    StringBuilder text = new StringBuilder();
    for (byte part : (byte[]) value) text.append(HEX_DIGITS[part >> 4 & 0xf]).append(HEX_DIGITS[part & 0xf]);
    return text.toString();
  }

  private static byte[] toBytes(Object value) {
    return value instanceof byte[] ? (byte[]) value : toText(value).getBytes(StandardCharsets.UTF_8);
  }

  private static ZonedDateTime inDefaultZone(Object value) throws SQLException {
    return Moments.toTimestamp(value).atZone(ZoneId.systemDefault());
  }

  private static Calendar toCalendar(Object value) throws SQLException {
    Calendar calendar = new GregorianCalendar();
    calendar.setTime(to(Timestamp.class, value));
    return calendar;
  }

  private static URL toUrl(Object value) throws SQLException {
    try {
      return URI.create(toText(value)).toURL();
    } catch (IllegalArgumentException | MalformedURLException error) {
      throw Errors.of("22018", "The value is not a URL. Read it with getString.");
    }
  }

  private static UUID toUuid(Object value) throws SQLException {
    String text = toText(value);
    if (text.matches("\\p{XDigit}{8}(-\\p{XDigit}{4}){3}-\\p{XDigit}{12}")) return UUID.fromString(text);
    throw Errors.of("22018", "The value is not a UUID. Read it with getString.");
  }

  static SQLException cannotRead(Object value, String wanted) {
    String kind = "number";
    if (value instanceof byte[]) kind = "container";
    else if (value instanceof LocalDate) kind = "date";
    else if (value instanceof Duration) kind = "time";
    else if (value instanceof LocalDateTime) kind = "timestamp";
    return Errors.of("07006", "A " + kind + " cannot be read as " + wanted + ".");
  }
}
