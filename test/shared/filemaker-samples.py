"""Prints, as JSON, every base table of a FileMaker file as pyodbc reads it."""
import json
import sys

import pyodbc

cursor = pyodbc.connect(sys.argv[1]).cursor()


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


tables = {}
for name, base in cursor.execute('SELECT TableName, BaseTableName FROM FileMaker_Tables').fetchall():
    if base is None or base in tables:
        continue
    fields = cursor.execute('SELECT FieldName FROM FileMaker_Fields WHERE TableName = ?', name).fetchall()
    rows = cursor.execute(f'SELECT * FROM {quoted(name)} ORDER BY ROWID').fetchall()
    types = {column[0]: column[1].__name__ for column in cursor.description}
    tables[base] = {
        'fields': [field for field, in fields],
        'types': types,
        'rows': [dict(zip(types, row)) for row in rows],
    }
print(json.dumps(tables, default=lambda value: value.hex() if isinstance(value, bytes) else str(value)))
