"""Reads the schema through ODBC's catalog calls, which show what the account may see."""
import contextlib
import itertools
import re
import unicodedata
from typing import Any, Optional

from sqlalchemy import exc, types
from sqlalchemy.engine import default

# The size that the driver gives text which has no limit.
_UNBOUNDED = 1_000_000

# By the codes of ODBC's SQL types.
_PLAIN_TYPES: dict[int, Any] = {
    -7: types.BOOLEAN, -6: types.SMALLINT, 5: types.SMALLINT, 4: types.INTEGER, -5: types.BIGINT,
    6: types.FLOAT, 7: types.FLOAT, 8: types.FLOAT, 91: types.DATE, 92: types.TIME, 93: types.TIMESTAMP,
    -2: types.BLOB, -3: types.BLOB, -4: types.BLOB,
}
_DECIMAL_TYPES = (2, 3)


def _type_of(column: Any) -> Any:
    if column.data_type in _PLAIN_TYPES:
        return _PLAIN_TYPES[column.data_type]()
    if column.data_type in _DECIMAL_TYPES:
        return types.NUMERIC(column.column_size, column.decimal_digits)
    return types.VARCHAR(column.column_size) if column.column_size < _UNBOUNDED else types.TEXT()


def _key(name: str) -> str:
    return unicodedata.normalize('NFC', name).lower()


def _catalog(connection: Any, call: str, **arguments: Any) -> list[Any]:
    with contextlib.closing(connection.connection.cursor()) as cursor:
        return list(getattr(cursor, call)(**arguments))


class ReflectingDialect(default.DefaultDialect):
    """A database has no schemas, so `schema` plays no part. Names ignore case."""

    def _table_rows(self, connection: Any, call: str, table_name: str, **arguments: Any) -> list[Any]:
        rows = _catalog(connection, call, **arguments)
        if not rows and not self.has_table(connection, table_name):
            raise exc.NoSuchTableError(table_name)
        return rows

    def has_table(self, connection: Any, table_name: str, schema: Optional[str] = None, **kw: Any) -> bool:
        return any(_key(row.table_name) == _key(table_name) for row in _catalog(connection, 'tables'))

    def get_schema_names(self, connection: Any, **kw: Any) -> list[str]:
        return []

    def get_view_names(self, connection: Any, schema: Optional[str] = None, **kw: Any) -> list[str]:
        return [row.table_name for row in _catalog(connection, 'tables', tableType='VIEW')]

    def get_temp_table_names(self, connection: Any, schema: Optional[str] = None, **kw: Any) -> list[str]:
        return [row.table_name for row in _catalog(connection, 'tables', tableType='LOCAL TEMPORARY')]

    def get_table_names(self, connection: Any, schema: Optional[str] = None, **kw: Any) -> list[str]:
        # A table has a remark only if it has no rows to give, and then it has no columns either.
        return [row.table_name for row in _catalog(connection, 'tables', tableType='TABLE') if not row.remarks]

    def get_columns(self, connection: Any, table_name: str, schema: Optional[str] = None, **kw: Any) -> Any:
        pattern = re.sub(r'[\\%_]', r'\\\g<0>', table_name)
        return [
            {'name': row.column_name, 'type': _type_of(row), 'nullable': bool(row.nullable),
             'default': row.column_def, 'comment': row.remarks}
            for row in self._table_rows(connection, 'columns', table_name, table=pattern)
        ]

    def get_pk_constraint(self, connection: Any, table_name: str, schema: Optional[str] = None, **kw: Any) -> Any:
        rows = self._table_rows(connection, 'primaryKeys', table_name, table=table_name)
        return {'name': None, 'constrained_columns': [row.column_name for row in rows]}

    def get_foreign_keys(self, connection: Any, table_name: str, schema: Optional[str] = None, **kw: Any) -> Any:
        keys: dict[Any, Any] = {}
        for row in self._table_rows(connection, 'foreignKeys', table_name, foreignTable=table_name):
            key = keys.setdefault((row.pktable_name, row.fk_name), {
                'name': row.fk_name, 'referred_schema': None, 'referred_table': row.pktable_name,
                'constrained_columns': [], 'referred_columns': [], 'options': {},
            })
            key['constrained_columns'].append(row.fkcolumn_name)
            key['referred_columns'].append(row.pkcolumn_name)
        return list(keys.values())

    def get_indexes(self, connection: Any, table_name: str, schema: Optional[str] = None, **kw: Any) -> Any:
        rows = [row for row in self._table_rows(connection, 'statistics', table_name, table=table_name) if row.type]
        indexes = [
            {'name': name, 'unique': not is_repeatable, 'column_names': [row.column_name for row in columns]}
            for (name, is_repeatable), columns in itertools.groupby(rows, lambda row: (row.index_name, row.non_unique))
        ]
        key = self.get_pk_constraint(connection, table_name, schema, **kw)['constrained_columns']
        return [index for index in indexes if not (index['unique'] and index['column_names'] == key)]

    def get_unique_constraints(
        self, connection: Any, table_name: str, schema: Optional[str] = None, **kw: Any,
    ) -> list[Any]:
        return [
            {'name': index['name'], 'column_names': index['column_names'], 'duplicates_index': index['name']}
            for index in self.get_indexes(connection, table_name, schema, **kw) if index['unique']
        ]
