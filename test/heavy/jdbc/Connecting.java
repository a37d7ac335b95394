import fmsql.jdbc.FmsqlDataSource;
import java.io.*;
import java.sql.*;
import java.util.*;

public final class Connecting extends Checks {
  public Connecting() throws SQLException {}

  public void takesBothSchemesAndTheVendorsProperties() throws Exception {
    try (Connection other = DriverManager.getConnection("jdbc:fmsql:" + PLACE + "?USER=clerk&Password=" + PASSWORD)) {
      equal("clerk", other.getMetaData().getUserName());
      equal("jdbc:fmsql:" + PLACE, other.getMetaData().getURL());
      equal("shop", other.getCatalog());
    }
    Properties properties = new Properties();
    properties.put("ServerName", "localhost");
    properties.put("ServerDataSource", "shop");
    properties.put("user", "reader");
    properties.put("password", PASSWORD);
    properties.put("SocketTimeout", 90_000);
    properties.put("loglevel", "2");
    Driver driver = new com.filemaker.jdbc.Driver();
    try (Connection other = driver.connect("jdbc:filemaker://:" + Runner.ask("port"), properties)) {
      equal(90_000, other.getNetworkTimeout());
      check(other.getMetaData().isReadOnly());
    }
    equal(null, driver.connect("jdbc:postgresql:shop", properties));
    for (DriverPropertyInfo info : driver.getPropertyInfo(URL, properties)) check(!PASSWORD.equals(info.value));
    equal(Runner.ask("version"), db.getMetaData().getDriverVersion());
  }

  public void passesKeywordsToTheEngine() throws Exception {
    fails("42000", () -> query(connect("Dialect=FileMaker"), "SELECT Id FROM Kinds LIMIT 1"));
    Connection reading = connect("ReadOnly=Yes");
    check(reading.isReadOnly());
    fails("25006", () -> reading.createStatement().execute("CREATE TABLE T (a INT)"));
    equal(5, fails("08001", () -> connect("Dialect=Klingon")).getErrorCode());
    try (Connection list = DriverManager.getConnection(URL.replace("shop", "?ListDatabases=Yes"))) {
      equal("shop;trips", text(list.getMetaData().getTables(null, null, null, null), "TABLE_NAME"));
    }
  }

  public void refusesBadLoginsAndUrlsWithoutShowingThePassword() throws Exception {
    SQLException refusal = fails(SQLInvalidAuthorizationSpecException.class, "28000",
        () -> DriverManager.getConnection(URL + "?user=nobody&password=sesame"));
    equal(212, refusal.getErrorCode());
    List<SQLException> errors = new ArrayList<>(Arrays.asList(refusal));
    for (String url : new String[] {URL + "s?user=admin&password=sesame", URL + ";user=admin;password=sesame",
             URL + "&password=sesame", URL + "?user=admin&password=open&sesame", URL + "?Dialect=x;password=sesame",
             URL.replace("//", "//admin:sesame@"), URL + "?SocketTimeout=sesame", "jdbc:filemaker:sesame",
             "jdbc:filemaker://127.0.0.1:99999/shop?password=sesame", "jdbc:filemaker:///shop?password=sesame"}) {
      errors.add(fails(SQLNonTransientConnectionException.class, "08001", () -> DriverManager.getConnection(url)));
    }
    StringWriter traces = new StringWriter();
    for (SQLException error : errors) error.printStackTrace(new PrintWriter(traces));
    check(!traces.toString().contains("sesame"));
  }

  public void checksTheHostsCertificate() throws Exception {
    String fingerprint = Runner.ask("fingerprint");
    SQLException distrust = fails("08001", () -> connect("LocalSSL=Yes"));
    equal(1632, distrust.getErrorCode());
    check(distrust.getMessage().contains(fingerprint));
    for (String trust : new String[] {"ServerFingerprint=" + fingerprint.toLowerCase(Locale.ROOT),
             "ServerCertificate=" + Runner.ask("certificate"), "CertificateFailureType=None",
             "CertificateVerificationLevel=None", "CertificateVerificationLevel=Name"}) {
      Connection secure = connect("LocalSSL=Yes&" + trust);
      equal(null, secure.getWarnings());
      equal("50000", query(secure, countTo(50_000) + "i FROM n").replaceAll(".*;", ""));
      secure.close();
    }
    equal(1632, connect("SSL=Yes&CertificateFailureType=Warning").getWarnings().getErrorCode());
    String wrong = "ServerFingerprint=" + fingerprint.replaceAll("\\w", "0");
    for (String trust : new String[] {wrong, wrong + "&CertificateFailureType=None&CertificateVerificationLevel=None",
             "CertificateVerificationLevel=Certificate"}) {
      equal(1632, fails("08001", () -> connect("LocalSSL=Yes&" + trust)).getErrorCode());
    }
    for (String bad :
        new String[] {"ServerFingerprint=12", "ServerCertificate=missing.pem", "CertificateFailureType=x"}) {
      equal(5, fails("08001", () -> connect(bad)).getErrorCode());
    }
  }

  public void worksAsADataSource() throws Exception {
    FmsqlDataSource source = new FmsqlDataSource();
    source.setServerName("127.0.0.1");
    source.setPortNumber(Integer.parseInt(Runner.ask("port")));
    source.setDatabaseName("shop");
    source.setUser("admin");
    source.setPassword(PASSWORD);
    ByteArrayOutputStream saved = new ByteArrayOutputStream();
    new ObjectOutputStream(saved).writeObject(source);
    source = (FmsqlDataSource) new ObjectInputStream(new ByteArrayInputStream(saved.toByteArray())).readObject();
    try (Connection first = source.getConnection(); Connection second = source.getConnection("clerk", PASSWORD)) {
      equal("admin clerk", first.getMetaData().getUserName() + " " + second.getMetaData().getUserName());
    }
  }

  public void closesWhatAConnectionHolds() throws Exception {
    ResultSet rows = statement.executeQuery(ENDLESS + "i FROM n");
    check(db.isValid(0) && db.isValid(60));
    db.close();
    db.close();
    check(!db.isValid(1) && statement.isClosed() && rows.isClosed());
    fails("08003", rows::next);
    fails("08003", db::createStatement);
  }

  public void takesAnEmptyPasswordAsGiven() throws Exception {
    String url = URL + "?user=admin&password=" + PASSWORD;
    DriverManager.getConnection(url, "", "").close();
    fails("28000", () -> DriverManager.getConnection(url, "admin", ""));
    DriverManager.getConnection(url).close();
  }
}
