package fmsql.jdbc.values;

import fmsql.jdbc.wire.Errors;
import java.sql.Date;
import java.sql.SQLException;
import java.sql.Time;
import java.sql.Timestamp;
import java.time.*;
import java.util.Calendar;
import java.util.GregorianCalendar;
import java.util.TimeZone;
import java.util.function.Consumer;

/**
 * java.sql's Date, Time and Timestamp. They are instants, shown in a time zone and in the Julian calendar before 1582,
 * so values go by what they show and never by their milliseconds. Of a Calendar only the zone counts; null means the
 * default zone.
 */
public final class LegacyDates {
  private static final int NANOS_A_MILLI = 1_000_000;

  private LegacyDates() {}

  public static Date toDate(LocalDate day, Calendar zone) throws SQLException {
    if (zone != null) return new Date(calendarAt(day.atStartOfDay(), zone).getTimeInMillis());
    Date date = Date.valueOf(day);
    if (!date.toLocalDate().equals(day)) throw noSuchDay(day);
    return date;
  }

  public static Time toTime(LocalTime time, Calendar zone) throws SQLException {
    long millis = calendarAt(Moments.EPOCH.atTime(time), zone).getTimeInMillis() + time.getNano() / NANOS_A_MILLI;
    int surplusNanos = time.getNano() % NANOS_A_MILLI;
    return surplusNanos == 0 ? new Time(millis) : new PreciseTime(millis, surplusNanos);
  }

  /** A time that the zone's clocks skipped comes out later by the length of the skip, and is reported. */
  public static Timestamp toTimestamp(LocalDateTime moment, Calendar zone, Consumer<LocalDateTime> onSkipped)
      throws SQLException {
    Timestamp timestamp = zone == null ? Timestamp.valueOf(moment) : null;
    if (timestamp != null && timestamp.toLocalDateTime().equals(moment)) return timestamp;
    Calendar fields = calendarAt(moment, zone);
    if (fields.get(Calendar.HOUR_OF_DAY) != moment.getHour() || fields.get(Calendar.MINUTE) != moment.getMinute()) {
      onSkipped.accept(moment);
    }
    timestamp = new Timestamp(fields.getTimeInMillis());
    timestamp.setNanos(moment.getNano());
    return timestamp;
  }

  /** The date and time that an instant shows. */
  static LocalDateTime shownBy(java.util.Date instant, Calendar zone) throws SQLException {
    Calendar fields = calendarIn(zone);
    fields.setTime(instant);
    if (fields.get(Calendar.ERA) == GregorianCalendar.BC) {
      throw Errors.of("22008", 500, "Dates start with the year 1.");
    }
    int nanoseconds = fields.get(Calendar.MILLISECOND) * NANOS_A_MILLI;
    if (instant instanceof PreciseTime) nanoseconds += ((PreciseTime) instant).surplusNanos();
    try {
      return LocalDateTime.of(fields.get(Calendar.YEAR), fields.get(Calendar.MONTH) + 1,
          fields.get(Calendar.DAY_OF_MONTH), fields.get(Calendar.HOUR_OF_DAY), fields.get(Calendar.MINUTE),
          fields.get(Calendar.SECOND), instant instanceof Timestamp ? ((Timestamp) instant).getNanos() : nanoseconds);
    } catch (DateTimeException error) {
      throw Errors.of("22008", 500, instant + " is a leap day of the Julian calendar alone, so it cannot be stored.");
    }
  }

  private static Calendar calendarAt(LocalDateTime moment, Calendar zone) throws SQLException {
    Calendar fields = calendarIn(zone);
    fields.clear();
    fields.set(moment.getYear(), moment.getMonthValue() - 1, moment.getDayOfMonth(), moment.getHour(),
        moment.getMinute(), moment.getSecond());
    if (fields.get(Calendar.DAY_OF_MONTH) != moment.getDayOfMonth()) throw noSuchDay(moment.toLocalDate());
    return fields;
  }

  private static Calendar calendarIn(Calendar zone) {
    return new GregorianCalendar(zone == null ? TimeZone.getDefault() : zone.getTimeZone());
  }

  private static SQLException noSuchDay(LocalDate day) {
    String remedy = "Read it as a LocalDate or LocalDateTime, or with getString.";
    return Errors.of("22008", "java.sql's calendar skips this moment of " + day + " in this time zone. " + remedy);
  }
}
