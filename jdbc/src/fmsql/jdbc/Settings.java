package fmsql.jdbc;

import fmsql.jdbc.wire.Errors;
import fmsql.jdbc.wire.Trust;
import java.sql.SQLException;
import java.util.*;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A URL and its properties. No message here quotes the URL: a mistyped one can have the password anywhere. */
final class Settings {
  static final String NO_URL = "jdbc:fmsql:";

  private static final int DEFAULT_PORT = 2399;
  private static final Pattern SCHEME = Pattern.compile("(?i)jdbc:(filemaker|fmsql):");
  private static final Pattern PLACE =
      Pattern.compile("(?://(?:\\[([\\w:.%-]+)\\]|([^\\[\\]/:;@&=\\s]*))(?::(\\d{1,9}))?(?:/([^=]*))?)?");
  private static final Pattern STRAY_PASSWORD = Pattern.compile("(?i)(password|pwd)\\s*=");
  private static final String FORM = "Write it as jdbc:filemaker://host[:port]/database?user=name&password=secret.";

  /** Keywords are in lower case. */
  private final Map<String, String> values = new HashMap<>();
  private final String scheme;

  /** A property that has a value overrides the same one in the URL's query. */
  Settings(String url, Properties properties) throws SQLException {
    Matcher start = SCHEME.matcher(url);
    if (!start.lookingAt()) throw Errors.badSetting("The URL is not one of fmsql's. " + FORM);
    scheme = start.group();
    String[] parts = url.substring(start.end()).split("\\?", 2);
    Matcher place = PLACE.matcher(parts[0].trim());
    if (!place.matches()) throw Errors.badSetting("The URL is malformed. " + FORM);
    if (parts.length == 2) readQuery(parts[1]);
    if (properties != null) read(properties);
    put("servername", place.group(1) != null ? place.group(1) : place.group(2));
    put("port", place.group(3));
    put("serverdatasource", place.group(4));
  }

  static boolean isOurs(String url) { return SCHEME.matcher(url).lookingAt(); }

  /** Values are taken as they stand, as FileMaker's driver takes them, so that a password may have % or +. */
  private void readQuery(String query) throws SQLException {
    for (String pair : query.split("&")) {
      if (pair.isEmpty()) continue;
      String[] sides = pair.split("=", 2);
      boolean isPassword = canonical(sides[0]).equals("password");
      if (sides.length < 2 || !isPassword && STRAY_PASSWORD.matcher(pair).find()) {
        throw Errors.badSetting("The URL's properties are malformed. " + FORM + " Pass a value with & as a property.");
      }
      put(sides[0], sides[1]);
    }
  }

  private void read(Properties properties) {
    for (String name : properties.stringPropertyNames()) put(name, properties.getProperty(name));
    // Tools send both empty when their form is blank. Beside a user, an empty password is that user's own.
    boolean hasUser = !properties.getProperty("user", "").isEmpty();
    if (hasUser && "".equals(properties.getProperty("password"))) values.remove("password");
    // Pools put numbers and booleans there too.
    properties.forEach((name, value) -> {
      if (value instanceof Number || value instanceof Boolean) put(name.toString(), value.toString());
    });
  }

  private void put(String keyword, String value) {
    if (value != null && !value.isEmpty()) values.put(canonical(keyword), value);
  }

  /** ODBC's names for the same things work too. */
  private static String canonical(String keyword) {
    String name = keyword.trim().toLowerCase(Locale.ROOT);
    switch (name) {
      case "uid": return "user";
      case "pwd": return "password";
      case "database": return "serverdatasource";
      case "ssl": return "localssl";
      default: return name;
    }
  }

  /** Null if it has neither a value nor a default. */
  String text(Property property) { return values.getOrDefault(canonical(property.keyword), property.defaultValue); }

  String host() throws SQLException {
    String host = text(Property.SERVER_NAME);
    if (host == null) throw Errors.badSetting("The URL names no host. " + FORM);
    return host;
  }

  int port() throws SQLException {
    int port = wholeNumber("The port", values.getOrDefault("port", String.valueOf(DEFAULT_PORT)));
    if (port < 1 || port > 65535) throw Errors.badSetting("The port must be from 1 to 65535.");
    return port;
  }

  int connectTimeoutMs(int loginTimeoutSeconds) throws SQLException {
    if (loginTimeoutSeconds <= 0 || values.containsKey("connecttimeout")) return number(Property.CONNECT_TIMEOUT);
    return (int) Math.min(1000L * loginTimeoutSeconds, Integer.MAX_VALUE);
  }

  int number(Property property) throws SQLException { return wholeNumber(property.keyword, text(property)); }

  boolean isOn(Property property) { return text(property).trim().matches("(?i)y(es)?|true|on|1"); }

  Trust trust() throws SQLException {
    return new Trust(text(Property.SERVER_FINGERPRINT), text(Property.SERVER_CERTIFICATE),
        choice(Property.VERIFICATION_LEVEL), choice(Property.FAILURE_TYPE));
  }

  Map<String, String> forHost() { return Collections.unmodifiableMap(values); }

  /** The URL with no properties, and so with no password. */
  String publicUrl() throws SQLException {
    String host = host().contains(":") ? "[" + host() + "]" : host();
    return scheme + "//" + host + ":" + port() + "/" + values.getOrDefault("serverdatasource", "");
  }

  private String choice(Property property) throws SQLException {
    for (String choice : property.choices) {
      if (choice.equalsIgnoreCase(text(property).trim())) return choice.toLowerCase(Locale.ROOT);
    }
    throw Errors.badSetting(property.keyword + " must be one of " + String.join(", ", property.choices) + ".");
  }

  private static int wholeNumber(String name, String text) throws SQLException {
    if (text.trim().matches("\\d{1,9}")) return Integer.parseInt(text.trim());
    throw Errors.badSetting(name + " must be a whole number of at most 9 digits.");
  }
}
