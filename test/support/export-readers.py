"""Reads exports with programs that share no code with fmsql.

`read FORMAT TARGET` prints an export as JSON.
`compare FORMAT,... CONNECTION [TABLE.FIELD...]` holds each `out.FORMAT`
to what ODBC gives, but for those fields, and prints how many values it compared. Parquet takes DuckDB.
"""
import csv
import datetime
import decimal
import json
import math
import pathlib
import re
import sqlite3
import sys
import urllib.parse

import openpyxl
import openpyxl.utils.escape
import pyodbc


def read_xlsx(target):
    def value(cell):
        assert cell.data_type != 'f', f'{cell.coordinate} is a formula'
        if cell.hyperlink:
            return (target.parent / urllib.parse.unquote(cell.hyperlink.target)).read_bytes()
        if cell.number_format == 'yyyy-mm-dd':
            return cell.value.date()
        return openpyxl.utils.escape.unescape(cell.value) if isinstance(cell.value, str) else cell.value
    for sheet in openpyxl.load_workbook(target):
        if sheet['A1'].value is None:
            continue
        assert sheet.freeze_panes == 'A2'
        yield sheet.title, [[value(cell) for cell in row] for row in sheet.rows]


def read_sqlite(target):
    database = sqlite3.connect(target)
    assert database.execute('PRAGMA integrity_check').fetchall() == [('ok',)]
    for name, in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall():
        cursor = database.execute(f'SELECT * FROM {quoted(name)}')
        yield name, [[column[0] for column in cursor.description], *cursor]


def read_csv(target):
    assert target.is_dir()
    csv.field_size_limit(sys.maxsize)
    for file in target.glob('*.csv'):
        with open(file, newline='', encoding='utf-8') as lines:
            yield file.stem, [[cell or None for cell in row] for row in csv.reader(lines)]


def read_json(target):
    for file in target.glob('*.json'):
        rows = json.loads(file.read_bytes(), parse_float=decimal.Decimal)
        yield file.stem, [list(rows[0]) if rows else None, *(list(row.values()) for row in rows)]


def read_parquet(target):
    import duckdb
    for file in target.glob('*.parquet'):
        cursor = duckdb.execute('SELECT * FROM read_parquet(?)', [str(file)])
        yield file.stem, [[column[0] for column in cursor.description], *cursor.fetchall()]


def quoted(name):
    return '"' + name.replace('"', '""') + '"'


def seconds(value):
    if isinstance(value, datetime.timedelta):
        return value.total_seconds()
    hours, minutes, rest = str(value).lstrip('-').split(':')
    return (int(hours) * 3600 + int(minutes) * 60 + float(rest)) * (-1 if str(value).startswith('-') else 1)


def agrees(ours, theirs, kind, form, target):
    """`theirs` is a container's bytes, a date or timestamp, or else ODBC's text."""
    if ours is None or theirs is None:
        return ours is theirs
    if kind == 'binary':
        return theirs == (ours if isinstance(ours, bytes) else (target / ours).read_bytes())
    if kind == 'decimal':
        if isinstance(ours, float) and form in ('xlsx', 'sqlite'):
            return math.isclose(ours, float(theirs), rel_tol=1e-15)
        return decimal.Decimal(str(ours)) == decimal.Decimal(theirs)
    if kind == 'time':
        return math.isclose(seconds(ours), seconds(theirs), abs_tol=1e-7)
    return str(theirs) == (ours.decode() if isinstance(ours, bytes) else str(ours))


def compare(tables, form, target, odbc, unsteady):
    occurrences = dict(map(tuple, odbc.execute('SELECT BaseTableName, TableName FROM FileMaker_Tables')))
    bases = [name for name in occurrences if name is not None]
    assert len(tables) == len(bases), (list(tables), bases)
    count = 0
    for base in bases:
        def plain(name):
            return re.sub(r'[\W_]', '', name)
        table = quoted(occurrences[base])
        names, *rows = tables.get(base) or next(tables[name] for name in tables if plain(base).startswith(plain(name)))
        assert len(rows) == odbc.execute(f'SELECT COUNT(*) FROM {table}').fetchval(), base
        if not rows:
            continue
        available = {column[0] for column in odbc.execute(f'SELECT * FROM {table} WHERE 1 = 0').description}
        fields = odbc.execute('SELECT FieldName, FieldType, FieldReps FROM FileMaker_Fields WHERE TableName = ?',
                              occurrences[base]).fetchall()
        columns = [] if base == 'fmsql_OriginalValues' else [('ROWID', 'ROWID', 'decimal')]
        for field, type_name, repetitions in fields:
            if field in available and f'{base}.{field}' not in unsteady:
                kind = re.search(r'(\w+)(\[\d+\])?$', type_name)[1]
                columns += [(field + (f'[{number}]' if number > 1 else ''), f'{quoted(field)}[{number}]', kind)
                            for number in range(1, int(repetitions) + 1)]
        for name, sql, kind in columns:
            item = f'CAST({sql} AS VARCHAR)' if kind in ('decimal', 'time') else sql
            expected = [value for value, in odbc.execute(f'SELECT {item} FROM {table} ORDER BY ROWID')]
            ordered = sorted(rows, key=lambda row: int(row[names.index('ROWID')])) if 'ROWID' in names else rows
            actual = [row[names.index(name)] if name in names else None for row in ordered]
            for ours, theirs in zip(actual, expected):
                assert agrees(ours, theirs, kind, form, target), (base, name, ours, theirs)
                count += theirs is not None
    return count


def shown(value):
    return f'0x{value.hex()}' if isinstance(value, bytes) else f'{type(value).__name__} {value}'


def read(form, target):
    return dict(globals()[f'read_{form}'](target))


if sys.argv[1] == 'read':
    print(json.dumps(read(sys.argv[2], pathlib.Path(sys.argv[3])), default=shown))
else:
    targets = {form: pathlib.Path(f'out.{form}') for form in sys.argv[2].split(',')}
    odbc = pyodbc.connect(sys.argv[3], autocommit=True)
    print([compare(read(form, target), form, target, odbc, sys.argv[4:]) for form, target in targets.items()])
