"""Where fmsql's SQL differs from what SQLAlchemy writes by default."""
from typing import Any

from sqlalchemy.sql import compiler


class Preparer(compiler.IdentifierPreparer):
    def _requires_quotes(self, value: str) -> bool:
        # Quotes never make a name's case count, and FileMaker reserves hundreds of words.
        return True


class StatementCompiler(compiler.SQLCompiler):
    def limit_clause(self, select: Any, **kw: Any) -> str:
        # FileMaker takes no parameter in these clauses.
        kw['literal_execute'] = True
        skip = '' if select._offset_clause is None else f' OFFSET {self.process(select._offset_clause, **kw)} ROWS'
        if select._limit_clause is None:
            return skip
        count = self.process(select._limit_clause, **kw)
        dialect: Any = self.dialect
        # FETCH takes no 0, so it serves only where LIMIT is refused.
        return f' LIMIT {count}{skip}' if dialect.has_limit else f'{skip} FETCH FIRST {count} ROWS ONLY'

    def visit_mod_binary(self, binary: Any, operator: Any, **kw: Any) -> str:
        return f'MOD({self.process(binary.left, **kw)}, {self.process(binary.right, **kw)})'

    def visit_now_func(self, function: Any, **kw: Any) -> str:
        return 'CURRENT_TIMESTAMP'

    def visit_random_func(self, function: Any, **kw: Any) -> str:
        return 'RAND()'


class DefinitionCompiler(compiler.DDLCompiler):
    def get_column_specification(self, column: Any, **kw: Any) -> str:
        text: str = super().get_column_specification(column, **kw)
        is_serial = column is column.table._autoincrement_column and column.server_default is None
        return f'{text} AUTO_INCREMENT' if is_serial or column.identity is not None else text

    def visit_computed_column(self, generated: Any, **kw: Any) -> str:
        return f'AS ({self.sql_compiler.process(generated.sqltext, include_table=False, literal_binds=True)})'

    def visit_drop_index(self, drop: Any, **kw: Any) -> str:
        return f'{super().visit_drop_index(drop, **kw)} ON {self.preparer.format_table(drop.element.table)}'


class TypeCompiler(compiler.GenericTypeCompiler):
    """Where fmsql has several names for a type, these are the ones that FileMaker knows too."""

    def visit_text(self, type_: Any, **kw: Any) -> str:
        return self.visit_VARCHAR(type_, **kw)

    visit_unicode_text = visit_CLOB = visit_text

    def visit_float(self, type_: Any, **kw: Any) -> str:
        return 'NUMERIC'

    visit_double = visit_float

    def visit_integer(self, type_: Any, **kw: Any) -> str:
        return 'INT'

    def visit_datetime(self, type_: Any, **kw: Any) -> str:
        return 'TIMESTAMP'
