import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.sql.*;
import java.util.*;

public final class Catalog extends Checks {
  private final DatabaseMetaData about = db.getMetaData();

  public Catalog() throws SQLException {}

  /** The numbers of columns are those in DatabaseMetaData's documentation. */
  public void answersEveryMethod() throws Exception {
    String widths = "getAttributes=21, getBestRowIdentifier=8, getCatalogs=1, getClientInfoProperties=4, "
        + "getColumnPrivileges=8, getColumns=24, getCrossReference=14, getExportedKeys=14, getFunctionColumns=17, "
        + "getFunctions=6, getImportedKeys=14, getIndexInfo=13, getPrimaryKeys=6, getProcedureColumns=20, "
        + "getProcedures=9, getPseudoColumns=12, getSchemas=2, getSuperTables=4, getSuperTypes=6, "
        + "getTablePrivileges=7, getTableTypes=1, getTables=10, getTypeInfo=18, getUDTs=7, getVersionColumns=8";
    Map<String, Integer> found = new TreeMap<>();
    for (Method method : DatabaseMetaData.class.getDeclaredMethods()) {
      Object[] zeros =
          Arrays.stream(method.getParameterTypes()).map(type -> Array.get(Array.newInstance(type, 1), 0)).toArray();
      Object answer = method.invoke(about, zeros);
      check(answer != null);
      if (!(answer instanceof ResultSet)) continue;
      found.put(method.getName(), ((ResultSet) answer).getMetaData().getColumnCount());
      text((ResultSet) answer);
    }
    equal("{" + widths + "}", found.toString());
  }

  public void describesTheSql() throws Exception {
    check(about.supportsFullOuterJoins() && about.supportsUnionAll() && about.nullsAreSortedLow());
    check(about.supportsConvert(Types.VARCHAR, Types.DATE) && !about.supportsConvert(Types.DATE, Types.TIME));
    check(about.supportsTransactionIsolationLevel(8) && !about.supportsTransactionIsolationLevel(4));
    check(!about.supportsStoredProcedures() && !about.supportsSchemasInDataManipulation());
    equal(Connection.TRANSACTION_READ_COMMITTED, about.getDefaultTransactionIsolation());
    equal("fmsql \" 100",
        about.getDatabaseProductName() + " " + about.getIdentifierQuoteString() + " " + about.getMaxTableNameLength());
    check(about.getStringFunctions().contains("UCASE") && !about.getStringFunctions().contains("DIFFERENCE"));
    DatabaseMetaData strict = connect("Dialect=FileMaker").getMetaData();
    check(strict.supportsOuterJoins() && !strict.supportsFullOuterJoins() && strict.getNumericFunctions().isEmpty());
  }

  public void listsTablesColumnsAndKeys() throws Exception {
    run("CREATE TABLE T (Id INT AUTO_INCREMENT PRIMARY KEY, "
            + "Kind INT FOREIGN KEY REFERENCES Kinds (Id), Twice INT AS (Id * 2))",
        "CREATE INDEX ByKind ON T (Kind)");
    equal("Kinds;T", text(about.getTables(db.getCatalog(), null, "%", new String[] {"TABLE"}), "TABLE_NAME"));
    equal("LOCAL TEMPORARY;SYSTEM TABLE;TABLE;VIEW", text(about.getTableTypes()));
    equal("Id,YES,NO;Kind,NO,NO;Twice,NO,YES",
        text(about.getColumns(null, null, "t", null), "COLUMN_NAME", "IS_AUTOINCREMENT", "IS_GENERATEDCOLUMN"));
    equal("ROWID;ROWMODID", text(about.getPseudoColumns(null, null, "T", "%"), "COLUMN_NAME"));
    equal("ROWMODID", text(about.getVersionColumns(null, null, "T"), "COLUMN_NAME"));
    equal("Id,0;Kind,1", text(about.getIndexInfo(null, null, "T", false, true), "COLUMN_NAME", "NON_UNIQUE"));
    equal("Kinds,Kind", text(about.getImportedKeys(null, null, "T"), "PKTABLE_NAME", "FKCOLUMN_NAME"));
    equal("T", text(about.getExportedKeys(null, null, "Kinds"), "FKTABLE_NAME"));
    run("DROP TABLE T");
  }

  public void usesJdbcsTypeCodes() throws Exception {
    int last = Integer.MIN_VALUE;
    for (ResultSet types = about.getTypeInfo(); types.next(); last = types.getInt("DATA_TYPE")) {
      check(types.getInt("DATA_TYPE") > last && types.getObject("CASE_SENSITIVE") instanceof Boolean);
      equal(types.getString("TYPE_NAME").replace("NTEXT", "LONGNVARCHAR"), JDBCType.valueOf(types.getInt(2)).name());
    }
    Connection wide = connect("UnicodeTextTypes=Yes&UseLongVarchar=Yes");
    equal("-16", text(wide.getMetaData().getColumns(null, null, "Kinds", "Notes"), "DATA_TYPE"));
    equal(Types.LONGNVARCHAR, wide.prepareStatement("SELECT Notes FROM Kinds").getMetaData().getColumnType(1));
  }

  public void agreesWithOdbc() throws Exception {
    ResultSet rows = statement.executeQuery("SELECT * FROM Kinds");
    ResultSetMetaData columns = rows.getMetaData();
    StringJoiner described = new StringJoiner(";");
    for (int at = 1; at <= columns.getColumnCount(); at++) {
      described.add(columns.getColumnLabel(at) + "," + columns.getPrecision(at) + "," + columns.getScale(at) + ","
          + columns.isNullable(at));
    }
    equal(Runner.ask("odbc description"), described.toString());
    equal(Runner.ask("odbc values"), text(rows));
    agree("tables", about.getTables(null, null, null, null), 5);
    agree("columns", about.getColumns(null, null, "Kinds", null), 18);
    agree("primaryKeys", about.getPrimaryKeys(null, null, "Kinds"), 6);
    agree("rowIdColumns", about.getBestRowIdentifier(null, null, "Kinds", 0, true), 8);
    agree("statistics", about.getIndexInfo(null, null, "Kinds", false, true), 13);
    SQLException error = fails("42S22", () -> run("SELECT nothing FROM Kinds"));
    String overOdbc = Runner.ask("odbc error");
    check(overOdbc.startsWith("42S22") && overOdbc.contains(error.getMessage() + " (" + error.getErrorCode() + ")"));
  }

  private static void agree(String call, ResultSet rows, int sharedColumns) throws SQLException {
    String[] labels = new String[sharedColumns];
    for (int at = 0; at < sharedColumns; at++) labels[at] = rows.getMetaData().getColumnLabel(at + 1);
    equal(Runner.ask("odbc " + call), text(rows, labels));
  }

  public void matchesNothingWithAnEmptyPatternOrNoTypes() throws Exception {
    DatabaseMetaData metaData = db.getMetaData();
    equal("", text(metaData.getTables(null, null, "", null)));
    equal("", text(metaData.getTables(null, null, "%", new String[0])));
    equal("", text(metaData.getColumns(null, null, "Kinds", "")));
    equal("Kinds", text(metaData.getTables("", "", "Kinds", null), "TABLE_NAME"));
  }

  /** Spring's SimpleJdbcInsert asks so. */
  public void takesTheUserForTheSchema() throws Exception {
    DatabaseMetaData metaData = db.getMetaData();
    equal("Id", text(metaData.getColumns(null, metaData.getUserName(), "Kinds", "Id"), "COLUMN_NAME"));
    equal("", text(metaData.getColumns(null, "another", "Kinds", "Id")));
  }
}
