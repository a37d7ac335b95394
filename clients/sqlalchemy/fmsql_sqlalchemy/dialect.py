"""Connects through pyodbc, and says what fmsql can do."""
import re
from typing import Any

from sqlalchemy import exc
from sqlalchemy.engine import default

from . import compiler, values
from .reflection import ReflectingDialect

_ISOLATION_ATTRIBUTE = 108
_ISOLATION_LEVELS = {'READ COMMITTED': 2, 'SERIALIZABLE': 8}
_LOST_CONNECTION = ('08S01', '08003')


def _entry(keyword: str, value: Any) -> str:
    if not re.fullmatch(r'\w+', keyword):
        raise exc.ArgumentError(f'{keyword!r} is no connection keyword.')
    text = str(value)
    return f'{keyword}={{{text.replace("}", "}}")}}}' if re.search(r'[;{}=]|^\s|\s$', text) else f'{keyword}={text}'


class ExecutionContext(default.DefaultExecutionContext):
    def get_lastrowid(self) -> Any:
        compiled: Any = self.compiled
        table = compiled.statement.table
        key = table._autoincrement_column
        if key is None or self.compiled_parameters[0].get(key.key) is not None:
            return None
        names = self.identifier_preparer
        cursor = self.create_default_cursor()
        try:
            cursor.execute(f'SELECT {names.format_column(key)} FROM {names.format_table(table)} '
                           'WHERE ROWID = LAST_ROWID()')
            row = cursor.fetchone()
        finally:
            cursor.close()
        return row and row[0]


class FmsqlDialect(ReflectingDialect):
    name = 'fmsql'
    driver = 'pyodbc'
    default_paramstyle = 'qmark'
    max_identifier_length = 100

    preparer = compiler.Preparer
    statement_compiler = compiler.StatementCompiler
    ddl_compiler = compiler.DefinitionCompiler
    execution_ctx_cls = ExecutionContext
    colspecs = values.IMPLEMENTATIONS

    supports_statement_cache = True
    supports_native_boolean = True
    supports_native_decimal = True
    supports_default_values = True
    supports_multivalues_insert = True
    supports_sane_multi_rowcount = False
    div_is_floordiv = False
    postfetch_lastrowid = True
    # False on a connection with Dialect=FileMaker.
    has_limit = True

    def __init__(self, fast_executemany: bool = False, isolation_level: Any = None, **kw: Any) -> None:
        super().__init__(**kw)
        self.fast_executemany = fast_executemany
        self._isolation_level = isolation_level
        # SQLAlchemy 1.4 knows the first name, and 2 the second.
        self.type_compiler = self.type_compiler_instance = compiler.TypeCompiler(self)

    @classmethod
    def import_dbapi(cls) -> Any:
        import pyodbc
        return pyodbc

    # SQLAlchemy 1.4's name for it.
    dbapi: Any = import_dbapi

    def create_connect_args(self, url: Any) -> Any:
        """`//dsn`, `///path/to/file`, `//user:password@host:port/database`, or `//?odbc_connect=…`."""
        query = dict(url.query)
        whole = query.pop('odbc_connect', None)
        if url.database:
            driver = next((query.pop(name) for name in list(query) if name.lower() == 'driver'), 'fmsql')
            entries = {'Driver': driver, 'Server': url.host, 'Port': url.port, 'Database': url.database}
        elif url.host or whole:
            entries = {'DSN': url.host}
        else:
            raise exc.ArgumentError('Name a DSN, as in fmsql+pyodbc://shop, or give a file or ?odbc_connect=.')
        entries.update(UID=url.username, PWD=url.password, **query)
        given = [_entry(keyword, value) for keyword, value in entries.items() if value is not None]
        return [';'.join([whole.rstrip(';'), *given] if whole else given)], {}

    def initialize(self, connection: Any) -> None:
        super().initialize(connection)
        cursor = connection.connection.cursor()
        try:
            cursor.execute('SELECT TableName FROM FileMaker_Tables LIMIT 0')
        except self.import_dbapi().ProgrammingError:
            self.has_limit = False
        finally:
            cursor.close()

    def on_connect(self) -> Any:
        level = self._isolation_level
        return None if level is None else lambda connection: self.set_isolation_level(connection, level)

    def get_isolation_level_values(self, dbapi_connection: Any) -> Any:
        return ['AUTOCOMMIT', *_ISOLATION_LEVELS]

    def get_isolation_level(self, dbapi_connection: Any) -> Any:
        # pyodbc cannot read the attribute back, so this is the level of a connection that has just been made.
        return self._isolation_level or 'READ COMMITTED'

    def set_isolation_level(self, dbapi_connection: Any, level: Any) -> None:
        # SQLAlchemy 1.4 may hand over its pool's wrapper.
        connection = getattr(dbapi_connection, 'dbapi_connection', dbapi_connection)
        level = level.replace('_', ' ').upper()
        if level not in self.get_isolation_level_values(connection):
            raise exc.ArgumentError(f'The isolation levels are AUTOCOMMIT, {", ".join(_ISOLATION_LEVELS)}.')
        connection.autocommit = level == 'AUTOCOMMIT'
        connection.set_attr(_ISOLATION_ATTRIBUTE, _ISOLATION_LEVELS.get(level, _ISOLATION_LEVELS['READ COMMITTED']))

    def do_executemany(self, cursor: Any, statement: str, parameters: Any, context: Any = None) -> None:
        cursor.fast_executemany = self.fast_executemany
        cursor.executemany(statement, parameters)

    def do_savepoint(self, connection: Any, name: str) -> None:
        raise NotImplementedError('ODBC has no savepoints, so fmsql cannot nest transactions here.')

    def is_disconnect(self, e: Any, connection: Any, cursor: Any) -> bool:
        return bool(e.args) and (e.args[0] in _LOST_CONNECTION or 'closed connection' in str(e.args[0]))
