"""A dialect for SQLAlchemy 1.4 and 2. Importing it registers `fmsql+pyodbc://`."""
from sqlalchemy.dialects import registry

from .dialect import FmsqlDialect

__all__ = ['FmsqlDialect']

for _name in ('fmsql', 'fmsql.pyodbc'):
    registry.register(_name, 'fmsql_sqlalchemy.dialect', 'FmsqlDialect')
