package fmsql.jdbc.values;

import java.sql.Time;

/** A Time that remembers the part of a millisecond that the class has no room for, and so finds its row again. */
final class PreciseTime extends Time {
  private static final long serialVersionUID = 1;

  private final long millis;
  private final int surplusNanos;

  PreciseTime(long millis, int surplusNanos) {
    super(millis);
    this.millis = millis;
    this.surplusNanos = surplusNanos;
  }

  /** None once the program has set another time. */
  int surplusNanos() { return getTime() == millis ? surplusNanos : 0; }
}
