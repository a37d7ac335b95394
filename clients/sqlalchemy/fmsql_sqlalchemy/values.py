"""Conversions for the values that pyodbc or SQLAlchemy would change on their way."""
import datetime
import decimal
from typing import TYPE_CHECKING, Any, Callable

from sqlalchemy import types

Processor = Callable[[Any], Any]

# SQLAlchemy 1.4's types take no type argument.
if TYPE_CHECKING:
    Numeric = types.Numeric[Any]
    Float = types.Float[Any]
else:
    Numeric = types.Numeric
    Float = types.Float


def _unless_null(convert: Processor) -> Processor:
    return lambda value: None if value is None else convert(value)


def _number_reader(as_decimal: bool, scale: Any) -> Processor:
    """A float stands for its shortest decimal. Places are added to reach the scale, and never rounded away."""
    def to_decimal(value: Any) -> decimal.Decimal:
        whole, _, fraction = format(decimal.Decimal(str(value)), 'f').partition('.')
        return decimal.Decimal(f"{whole}.{fraction.rstrip('0').ljust(scale or 0, '0')}")
    return _unless_null(to_decimal if as_decimal else float)


class ExactNumeric(Numeric):
    def result_processor(self, dialect: Any, coltype: Any) -> Processor:
        return _number_reader(self.asdecimal, self.scale)


class PlainFloat(Float):
    def result_processor(self, dialect: Any, coltype: Any) -> Processor:
        return _number_reader(self.asdecimal, None)


class UtcDateTime(types.DateTime):
    """A timestamp has no time zone, and pyodbc would just drop a value's. It is stored as UTC instead."""

    def bind_processor(self, dialect: Any) -> Processor:
        def to_utc(value: Any) -> Any:
            if getattr(value, 'tzinfo', None) is None:
                return value
            return value.astimezone(datetime.timezone.utc).replace(tzinfo=None)
        return to_utc

    def result_processor(self, dialect: Any, coltype: Any) -> Any:
        return _unless_null(lambda value: value.replace(tzinfo=datetime.timezone.utc)) if self.timezone else None


class PreciseTime(types.Time):
    """ODBC's time structure has no fraction of a second, so a time that has one is sent as text."""

    def bind_processor(self, dialect: Any) -> Processor:
        return lambda value: value.isoformat() if getattr(value, 'microsecond', 0) else value


IMPLEMENTATIONS: dict[Any, Any] = {
    types.Numeric: ExactNumeric,
    types.Float: PlainFloat,
    types.DateTime: UtcDateTime,
    types.Time: PreciseTime,
}
