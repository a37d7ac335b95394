package fmsql.jdbc.values;

import fmsql.jdbc.wire.Errors;
import java.sql.SQLException;
import java.time.*;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads a value as one of java.time's classes, and writes those as text. No method takes null. */
public final class Moments {
  static final LocalDate EPOCH = LocalDate.of(1970, 1, 1);

  private static final Pattern DATE = Pattern.compile("(\\d{4})-(\\d\\d?)-(\\d\\d?)(?:[ T](.+))?");
  private static final Pattern TIME = Pattern.compile("(-?)(\\d{1,9}):([0-5]\\d)(?::([0-5]\\d)(\\.\\d{1,9})?)?");

  private Moments() {}

  public static LocalDate toDate(Object value) throws SQLException {
    if (value instanceof LocalDate) return (LocalDate) value;
    Object moment = parsed(value);
    if (moment instanceof Duration) throw Conversions.cannotRead(moment, "a date");
    return toTimestamp(moment).toLocalDate();
  }

  /** A time falls on 1970-01-01, as JDBC has it. */
  public static LocalDateTime toTimestamp(Object value) throws SQLException {
    Object moment = parsed(value);
    if (moment instanceof LocalDateTime) return (LocalDateTime) moment;
    if (moment instanceof LocalDate) return ((LocalDate) moment).atStartOfDay();
    if (moment instanceof Duration) return EPOCH.atTime(toTime(moment));
    throw Conversions.cannotRead(moment, "a date or timestamp");
  }

  public static LocalTime toTime(Object value) throws SQLException {
    Duration time = toDuration(value);
    if (isTimeOfDay(time)) return LocalTime.ofNanoOfDay(time.toNanos());
    throw Errors.of("22008", format(time) + " is not a time of day. Read it as a Duration, or with getString.");
  }

  static Duration toDuration(Object value) throws SQLException {
    Object moment = parsed(value);
    if (moment instanceof Duration) return (Duration) moment;
    if (moment instanceof LocalDateTime) return sinceMidnight(((LocalDateTime) moment).toLocalTime());
    throw Conversions.cannotRead(moment, "a time");
  }

  /** A time of day has no date, so the default zone's offset is taken as it is now. */
  static ZoneOffset presentOffset() { return OffsetDateTime.now().getOffset(); }

  static Duration sinceMidnight(LocalTime time) { return Duration.ofNanos(time.toNanoOfDay()); }

  static boolean isTimeOfDay(Duration time) { return !time.isNegative() && time.toDays() == 0; }

  static String format(LocalDateTime moment) {
    return moment.toLocalDate() + " " + format(sinceMidnight(moment.toLocalTime()));
  }

  static String format(Duration time) {
    Duration length = time.abs();
    long seconds = length.getSeconds();
    StringBuilder text = new StringBuilder(time.isNegative() ? "-" : "");
    pad(text, seconds / 3600, 2).append(':');
    pad(text, seconds / 60 % 60, 2).append(':');
    pad(text, seconds % 60, 2);
    if (length.getNano() < 1000) return text.toString();
    pad(text.append('.'), length.getNano() / 1000, 6);
    while (text.charAt(text.length() - 1) == '0') text.setLength(text.length() - 1);
    return text.toString();
  }

  private static StringBuilder pad(StringBuilder text, long number, int width) {
    String digits = Long.toString(number);
    for (int length = digits.length(); length < width; length++) text.append('0');
    return text.append(digits);
  }

  /** Text becomes the moment that it spells in ISO order. Any other value stays as it is. */
  private static Object parsed(Object value) throws SQLException {
    if (!(value instanceof String)) return value;
    String text = ((String) value).trim();
    Matcher date = DATE.matcher(text);
    if (!date.matches()) return parseTime(text);
    try {
      LocalDate day = LocalDate.of(number(date, 1), number(date, 2), number(date, 3));
      return date.group(4) == null ? day : day.atTime(toTime(parseTime(date.group(4))));
    } catch (DateTimeException error) {
      throw Errors.of("22007", "The text names a day that does not exist. Read it with getString.");
    }
  }

  private static Duration parseTime(String text) throws SQLException {
    Matcher time = TIME.matcher(text);
    if (!time.matches()) throw Errors.of("22018", "The text is not an ISO date or time. Read it with getString.");
    long nanoseconds = time.group(5) == null ? 0 : Math.round(Double.parseDouble(time.group(5)) * 1e9);
    Duration length = Duration.ofSeconds(3600L * number(time, 2) + 60 * number(time, 3) + number(time, 4), nanoseconds);
    return time.group(1).isEmpty() ? length : length.negated();
  }

  private static int number(Matcher match, int group) {
    return match.group(group) == null ? 0 : Integer.parseInt(match.group(group));
  }
}
